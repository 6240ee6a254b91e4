//! The rule of Faller, Gallager and Knuth, written plainly. Tests hold `tuned` equal to it.

use super::model::Model;
use super::tree::{RANKS, ROOT, Tree};

pub(super) struct Fgk {
    pub(super) tree: Tree,
    /// By rank. They never rise from one rank to the next.
    pub(super) weights: [u64; RANKS],
}

impl Default for Fgk {
    fn default() -> Self {
        Self { tree: Tree::default(), weights: [0; RANKS] }
    }
}

impl Model for Fgk {
    fn tree(&self) -> &Tree {
        &self.tree
    }

    fn update(&mut self, symbol: u8) {
        let mut rank = self.tree.leaf(symbol).unwrap_or_else(|| self.tree.split(symbol));
        while rank != ROOT {
            let weight = self.weights[rank];
            let leader = self.weights.iter().position(|&other| other == weight).unwrap_or(rank);
            if leader != rank && leader != self.tree.parent(rank) {
                self.tree.swap(rank, leader);
                rank = leader;
            }
            self.weights[rank] += 1;
            rank = self.tree.parent(rank);
        }
        self.weights[ROOT] += 1;
    }
}
