//! The weights, in the form that makes "does this node tie with the one before?" cheap.
//!
//! Ranks up to [`SEAM`] keep only their gap, the lead that the rank before has over them. Ranks
//! from `SEAM` on keep their weight.

use super::lanes::{LANES, Lanes};
use crate::huff::tree::RANKS;

/// The one rank with both a gap and a weight.
pub(super) const SEAM: usize = LANES - 1;

/// How many symbols may pass between calls of [`Weights::rebalance`].
pub(super) const PERIOD: usize = 4096;

/// The most that a lane starts a period with. A gap moves by at most one a symbol, so the lane
/// neither overflows nor reaches zero before the gap does.
const LANE_LIMIT: u64 = 2 * PERIOD as u64;

/// How many ranks from the seam on a symbol's quick update can cover.
pub(super) const STEPS: usize = 5;

/// Entries of [`Weights::deep`] that belong to no rank and never tie, to pad short paths with.
pub(super) const IDLE_STEPS: [u16; STEPS] = [1, 3, 5, 7, 9];

pub(super) struct Weights {
    pub(super) gaps: Lanes,
    /// The part of each gap that is not in its lane.
    reserves: [u64; LANES],
    /// The weight of each rank from the seam on, at the index after it.
    deep: [u64; RANKS + 1],
}

impl Default for Weights {
    fn default() -> Self {
        let mut deep = [0; RANKS + 1];
        deep[..=SEAM].fill(u64::MAX);
        for step in IDLE_STEPS {
            deep[usize::from(step) + 1] = 0;
        }
        let mut gaps = Lanes([0; LANES]);
        // Nothing is ahead of the root, and nothing changes its lane.
        gaps.0[0] = 1;
        Self { gaps, reserves: [0; LANES], deep }
    }
}

impl Weights {
    /// The weights of the rank before `rank` and of `rank`, which is not before the seam.
    #[inline(always)]
    pub(super) fn deep_pair(&self, rank: usize) -> (u64, u64) {
        (self.deep[rank % RANKS], self.deep[rank % RANKS + 1])
    }

    #[inline(always)]
    fn raise_deep(&mut self, rank: usize) {
        self.deep[rank % RANKS + 1] += 1;
    }

    /// Raises the first `N` of `steps` if none ties with the rank before it. Returns whether so.
    #[inline(always)]
    pub(super) fn raise_untied<const N: usize>(&mut self, steps: &[u16; STEPS]) -> bool {
        let mut raised = [(0, 0); N];
        for (entry, &step) in raised.iter_mut().zip(steps) {
            let (before, own) = self.deep_pair(step.into());
            if before == own {
                return false;
            }
            *entry = (usize::from(step) % RANKS + 1, own + 1);
        }
        for (index, weight) in raised {
            self.deep[index] = weight;
        }
        true
    }

    /// The lowest rank with the weight of `rank`.
    #[inline(always)]
    pub(super) fn leader(&self, mut rank: usize) -> usize {
        if rank > SEAM {
            let weight = self.deep_pair(rank).1;
            while self.deep_pair(rank).0 == weight {
                rank -= 1;
            }
        }
        while rank <= SEAM && self.gaps.0[rank] == 0 {
            rank -= 1;
        }
        rank
    }

    /// Adds one to the weight of `rank`.
    #[inline(always)]
    pub(super) fn raise(&mut self, rank: usize) {
        if rank >= SEAM {
            self.raise_deep(rank);
        }
        if rank <= SEAM {
            raise_lane(&mut self.gaps, rank);
        }
    }

    pub(super) fn rebalance(&mut self) {
        for (lane, reserve) in self.gaps.0.iter_mut().zip(&mut self.reserves) {
            let gap = *reserve + *lane as u64;
            *lane = gap.min(LANE_LIMIT) as i16;
            *reserve = gap.saturating_sub(LANE_LIMIT);
        }
    }

    #[cfg(test)]
    pub(super) fn from_ranks(weights: &[u64; RANKS]) -> Self {
        let mut this = Self::default();
        this.deep[SEAM + 1..].copy_from_slice(&weights[SEAM..]);
        for rank in 1..LANES {
            this.reserves[rank] = weights[rank - 1] - weights[rank];
        }
        this.rebalance();
        this
    }
}

/// Changes `gaps` as one more in the weight of `rank` does.
#[inline(always)]
pub(super) fn raise_lane(gaps: &mut Lanes, rank: usize) {
    gaps.0[rank] -= i16::from(rank > 0);
    if rank < SEAM {
        gaps.0[rank + 1] += 1;
    }
}
