//! The reference implementation of the update rules, as `docs/huff.md` states them. Tests check
//! `optimised` and `wide` against it.

pub(super) mod fgk;
pub(super) mod vitter;

use super::shape::Shape;
use super::symbol::Symbol;
use super::tree::Tree;

/// Counts one more of a symbol.
pub(super) type Update<S> = fn(&mut Reference<S>, S);

#[derive(Clone)]
pub(super) struct Reference<S: Symbol> {
    pub(super) tree: Tree<S>,
    /// By rank. They never rise from one rank to the next.
    pub(super) weights: Vec<u64>,
}

impl<S: Symbol> Default for Reference<S> {
    fn default() -> Self {
        Self { tree: Tree::default(), weights: vec![0] }
    }
}

impl<S: Symbol> Reference<S> {
    /// The rank of the leaf for `symbol`, which is made if there is none.
    pub(super) fn leaf(&mut self, symbol: S) -> usize {
        self.tree.leaf(symbol).unwrap_or_else(|| {
            self.weights.extend([0, 0]);
            self.tree.split(symbol)
        })
    }

    /// The lowest rank with the weight of `rank`.
    fn first_of_weight(&self, rank: usize) -> usize {
        self.weights[..rank].partition_point(|&other| other > self.weights[rank])
    }
}
