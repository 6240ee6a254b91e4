//! A fixed-size histogram that bounds how many values reach any threshold.

/// Values share a bucket if they agree in this many leading bits.
const PRECISION: u32 = 14;
/// Each value below this has a bucket to itself.
pub(crate) const EXACT: u64 = 1 << PRECISION;
const BUCKETS: usize = bucket(u64::MAX) + 1;

/// Which bound to give when a threshold falls inside a bucket.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bound {
    Lower,
    Upper,
}

/// Calls its argument with batches that include every value of [`EXACT`] or more.
pub(crate) type Replay<'a, E> = dyn FnMut(&mut dyn FnMut(&[u64])) -> Result<(), E> + 'a;

#[inline]
const fn dropped_bits(value: u64) -> u32 {
    (value | (EXACT - 1)).ilog2() + 1 - PRECISION
}

#[inline]
const fn bucket(value: u64) -> usize {
    let dropped = dropped_bits(value);
    ((dropped as usize) << (PRECISION - 1)) + (value >> dropped) as usize
}

pub(crate) struct Histogram {
    counts: Vec<u64>,
    max: u64,
}

impl Histogram {
    pub(crate) fn new() -> Self {
        Self { counts: vec![0; BUCKETS], max: 0 }
    }

    pub(crate) fn add(&mut self, values: &[u64]) {
        let (counts, mut max) = (self.counts.as_mut_slice(), self.max);
        for &value in values {
            counts[bucket(value)] += 1;
            max = max.max(value);
        }
        self.max = max;
    }

    pub(crate) fn ranks(&self) -> Ranks {
        let used = &self.counts[..=bucket(self.max)];
        let mut from = vec![0; used.len() + 1];
        for (index, count) in used.iter().enumerate().rev() {
            from[index] = from[index + 1] + count;
        }
        Ranks { from, max: self.max }
    }
}

pub(crate) struct Ranks {
    /// How many values are in each bucket or a later one.
    from: Vec<u64>,
    pub(super) max: u64,
}

impl Ranks {
    /// A bound on how many values are `threshold` or more.
    #[inline]
    pub(super) fn reaching(&self, threshold: u64, bound: Bound) -> u64 {
        let splits_bucket = threshold.trailing_zeros() < dropped_bits(threshold);
        let first = bucket(threshold) + usize::from(splits_bucket && bound == Bound::Lower);
        self.from.get(first).copied().unwrap_or(0)
    }

    /// Whether the two bounds differ.
    pub(super) fn is_inexact_at(&self, threshold: u64) -> bool {
        self.reaching(threshold, Bound::Lower) != self.reaching(threshold, Bound::Upper)
    }

    /// Counts exactly how many values reach each of `thresholds`, which must be sorted, distinct
    /// and inexact in the histogram.
    pub(super) fn count_exactly<E>(
        &self,
        thresholds: &[u64],
        replay: &mut Replay<'_, E>,
    ) -> Result<Vec<u64>, E> {
        let mut counts = vec![0; thresholds.len()];
        if thresholds.is_empty() {
            return Ok(counts);
        }
        let mut is_split = vec![false; self.from.len()];
        thresholds.iter().for_each(|&threshold| is_split[bucket(threshold)] = true);
        // A value counts for the last threshold that it reaches in its own bucket.
        replay(&mut |values| {
            for &value in values.iter().filter(|&&value| is_split[bucket(value)]) {
                let reached = thresholds.partition_point(|&threshold| threshold <= value);
                if reached > 0 && bucket(thresholds[reached - 1]) == bucket(value) {
                    counts[reached - 1] += 1;
                }
            }
        })?;
        for (index, &threshold) in thresholds.iter().enumerate().rev() {
            counts[index] += match thresholds.get(index + 1) {
                Some(&next) if bucket(next) == bucket(threshold) => counts[index + 1],
                _ => self.reaching(threshold, Bound::Lower),
            };
        }
        Ok(counts)
    }
}
