//! Finds the length of a row, or of a slice of a volume, as a peak in an autocorrelation.
//!
//! Only the signs of differences are compared, 64 at a time, so every lag up to hundreds of
//! thousands can be tried on a small sample. The best are then scored on a larger one.

use std::cmp::Reverse;
use std::ops::Range;

use super::values::Values;
use crate::cpu;
use crate::huff::entropy::sample::runs;

/// How many words of signs each lag is tried on, at first and then if it is among the best.
const FIRST_SAMPLE: usize = 8;
const SECOND_SAMPLE: usize = 128;
/// Taps on the last words reach as far as a shorter stride.
const MIN_STRIDE: usize = 8;
const SHORTLIST: usize = 96;

/// For each word of a window: whether its difference is negative, and whether it has a sign at all.
pub(super) struct Signs {
    negative: Vec<u64>,
    signed: Vec<u64>,
}

impl Signs {
    /// Takes differences at each of `lags` in turn, for the words of `values` that have them.
    pub(super) fn of(values: Values<'_>, lags: &[usize]) -> Self {
        const BATCH: usize = 1024;
        // Each difference doubles the terms, and the second half of them is subtracted.
        let terms = lags.iter().fold(vec![(0, 1.0)], |terms, lag| {
            terms.iter().copied().chain(terms.iter().map(|&(at, sign)| (at + lag, -sign))).collect()
        });
        let (mut signs, mut loaded) =
            (Self { negative: Vec::new(), signed: Vec::new() }, [0.0; BATCH]);
        for start in (lags.iter().sum()..values.len().saturating_sub(BATCH)).step_by(BATCH) {
            let mut sums = [0.0; BATCH];
            for &(lag, sign) in &terms {
                values.load(start - lag, 1, &mut loaded);
                cpu::with_best_instructions!(
                    sums.iter_mut().zip(&loaded).for_each(|(sum, value)| *sum += sign * value)
                );
            }
            cpu::with_best_instructions!(for sums in sums.as_chunks::<64>().0 {
                let (mut negative, mut positive) = (0, 0);
                for (at, &sum) in sums.iter().enumerate() {
                    negative |= u64::from(sum < 0.0) << at;
                    positive |= u64::from(sum > 0.0) << at;
                }
                signs.negative.push(negative);
                signs.signed.push(negative | positive);
            });
        }
        signs
    }

    #[inline(always)]
    fn at(&self, bit: usize) -> [u64; 2] {
        let window = |words: &[u64]| {
            (u128::from(words[bit / 64 + 1]) << 64 | u128::from(words[bit / 64])) >> (bit % 64)
        };
        [window(&self.negative) as u64, window(&self.signed) as u64]
    }

    /// The words from `first` on that have the most signs, one from each of `count` shares.
    fn busiest(&self, first: usize, count: usize) -> Vec<usize> {
        let words = Vec::from_iter(first..self.signed.len().saturating_sub(2));
        let busyness = |&&word: &&usize| {
            (
                self.signed[word].count_ones(),
                (self.negative[word] ^ self.negative[word] >> 1).count_ones().min(12),
            )
        };
        let mut best = Vec::from_iter(
            words
                .chunks(words.len().div_ceil(2 * count).max(1))
                .filter_map(|share| share.iter().take(64).max_by_key(busyness)),
        );
        best.sort_by_key(|word| Reverse(busyness(word).0 / 16));
        best.into_iter().take(count).copied().collect()
    }

    /// How many more signs agree than differ between the `sample` and those `lag` before it.
    fn score(&self, sample: &[usize], lag: usize) -> i32 {
        cpu::with_best_instructions!(
            sample
                .iter()
                .map(
                    #[inline(always)]
                    |&word| agreement(self.at(64 * word), self.at(64 * word - lag))
                )
                .sum()
        )
    }

