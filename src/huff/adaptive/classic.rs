//! The rule of the original `huff` by jac32, which orders nodes its own way.

use super::model::Model;
use super::shape::{ROOT, Shape};
use super::symbol::RANKS;
use super::tree::Tree;

pub(super) struct Classic {
    tree: Tree,
    /// The weights by slot, counted from 1. They never rise from one slot to the next.
    weights: [u64; RANKS],
}

impl Default for Classic {
    fn default() -> Self {
        Self { tree: Tree::default(), weights: [0; RANKS] }
    }
}

/// Turns a rank into its slot number, and back: after the first split, each new leaf is numbered
/// before the branch above it.
fn renumber(place: usize) -> usize {
    if place == 1 { 1 } else { place ^ 1 }
}

impl Model for Classic {
    fn tree(&self) -> &Tree {
        &self.tree
    }

    fn update(&mut self, symbol: u8) {
        let mut rank = self.tree.leaf(symbol).unwrap_or_else(|| self.tree.split(symbol));
        while rank != ROOT {
            let mut slot = renumber(rank);
            while slot > 1 && self.weights[slot - 1] == self.weights[slot] {
                slot -= 1;
            }
            let leader = renumber(slot);
            if leader != rank {
                // The leader may be this branch's own child. The branch is then its own parent,
                // and gains weight until it ties with an earlier slot and moves there.
                self.tree.swap(rank, leader);
            }
            self.weights[slot] += 1;
            rank = self.tree.parent(leader);
        }
    }
}
