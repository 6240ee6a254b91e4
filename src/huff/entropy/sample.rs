//! Histograms of samples, and the costs of coding that are estimated from them.
//!
//! All arithmetic is on integers, so every processor makes the same choices.

/// Costs are fixed-point numbers, in which this is one bit.
pub(in crate::huff) const BIT: u32 = 1024;
/// A plane whose entropy is above this is left raw: a code would save under 1.5% of it.
pub(in crate::huff) const NOISE: u32 = 8 * BIT - BIT / 8;
/// About what one patch takes.
pub(in crate::huff) const PATCH_BITS: u32 = 20;

/// Returns the starts of `count` runs of `run` bytes within `len`, as multiples of `unit`.
///
/// The sample is stratified: each equal share has one run, at an irregular offset so that the runs
/// cannot line up with the rows of an image.
pub(in crate::huff) fn runs(
    len: usize,
    count: usize,
    run: usize,
    unit: usize,
) -> impl Iterator<Item = usize> {
    let share = len / unit / count;
    let places = (share + 1 - run / unit) as u64;
    (0..count).map(move |index| {
        let scatter = ((index * index) as u32).wrapping_mul(0x9e37_79b9);
        unit * (index * share + ((u64::from(scatter) * places) >> 32) as usize)
    })
}

/// How often each byte occurs in a sample.
#[derive(Clone)]
pub(in crate::huff) struct Counts {
    pub(in crate::huff) of: [u32; 256],
    pub(in crate::huff) total: u32,
}

impl Counts {
    pub(in crate::huff) const EMPTY: Self = Self { of: [0; 256], total: 0 };

    /// Counts about `most` of `bytes`, or all if there are not many more.
    pub(in crate::huff) fn sample(bytes: &[u8], most: usize) -> Self {
        const RUN: usize = 16;
        // With several tables, a run of one value does not wait on one counter.
        let mut tables = [[0; 256]; 4];
        let mut count = |run: &[u8; RUN]| {
            for (at, &byte) in run.iter().enumerate() {
                tables[at % 4][usize::from(byte)] += 1;
            }
        };
        let (whole, tail) = bytes.as_chunks();
        if bytes.len() / 2 < most {
            whole.iter().for_each(count);
            tail.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
        } else {
            runs(whole.len(), most / RUN, 1, 1).for_each(|at| count(&whole[at]));
        }
        let of = std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum());
        Self { of, total: of.iter().sum() }
    }

    #[inline(always)]
    pub(in crate::huff) fn add(&mut self, other: &Self) {
        self.of.iter_mut().zip(&other.of).for_each(|(count, more)| *count += more);
        self.total += other.total;
    }

    /// The cost of a byte of the source under the best code, by Peter Grassberger's estimator
    /// (2003). The sample's own entropy would make short samples of noise look compressible.
    #[inline(always)]
    pub(in crate::huff) fn entropy(&self) -> u32 {
        let sum: i64 = if (self.peak() as usize) < LOGS.len() && self.total < 1 << 17 {
            let term = |&count: &u32| count as i32 * LOGS[count as usize % LOGS.len()];
            self.of.iter().map(term).sum::<i32>().into()
        } else {
            self.of.iter().map(|&count| i64::from(count) * i64::from(log(count))).sum()
        };
        (i64::from(log(self.total)) - sum / i64::from(self.total)).max(0) as u32
    }

    /// How many values occur exactly this many `times`.
    pub(in crate::huff) fn occurring(&self, times: u32) -> u32 {
        self.of.iter().map(|&count| u32::from(count == times)).sum()
    }

    /// The count of the commonest byte.
    #[inline(always)]
    pub(in crate::huff) fn peak(&self) -> u32 {
        self.of.iter().fold(0, |peak, &count| peak.max(count))
    }

    pub(in crate::huff) fn commonest(&self) -> u8 {
        let peak = self.peak();
        self.of.iter().position(|&count| count == peak).unwrap_or_default() as u8
    }

    /// The cost per byte of patching this many `outliers` in the sample.
    pub(in crate::huff) fn patch_cost(&self, outliers: u32) -> u32 {
        (u64::from(outliers * PATCH_BITS) * u64::from(BIT) / u64::from(self.total)) as u32
    }

    /// About what a Huffman code wastes on a byte that fills over half the sample, as it cannot
    /// spend less than a bit on it.
    pub(in crate::huff) fn waste(&self) -> u32 {
        let lead = u64::from((2 * self.peak()).saturating_sub(self.total)) * u64::from(BIT);
        let lead = (lead / u64::from(self.total)) as u32;
        lead * lead / BIT * 7 / 8
    }

    /// How much of the sample lies outside the 16 values from `base`.
    pub(in crate::huff) fn outside(&self, base: u8) -> u32 {
        self.total - (0..16).map(|step| self.of[usize::from(base.wrapping_add(step))]).sum::<u32>()
    }

    /// Returns the start of the window of 16 values around the commonest that holds the most bytes.
    /// In a tie it takes the middle one, which leaves room on both sides for values that the sample
    /// missed.
    pub(in crate::huff) fn best_base(&self) -> u8 {
        let lowest = self.commonest().wrapping_sub(15);
        let count_at = |step: usize| self.of[usize::from(lowest.wrapping_add(step as u8))];
        let mut outside = [self.outside(lowest); 16];
        for step in 0..15 {
            outside[step + 1] = outside[step] + count_at(step) - count_at(step + 16);
        }
        let least = outside.iter().min();
        let is_least = |count: &u32| Some(count) == least;
        let first = outside.iter().position(is_least).unwrap_or_default();
        let equals = outside[first..].iter().take_while(|count| is_least(count)).count();
        lowest.wrapping_add((first + (equals - 1) / 2) as u8)
    }
}

/// As [`Counts::entropy`] but quicker, for a `total` below 1,024.
pub(in crate::huff) fn small_entropy(counts: &[u16; 256], total: u32) -> u32 {
    static TERMS: [i32; 1024] = {
        let (mut terms, mut count) = ([0; _], 0);
        while count < terms.len() {
            terms[count] = count as i32 * LOGS[count];
            count += 1;
        }
        terms
    };
    let sum: i32 = counts.iter().map(|&count| TERMS[usize::from(count) % TERMS.len()]).sum();
    (log(total) - sum / total as i32).max(0) as u32
}

/// Grassberger's stand-in for the logarithm of a count.
fn log(count: u32) -> i32 {
    let halvings = (count / LOGS.len() as u32).checked_ilog2().map_or(0, |bits| bits + 1);
    LOGS[(count >> halvings) as usize] + (halvings * BIT) as i32
}

static LOGS: [i32; 4096] = {
    use std::f64::consts::LN_2;
    const EULER: f64 = 0.577_215_664_9;
    let (mut logs, mut count, mut nats) = ([0; _], 1, -EULER - LN_2);
    while count < logs.len() {
        if count % 2 == 0 {
            nats += 2.0 / (count - 1) as f64;
        }
        logs[count] = (nats / LN_2 * BIT as f64) as i32;
        count += 1;
    }
    logs
};
