//! Branch and bound over the schedules of a given length.

use super::histogram::{Bound, Ranks};
use crate::emod::moduli::MAX_LEN;

/// The first byte positions of a schedule.
#[derive(Clone, Copy)]
struct Prefix {
    /// The bytes that all values take in these positions.
    size: u64,
    /// The least value that needs more positions.
    threshold: u128,
    /// The product of the moduli.
    weight: u128,
}

pub(super) struct Search<'a, F> {
    ranks: &'a Ranks,
    bound: Bound,
    to_beat: u64,
    moduli: Vec<u16>,
    found: F,
}

impl<'a, E, F: FnMut(&[u16], u64) -> Result<u64, E>> Search<'a, F> {
    /// Calls `found` with each schedule that holds all values in under `to_beat` bytes, and with
    /// its size. `found` returns the new size to beat. Larger moduli, which hold more, are tried
    /// first.
    pub(super) fn run(
        ranks: &'a Ranks,
        bound: Bound,
        entries: usize,
        to_beat: u64,
        found: F,
    ) -> Result<(), E> {
        let mut search = Self { ranks, bound, to_beat, moduli: vec![0; entries], found };
        search.extend(Prefix { size: 0, threshold: 0, weight: 1 }, 0)
    }

    fn extend(&mut self, prefix: Prefix, position: usize) -> Result<(), E> {
        if position + 1 == self.moduli.len() {
            return self.finish(prefix, 0, 255);
        }
        for modulus in (1..=256).rev() {
            self.moduli[position] = modulus;
            let longer = self.step(prefix, modulus, modulus);
            if longer.size < self.to_beat {
                self.extend(longer, position + 1)?;
            }
        }
        Ok(())
    }

    /// Tries each last entry from `low` to `high`.
    fn finish(&mut self, prefix: Prefix, low: u16, high: u16) -> Result<(), E> {
        let Some(size) = self.least_size(prefix, low, high) else { return Ok(()) };
        if low < high {
            let middle = low.midpoint(high);
            self.finish(prefix, middle + 1, high)?;
            return self.finish(prefix, low, middle);
        }
        *self.moduli.last_mut().expect("a schedule has an entry") = low;
        self.to_beat = (self.found)(&self.moduli, size)?;
        Ok(())
    }

    /// Returns a lower bound on the size for every last entry from `low` to `high`, unless it
    /// cannot beat the best.
    fn least_size(&self, mut prefix: Prefix, low: u16, high: u16) -> Option<u64> {
        for _ in self.moduli.len() - 1..MAX_LEN {
            prefix = self.step(prefix, low, high);
            if prefix.size >= self.to_beat {
                break;
            }
            if prefix.threshold > self.ranks.max.into() {
                return Some(prefix.size);
            }
            if prefix.weight == 0 {
                break;
            }
        }
        None
    }

    /// Adds a position that ends as many values as modulus `low` and continues as many as `high`.
    #[inline]
    fn step(&self, prefix: Prefix, low: u16, high: u16) -> Prefix {
        if prefix.threshold > self.ranks.max.into() {
            return prefix;
        }
        Prefix {
            size: prefix.size + self.ranks.reaching(prefix.threshold as u64, self.bound),
            threshold: prefix.threshold + prefix.weight * u128::from(256 - low),
            weight: prefix.weight * u128::from(high),
        }
    }
}
