//! The keys that order the nodes, in the form that makes "would this one overtake the one before?"
//! cheap. Each [`Rule`](super::Rule) says how a key follows from a weight.
//!
//! Ranks up to [`SEAM`] keep only their gap, the lead that the rank before has over them. Ranks
//! from `SEAM` on keep their key.

use super::lanes::{LANES, Lanes};
use crate::cpu::cold_path;
use crate::huff::symbol::RANKS;

/// The one rank with both a gap and a key.
pub(super) const SEAM: usize = LANES - 1;

/// How many symbols may pass between calls of [`Keys::rebalance`].
pub(super) const PERIOD: usize = 4096;

/// The most that a lane starts a period with. A gap moves by at most two a symbol, so the lane
/// neither overflows nor reaches zero before the gap does.
const LANE_LIMIT: u64 = 4 * PERIOD as u64;

/// How many ranks from the seam on a symbol's quick update can cover.
pub(super) const STEPS: usize = 8;

/// How many odd ranks lie before the seam. In [`Keys::deep`] they are idle: nothing stops them.
const IDLE_RANKS: usize = SEAM / 2;

/// A path's last ranks from the seam on, deepest first and padded with idle ones.
#[derive(Clone, Copy)]
pub(super) struct Steps(u128);

impl Steps {
    /// Padding alone. It varies with `rank`, so that one symbol seldom waits on the last one's.
    pub(super) fn idle(rank: usize) -> Self {
        (0..STEPS).fold(Self(0), |steps, step| steps.then((rank + 4 * step) % IDLE_RANKS * 2 + 1))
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
    pub(super) gaps: Lanes,
    /// The part of each gap that is not in its lane.
    reserves: [u64; LANES],
    /// The key of each rank from the seam on, at the index after it.
    deep: [u64; RANKS + 1],
}

impl Default for Keys {
    fn default() -> Self {
        let mut deep = [0; RANKS + 1];
        deep[..=SEAM].fill(u64::MAX);
        (1..=IDLE_RANKS).for_each(|idle| deep[2 * idle] = 0);
        let mut gaps = Lanes([0; LANES]);
        // Nothing is ahead of the root, and nothing changes its lane.
        gaps.0[0] = 1;
        Self { gaps, reserves: [0; LANES], deep }
    }
}

impl Keys {
    /// The keys of the rank before `rank` and of `rank`, which is not before the seam.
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

    /// Whether `rank` can rise so far without overtaking the rank before.
    #[inline(always)]
    pub(super) fn has_room(&self, rank: usize, by: u8) -> bool {
        if rank <= SEAM {
            return self.gaps.0[rank] >= by.into();
        }
        let (before, own) = self.deep_pair(rank);
        before >= own + u64::from(by)
    }

    /// The lowest rank with the key of `rank`.
    #[inline(always)]
    pub(super) fn leader(&self, mut rank: usize) -> usize {
        if rank > SEAM {
            let key = self.deep_pair(rank).1;
            while self.deep_pair(rank).0 == key {
                rank -= 1;
            }
        }
        while rank <= SEAM && self.gaps.0[rank] == 0 {
            rank -= 1;
        }
        rank
    }

    /// Adds to the key of `rank`.
    #[inline(always)]
    pub(super) fn raise(&mut self, rank: usize, by: u8) {
        if rank >= SEAM {
            self.deep[rank % RANKS + 1] += u64::from(by);
        }
        if rank <= SEAM {
            raise_lane(&mut self.gaps, rank, by);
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
    pub(super) fn from_ranks(mut keys: Vec<u64>) -> Self {
        keys.resize(RANKS, 0);
        let mut this = Self::default();
        this.deep[SEAM + 1..].copy_from_slice(&keys[SEAM..]);
        for rank in 1..LANES {
            this.reserves[rank] = keys[rank - 1] - keys[rank];
        }
        this.rebalance();
        this
    }
}

/// Changes `gaps` as adding to the key of `rank` does.
#[inline(always)]
pub(super) fn raise_lane(gaps: &mut Lanes, rank: usize, by: u8) {
    gaps.0[rank] -= if rank > 0 { by.into() } else { 0 };
    if rank < SEAM {
        gaps.0[rank + 1] += i16::from(by);
    }
}
