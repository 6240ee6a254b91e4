//! FGK on pairs.

use super::rule::{PairModel, cover};
use crate::bits::BitWriter;
use crate::huff::adaptive::shape::{Path, ROOT, Shape};
use crate::huff::adaptive::symbol::Table;
use crate::huff::adaptive::tree::Tree;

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
        self.raise(symbol, |_, _| {});
    }

    /// Collects the code during the update, so that their memory latencies overlap. The code's walk
    /// stays ahead of the update, and so reads each parent before a swap can change it.
    #[inline(always)]
    fn encode(&mut self, symbol: u16, writer: &mut BitWriter) {
        let Some(leaf) = self.tree.leaf(symbol).filter(|&rank| rank + 1 != self.tree.nyt()) else {
            self.tree.write_symbol(symbol, writer);
            return self.update(symbol);
        };
        let mut path = Path::to(leaf);
        self.raise(symbol, |tree, leader| {
            if path.top != ROOT {
                path.climb(tree);
            }
            while path.top > leader {
                path.climb(tree);
            }
        });
        while path.top != ROOT {
            path.climb(&self.tree);
        }
        writer.write(path.bits, path.len);
    }
}

impl Fgk {
    /// Counts `symbol`, and calls `before_move` with the rank that each node is about to take.
    #[inline(always)]
    fn raise(&mut self, symbol: u16, mut before_move: impl FnMut(&Tree<u16>, usize)) {
        let Self { tree, weights, ahead } = self;
        let mut rank = tree.leaf(symbol).unwrap_or_else(|| {
            weights.reach(tree.nyt() + 3, 0);
            tree.split(symbol)
        });
        cover(ahead, weights[1]);
        let (weights, ahead) = (&mut weights[..], &mut ahead[..]);

        // Only NYT's sibling can have its own parent as leader. Then neither moves.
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
            before_move(tree, leader);
            if leader != rank {
                tree.swap(rank, leader);
                rank = leader;
            }
            weights[rank] = weight + 1;
            rank = tree.parent(rank);
        }
    }
}
