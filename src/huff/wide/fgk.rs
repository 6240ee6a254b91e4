//! FGK on pairs. A node's key is its weight.

use super::PairModel;
use super::runs::Runs;
use crate::huff::shape::{ROOT, Shape};
use crate::huff::tree::Tree;

#[derive(Default)]
pub(in crate::huff) struct Fgk {
    tree: Tree<u16>,
    runs: Runs,
}

impl PairModel for Fgk {
    fn shape(&self) -> &impl Shape<u16> {
        &self.tree
    }

    fn clear(&mut self) {
        self.tree.clear();
        self.runs.clear();
    }

    #[inline(always)]
    fn update(&mut self, symbol: u16) {
        let Self { tree, runs } = self;
        let mut rank = tree.leaf(symbol).unwrap_or_else(|| {
            runs.split();
            tree.split(symbol)
        });
        // Only NYT's sibling can be led by its parent. Raising that first keeps the keys in order.
        if rank + 1 == tree.nyt() && runs.leader(rank) == tree.parent(rank) {
            let parent = tree.parent(rank);
            runs.raise(parent, 1);
            runs.raise(rank, 1);
            rank = tree.parent(parent);
        }
        while rank != ROOT {
            if !runs.raise_alone(rank, 1) {
                let leader = runs.leader(rank);
                tree.swap(rank, leader);
                runs.raise(leader, 1);
                rank = leader;
            }
            rank = tree.parent(rank);
        }
    }
}
