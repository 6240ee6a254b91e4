//! FGK, bit for bit, without the walk to the root.
//!
//! A node moves only if it ties with the rank before it, and most symbols meet no tie. For those,
//! the whole update is one vector addition for the ranks near the root and a fixed number of
//! increments for the rest, with no branch that depends on the path's length.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod lanes;
mod loops;
mod routes;
mod weights;

use self::lanes::{Kernel, LANES, Portable};
use self::routes::Routes;
use self::weights::{PERIOD, SEAM, Weights};
use super::model::Model;
use super::tree::{Node, ROOT, Tree};
use crate::bits::{BitReader, BitWriter};

/// Padding every path with steps pays once this many symbols of a period cross the seam.
const DEEP_THRESHOLD: u64 = PERIOD as u64 / 3;

pub(super) struct Tuned {
    tree: Tree,
    weights: Weights,
    routes: Routes,
    /// How many symbols are left in this period.
    allowance: usize,
    /// The weight beyond the seam when this period began.
    crossings: u64,
    /// Whether this period's quick updates reach beyond the seam.
    runs_deep: bool,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<avx2::Avx2>,
}

impl Default for Tuned {
    fn default() -> Self {
        Self {
            tree: Tree::default(),
            weights: Weights::default(),
            routes: Routes::new(),
            allowance: PERIOD,
            crossings: 0,
            runs_deep: false,
            #[cfg(target_arch = "x86_64")]
            avx2: avx2::Avx2::new(),
        }
    }
}

impl Tuned {
    /// How many symbols may come before the next call; never zero.
    fn allowance(&mut self) -> usize {
        if self.allowance == 0 {
            self.weights.rebalance();
            let entries = (SEAM..2 * LANES).filter(|&rank| self.tree.parent(rank) < SEAM);
            let crossings: u64 = entries.map(|rank| self.weights.deep_pair(rank).1).sum();
            self.runs_deep = crossings.saturating_sub(self.crossings) > DEEP_THRESHOLD;
            (self.crossings, self.allowance) = (crossings, PERIOD);
        }
        self.allowance
    }

    /// The exact update for any symbol.
    #[inline(always)]
    fn step(&mut self, kernel: impl Kernel, symbol: u8) {
        let mut rank = self.tree.leaf(symbol).unwrap_or_else(|| self.split(symbol));
        if rank >= SEAM {
            while rank >= SEAM {
                rank = self.climb(rank);
            }
            if let Some(sums) =
                kernel.add(kernel.load(&self.weights.gaps), self.routes.change(rank))
            {
                self.weights.gaps = kernel.store(sums);
                return;
            }
        }
        while rank != ROOT {
            rank = self.climb(rank);
        }
        self.weights.raise(ROOT);
    }

    /// Moves a node to the front of its weight and raises it. Returns its parent.
    #[inline(always)]
    fn climb(&mut self, mut rank: usize) -> usize {
        let leader = self.weights.leader(rank);
        if leader != rank && leader != self.tree.parent(rank) {
            let nodes = (self.tree.node(rank), self.tree.node(leader));
            self.tree.swap(rank, leader);
            if !matches!(nodes, (Node::Leaf(_), Node::Leaf(_))) {
                self.repaint(rank, leader);
            }
            rank = leader;
        }
        self.weights.raise(rank);
        self.tree.parent(rank)
    }

    #[inline(never)]
    fn repaint(&mut self, first: usize, second: usize) {
        self.routes.repaint(&self.tree, first);
        self.routes.repaint(&self.tree, second);
    }

    #[cold]
    fn split(&mut self, symbol: u8) -> usize {
        let leaf = self.tree.split(symbol);
        self.routes.repaint(&self.tree, self.tree.parent(leaf));
        leaf
    }

    /// The same state as `plain`, on the portable kernel or else the best one.
    #[cfg(test)]
    pub(super) fn from_plain(plain: &super::fgk::Fgk, portable: bool) -> Self {
        let (tree, weights) = (plain.tree.clone(), Weights::from_ranks(&plain.weights));
        let mut this = Self { tree, weights, ..Self::default() };
        this.routes.repaint(&this.tree, ROOT);
        if portable {
            #[cfg(target_arch = "x86_64")]
            this.avx2.take();
        }
        this
    }
}

impl Model for Tuned {
    fn tree(&self) -> &Tree {
        &self.tree
    }

    fn update(&mut self, symbol: u8) {
        self.allowance = self.allowance() - 1;
        self.step(Portable, symbol);
    }

    fn encode(&mut self, data: &[u8], writer: &mut BitWriter) {
        #[cfg(target_arch = "x86_64")]
        if let Some(kernel) = self.avx2 {
            return kernel.encode(self, data, writer);
        }
        loops::encode(Portable, self, data, writer);
    }

    fn decode(&mut self, reader: &mut BitReader<'_>, data: &mut [u8]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(kernel) = self.avx2 {
            return kernel.decode(self, reader, data);
        }
        loops::decode(Portable, self, reader, data)
    }
}
