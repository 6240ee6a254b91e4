//! FGK on pairs.

use super::{PairModel, cover};
use crate::huff::shape::{ROOT, Shape};
use crate::huff::symbol::Table;
use crate::huff::tree::Tree;

#[derive(Default)]
pub(in crate::huff) struct Fgk {
    tree: Tree<u16>,
    /// By rank. The root's is not kept.
    weights: Vec<u32>,
    /// For each weight, how many nodes below the root are heavier.
    ahead: Vec<u32>,
}

impl PairModel for Fgk {
    fn shape(&self) -> &impl Shape<u16> {
        &self.tree
    }

    fn clear(&mut self) {
        self.tree.clear();
        self.weights.clear();
        self.ahead.clear();
    }

    #[inline(always)]
    fn update(&mut self, symbol: u16) {
        let Self { tree, weights, ahead } = self;
        let mut rank = tree.leaf(symbol).unwrap_or_else(|| {
            weights.reach(tree.nyt() + 3, 0);
            tree.split(symbol)
        });
        cover(ahead, weights[1]);
        let (weights, ahead) = (&mut weights[..], &mut ahead[..]);

        // Only NYT's sibling can be led by its own parent. Then neither moves.
        if rank + 1 == tree.nyt() {
            let (parent, heavier) = (tree.parent(rank), &mut ahead[weights[rank] as usize]);
            if parent == 1 + *heavier as usize {
                *heavier += 2;
                weights[rank] += 1;
                weights[parent] += 1;
                rank = tree.parent(parent);
            }
        }
        while rank != ROOT {
            let weight = weights[rank];
            ahead[weight as usize] += 1;
            let leader = ahead[weight as usize] as usize;
            if leader != rank {
                tree.swap(rank, leader);
                rank = leader;
            }
            weights[rank] = weight + 1;
            rank = tree.parent(rank);
        }
    }
}
