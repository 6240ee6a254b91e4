//! Tells quickly whether incrementing a node would make it overtake the rank before it, which would
//! break the sibling property. Nodes are ordered by a *key*, which each rule derives from the
//! weight. Keys never increase from one rank to the next.
//!
//! Nearly every node on a common symbol's path is near the root. Those ranks store no key, only a
//! *gap*: the key of the rank before, minus their own. Incrementing a node narrows its own gap and
//! widens the next. So a whole path is one vector addition, and a negative gap means that a node
//! has overtaken another.
//!
//! Vectors are short, so deeper ranks store their key and are incremented one by one. The
//! *boundary* is the rank where the two kinds meet. It has a gap, to compare it with the rank
//! before, and a key, for the rank after to compare with.
//!
//! A true gap can be as large as the input, but a vector element has 16 bits. So an element holds
//! at most [`GAP_LIMIT`], and the rest is kept in a *reserve*. The two are rebalanced every
//! [`PERIOD`] symbols. That is too few for an element to overflow, or to reach zero while its
//! reserve has not.

use super::gaps::{Gaps, NEAR};
use crate::cpu::cold_path;
use crate::huff::adaptive::symbol::RANKS;

/// The one rank with both a gap and a key.
pub(super) const BOUNDARY: usize = NEAR - 1;

/// How many symbols may pass between calls of [`Keys::rebalance`].
pub(super) const PERIOD: usize = 4096;

/// The largest value of an element at the start of a period. A symbol changes it by at most two, so
/// this is twice what a period can add or subtract.
const GAP_LIMIT: u64 = 4 * PERIOD as u64;

/// How many ranks from the boundary on a symbol's fast-path update can cover.
pub(super) const STEPS: usize = 8;

/// How many odd ranks lie before the boundary. Their entries in [`Keys::deep`] are dummies, which
/// can always be incremented.
const DUMMY_RANKS: usize = BOUNDARY / 2;

/// A path's last ranks from the boundary on, deepest first and padded with dummies.
#[derive(Clone, Copy)]
pub(super) struct Steps(u128);

impl Steps {
    /// Steps that are all padding. The dummy varies with `rank`, so that one symbol's increments
    /// seldom depend on the previous symbol's.
    pub(super) fn padding(rank: usize) -> Self {
        (0..STEPS).fold(Self(0), |steps, step| steps.then((rank + 4 * step) % DUMMY_RANKS * 2 + 1))
    }

    #[inline(always)]
    pub(super) fn then(self, rank: usize) -> Self {
        Self(self.0 << u16::BITS | rank as u128)
    }

    #[inline(always)]
    fn rank(&self, step: usize) -> usize {
        (self.0 >> (step as u32 * u16::BITS)) as usize % RANKS
    }
}

pub(super) struct Keys {
    pub(super) gaps: Gaps,
    /// The part of each gap that is not in `gaps`.
    reserves: [u64; NEAR],
    /// The key of each rank from the boundary on, at the index after it.
    deep: [u64; RANKS + 1],
}

impl Default for Keys {
    fn default() -> Self {
        let mut deep = [0; RANKS + 1];
        deep[..=BOUNDARY].fill(u64::MAX);
        (1..=DUMMY_RANKS).for_each(|idle| deep[2 * idle] = 0);
        let mut gaps = Gaps([0; NEAR]);
        // Nothing is ahead of the root, and nothing changes its gap.
        gaps.0[0] = 1;
        Self { gaps, reserves: [0; NEAR], deep }
    }
}

impl Keys {
    /// The keys of the rank before `rank` and of `rank`, which is not before the boundary.
    #[inline(always)]
    pub(super) fn deep_pair(&self, rank: usize) -> (u64, u64) {
        (self.deep[rank % RANKS], self.deep[rank % RANKS + 1])
    }

    /// Raises the first `N` of `steps` if none would overtake the rank before. Returns whether so.
    #[inline(always)]
    pub(super) fn raise_steps<const N: usize>(&mut self, steps: &Steps, by: u8) -> bool {
        for step in 0..N {
            let [before, own] = self.pair_mut(steps.rank(step));
            let raised = *own + u64::from(by);
            if raised > *before {
                cold_path();
                (0..step).for_each(|done| self.pair_mut(steps.rank(done))[1] -= u64::from(by));
                return false;
            }
            *own = raised;
        }
        true
    }

    #[inline(always)]
    fn pair_mut(&mut self, rank: usize) -> &mut [u64; 2] {
        self.deep[rank..].first_chunk_mut().expect("there is one to spare")
    }

    /// Whether the key of `rank` can grow by this much without overtaking the rank before.
    #[inline(always)]
    pub(super) fn has_room(&self, rank: usize, by: u8) -> bool {
        if rank <= BOUNDARY {
            return self.gaps.0[rank] >= by.into();
        }
        let (before, own) = self.deep_pair(rank);
        before >= own + u64::from(by)
    }

    /// The lowest rank with the key of `rank`.
    #[inline(always)]
    pub(super) fn leader(&self, mut rank: usize) -> usize {
        if rank > BOUNDARY {
            let key = self.deep_pair(rank).1;
            while self.deep_pair(rank).0 == key {
                rank -= 1;
            }
        }
        while rank <= BOUNDARY && self.gaps.0[rank] == 0 {
            rank -= 1;
        }
        rank
    }

    /// Adds to the key of `rank`.
    #[inline(always)]
    pub(super) fn raise(&mut self, rank: usize, by: u8) {
        if rank >= BOUNDARY {
            self.deep[rank % RANKS + 1] += u64::from(by);
        }
        if rank <= BOUNDARY {
            narrow_gap(&mut self.gaps, rank, by);
        }
    }

    pub(super) fn rebalance(&mut self) {
        for (element, reserve) in self.gaps.0.iter_mut().zip(&mut self.reserves) {
            let gap = *reserve + *element as u64;
            *element = gap.min(GAP_LIMIT) as i16;
            *reserve = gap.saturating_sub(GAP_LIMIT);
        }
    }

    #[cfg(test)]
    pub(super) fn from_ranks(mut keys: Vec<u64>) -> Self {
        keys.resize(RANKS, 0);
        let mut this = Self::default();
        this.deep[BOUNDARY + 1..].copy_from_slice(&keys[BOUNDARY..]);
        for rank in 1..NEAR {
            this.reserves[rank] = keys[rank - 1] - keys[rank];
        }
        this.rebalance();
        this
    }
}

/// Changes `gaps` as adding to the key of `rank` does.
#[inline(always)]
pub(super) fn narrow_gap(gaps: &mut Gaps, rank: usize, by: u8) {
    gaps.0[rank] -= if rank > 0 { by.into() } else { 0 };
    if rank < BOUNDARY {
        gaps.0[rank + 1] += i16::from(by);
    }
}
