//! The tree, with the keys and paths that are kept in step with it.

use super::gaps::NEAR;
use super::keys::{BOUNDARY, Keys, PERIOD};
use super::paths::Paths;
use crate::huff::adaptive::shape::Shape;
use crate::huff::adaptive::tree::Tree;

/// Padding every path with steps pays once this many symbols of a period cross the boundary.
const DEEP_THRESHOLD: u64 = PERIOD as u64 / 3;

pub(in crate::huff::adaptive) struct State {
    pub(super) tree: Tree,
    pub(super) keys: Keys,
    pub(super) paths: Paths,
    /// How many symbols are left in this period.
    pub(super) allowance: usize,
    /// The weight beyond the boundary when this period began.
    crossings: u64,
    /// Whether this period's fast-path updates reach beyond the boundary.
    pub(super) runs_deep: bool,
}

impl State {
    /// The empty tree, for a rule whose keys grow by `unit` for each increment of a weight.
    pub(super) fn new(unit: u8) -> Self {
        Self {
            tree: Tree::default(),
            keys: Keys::default(),
            paths: Paths::new(unit),
            allowance: PERIOD,
            crossings: 0,
            runs_deep: false,
        }
    }

    /// How many symbols may come before the next call; never zero.
    #[inline]
    pub(super) fn allowance(&mut self, unit: u8) -> usize {
        if self.allowance == 0 {
            self.start_period(unit);
        }
        self.allowance
    }

    fn start_period(&mut self, unit: u8) {
        self.keys.rebalance();
        let entries = (BOUNDARY..2 * NEAR).filter(|&rank| self.tree.parent(rank) < BOUNDARY);
        let weight = |rank| self.keys.deep_pair(rank).1 / u64::from(unit);
        let crossings: u64 = entries.map(weight).sum();
        self.runs_deep = crossings.saturating_sub(self.crossings) > DEEP_THRESHOLD;
        (self.crossings, self.allowance) = (crossings, PERIOD);
    }

    #[inline(never)]
    pub(super) fn refresh(&mut self, ranks: impl IntoIterator<Item = usize>) {
        self.paths.refresh(&self.tree, ranks);
    }

    #[cold]
    pub(super) fn split(&mut self, symbol: u8) -> usize {
        let leaf = self.tree.split(symbol);
        self.refresh([self.tree.parent(leaf)]);
        leaf
    }
}
