//! FGK and Vitter's rule on bytes, bit for bit, without the walk to the root.
//!
//! A node moves only if it would overtake the rank before it, and most symbols move none. For
//! those, the whole update is one vector addition for the ranks near the root and a fixed number
//! of increments for the rest, with no branch that depends on the path's length.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod keys;
mod lanes;
mod loops;
mod quick;
mod routes;
mod rules;

use std::marker::PhantomData;

use self::keys::{Keys, PERIOD, SEAM};
use self::lanes::{Kernel, LANES, Portable};
use self::routes::Routes;
pub(super) use self::rules::{Fgk, Rule, Vitter};
use super::model::Model;
use super::shape::{ROOT, Shape};
use super::tree::Tree;
use crate::bits::{BitReader, BitWriter};

/// Padding every path with steps pays once this many symbols of a period cross the seam.
const DEEP_THRESHOLD: u64 = PERIOD as u64 / 3;

/// The steps that nearly always finish a route once one of its nodes has moved.
const STEPS_AFTER_A_MOVE: usize = 4;

pub(super) struct Tuned<R> {
    tree: Tree,
    keys: Keys,
    routes: Routes,
    /// How many symbols are left in this period.
    allowance: usize,
    /// The weight beyond the seam when this period began.
    crossings: u64,
    /// Whether this period's quick updates reach beyond the seam.
    runs_deep: bool,
    #[cfg(target_arch = "x86_64")]
    avx2: Option<avx2::Avx2>,
    rule: PhantomData<R>,
}

impl<R: Rule> Default for Tuned<R> {
    fn default() -> Self {
        Self {
            tree: Tree::default(),
            keys: Keys::default(),
            routes: Routes::new(R::UNIT),
            allowance: PERIOD,
            crossings: 0,
            runs_deep: false,
            #[cfg(target_arch = "x86_64")]
            avx2: avx2::Avx2::new(),
            rule: PhantomData,
        }
    }
}

impl<R: Rule> Tuned<R> {
    /// How many symbols may come before the next call; never zero.
    fn allowance(&mut self) -> usize {
        if self.allowance == 0 {
            self.keys.rebalance();
            let entries = (SEAM..2 * LANES).filter(|&rank| self.tree.parent(rank) < SEAM);
            let weight = |rank| self.keys.deep_pair(rank).1 / u64::from(R::UNIT);
            let crossings: u64 = entries.map(weight).sum();
            self.runs_deep = crossings.saturating_sub(self.crossings) > DEEP_THRESHOLD;
            (self.crossings, self.allowance) = (crossings, PERIOD);
        }
        self.allowance
    }

    /// The exact update for any symbol. It climbs only until the rest of the path is quick.
    #[inline(always)]
    fn step<K: Kernel>(&mut self, kernel: K, symbol: u8) {
        let mut rank = R::start(self, symbol);
        while rank != ROOT {
            let moves = !self.keys.has_room(rank, R::UNIT);
            rank = R::climb(self, rank);
            if moves || rank < SEAM {
                let mut gaps = kernel.load(&self.keys.gaps);
                if quick::count::<K, R, STEPS_AFTER_A_MOVE>(kernel, &mut gaps, self, rank) {
                    self.keys.gaps = kernel.store(gaps);
                    return;
                }
            }
        }
        self.keys.raise(ROOT, R::UNIT);
    }

    #[inline(never)]
    fn repaint(&mut self, ranks: impl IntoIterator<Item = usize>) {
        self.routes.repaint(&self.tree, ranks);
    }

    #[cold]
    fn split(&mut self, symbol: u8) -> usize {
        let leaf = self.tree.split(symbol);
        self.repaint([self.tree.parent(leaf)]);
        leaf
    }

    /// The same state as `plain`, on the portable kernel or else the best one.
    #[cfg(test)]
    pub(super) fn from_plain(plain: &super::plain::Plain<u8>, portable: bool) -> Self {
        let key = |(rank, weight)| {
            let is_branch = matches!(plain.tree.node(rank), super::shape::Node::Branch(_));
            weight * u64::from(R::UNIT) + u64::from(is_branch && R::UNIT > 1)
        };
        let keys = Keys::from_ranks(plain.weights.iter().copied().enumerate().map(key).collect());
        let mut this = Self { tree: plain.tree.clone(), keys, ..Self::default() };
        this.repaint([ROOT]);
        if portable {
            #[cfg(target_arch = "x86_64")]
            this.avx2.take();
        }
        this
    }
}

impl<R: Rule> Model for Tuned<R> {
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
            return crate::cpu::with_best_instructions(
                #[inline(always)]
                || loops::encode(kernel, self, data, writer),
            );
        }
        loops::encode(Portable, self, data, writer);
    }

    fn decode(&mut self, reader: &mut BitReader<'_>, data: &mut [u8]) -> usize {
        #[cfg(target_arch = "x86_64")]
        if let Some(kernel) = self.avx2 {
            return crate::cpu::with_best_instructions(
                #[inline(always)]
                || loops::decode(kernel, self, reader, data),
            );
        }
        loops::decode(Portable, self, reader, data)
    }
}