    /// Up to `count` promising lags of at most `reach`, which are multiples of `unit`.
    pub(super) fn peaks(&self, unit: usize, reach: usize, count: usize) -> Vec<usize> {
        let words = (reach / 64).min(self.signed.len() / 2);
        // Entry [shift][i] is for the lag 64 × (words − i) + shift.
        let mut scores = vec![0i32; 64 * words];
        for word in self.busiest(words, FIRST_SAMPLE) {
            let earlier = self.negative[word - words..].iter().zip(&self.signed[word - words..]);
            for (shift, scores) in scores.chunks_mut(words.max(1)).enumerate() {
                let own = self.at(64 * word + shift);
                cpu::with_best_instructions!(for (score, (&negative, &signed)) in
                    scores.iter_mut().zip(earlier.clone())
                {
                    *score += agreement(own, [negative, signed]);
                });
            }
        }
        let sampled = Vec::from_iter(scores.iter().step_by(61).copied());
        let floor = sampled.iter().copied().filter(|&score| score > 0).sum::<i32>()
            / sampled.len().max(1) as i32;
        let high = scores.iter().enumerate().filter(|&(_, &score)| score > 2 * floor);
        let lags =
            high.map(|(at, &score)| (Reverse(score), 64 * (words - at % words) + at / words));
        let mut lags =
            Vec::from_iter(lags.filter(|&(_, lag)| lag % unit == 0 && lag <= 64 * words));
        if lags.len() > SHORTLIST {
            lags.select_nth_unstable(SHORTLIST);
            lags.truncate(SHORTLIST);
        }

        // A peak counts by how far it stands above the lags beside it, so a slow wave is none.
        let sample = self.busiest(words + 1, SECOND_SAMPLE);
        let score = |lag: usize| self.score(&sample, lag);
        let height = |lag: usize| match lag {
            _ if lag < MIN_STRIDE * unit || lag + 3 * unit > 64 * (words + 1) => 0,
            _ => score(lag) - (score(lag - 3 * unit) + score(lag + 3 * unit)).max(0) / 2,
        };
        let short = (MIN_STRIDE * unit..64.min(64 * words)).step_by(unit);
        let mut lags = Vec::from_iter(
            lags.iter().map(|it| it.1).chain(short).map(|lag| (Reverse(height(lag)), lag)),
        );
        lags.sort_unstable();
        let mut peaks = Vec::<usize>::new();
        // Chance alone reaches about three standard errors.
        let least = 4 * (64 * sample.len()).isqrt() as i32;
        for &(Reverse(top), lag) in lags.iter().take_while(|it| it.0.0 > least).take(4 * count) {
            // Every multiple of a stride is a peak too.
            let parts = (2..=lag / unit / MIN_STRIDE)
                .take(256)
                .filter(|parts| (lag / unit).is_multiple_of(*parts));
            let lag = parts
                .map(|parts| lag / parts)
                .filter(|&part| 10 * height(part) > 9 * top)
                .last()
                .unwrap_or(lag);
            if peaks.len() < count && peaks.iter().all(|peak| peak.abs_diff(lag) > 3 * unit) {
                peaks.push(lag);
            }
        }
        peaks
    }
}

/// How well the signs of the differences in `range` agree with those a `row` before, from -1 to 1.
/// Returns `None` if few have signs.
pub(super) fn correlation(
    values: Values<'_>,
    range: Range<usize>,
    unit: usize,
    row: usize,
) -> Option<f64> {
    const STRETCH: usize = 64;
    let (mut loaded, mut sum, mut count) = ([[0.0; STRETCH]; 4], 0, 0);
    for start in
        runs(range.len() - row - unit, 6, STRETCH, 1).map(|at| range.start + row + unit + at)
    {
        for (lag, loaded) in [0, unit, row, row + unit].into_iter().zip(&mut loaded) {
            values.load(start - lag, 1, loaded);
        }
        for product in
            (0..STRETCH).map(|at| (loaded[0][at] - loaded[1][at]) * (loaded[2][at] - loaded[3][at]))
        {
            sum += i32::from(product > 0.0) - i32::from(product < 0.0);
            count += i32::from(product > 0.0) + i32::from(product < 0.0);
        }
    }
    (count >= 128).then(|| f64::from(sum) / f64::from(count))
}

#[inline(always)]
fn agreement([negative, signed]: [u64; 2], [other_negative, other_signed]: [u64; 2]) -> i32 {
    let both = signed & other_signed;
    both.count_ones() as i32 - 2 * ((negative ^ other_negative) & both).count_ones() as i32
}
