//! Chooses taps and fits their coefficients, by iteratively reweighted least squares on a sample.
//!
//! A residual costs its logarithm, not its square. So each sampled word is first weighted down by
//! the differences around it, and then by its own residual. Taps are chosen by forward selection on
//! the normal equations. All sums have a fixed order, so every processor gets the same result.

use std::ops::{Range, RangeInclusive};

use super::values::Values;
use crate::cpu;
use crate::huff::auto::grid::model::{SCALE, Tap};
use crate::huff::auto::number::Kind;
use crate::huff::entropy::sample::runs;

/// Words are sampled in stretches of this many of one channel.
const STRETCH: usize = 16;

/// The sampled words of one channel.
pub(super) struct Sample<'a> {
    values: Values<'a>,
    /// A column for each tap, and a last one with each word less its channel's last.
    columns: Vec<Vec<f64>>,
    words: Vec<f64>,
    /// One over the size of the differences around each word, or 0 if one of them is a hole.
    scales: Vec<f64>,
    weights: Vec<f64>,
}

impl<'a> Sample<'a> {
    /// Takes about `count` words of `channel` from `ranges`, which start far enough in for `taps`.
    pub(super) fn new(
        values: Values<'a>,
        ranges: &[Range<usize>],
        [channel, channels]: [usize; 2],
        taps: &[Tap],
        count: usize,
    ) -> Self {
        let mut starts = Vec::new();
        for range in ranges {
            let (first, end) = (range.start.div_ceil(channels).max(1), range.end / channels);
            let len = end.saturating_sub(first);
            let stretches = (count / ranges.len()).div_ceil(STRETCH).min(len / STRETCH);
            if stretches > 0 {
                starts.extend(
                    runs(len, stretches, STRETCH, 1).map(|at| (first + at) * channels + channel),
                );
            }
        }
        let mut loaded = Vec::<(usize, Vec<f64>)>::new();
        for &lag in [0, channels].iter().chain(taps.as_flattened()) {
            if loaded.iter().all(|it| it.0 != lag) {
                let mut words = vec![0.0; STRETCH * starts.len()];
                for (start, words) in starts.iter().zip(words.chunks_mut(STRETCH)) {
                    values.load(start - lag, channels, words);
                }
                loaded.push((lag, words));
            }
        }
        cpu::with_best_instructions!({
            let at = |lag: usize| &loaded.iter().find(|it| it.0 == lag).expect("it was loaded").1;
            let (mut columns, mut sizes) = (Vec::new(), vec![0.0; at(0).len()]);
            for &[a, b] in taps.iter().chain([&[0, channels]]) {
                let mut column = at(a).clone();
                for ((difference, b), size) in column.iter_mut().zip(at(b)).zip(&mut sizes) {
                    *difference -= b;
                    *size += difference.abs();
                }
                columns.push(column);
            }
            let floor =
                if values.number.kind == Kind::Float { 0.0 } else { columns.len() as f64 / 2.0 };
            for size in &mut sizes {
                *size = if *size > 1e-150 && *size < 1e150 { 1.0 / (*size + floor) } else { 0.0 };
            }
            Self { values, columns, words: at(0).clone(), weights: sizes.clone(), scales: sizes }
        })
    }

    /// The sums of the weighted products of the columns.
    fn normal_equations(&self) -> Equations {
        let (size, len) = (self.columns.len(), self.words.len());
        let (mut weighted, mut sums) = (vec![0.0; size * len], vec![0.0; size * size]);
        cpu::with_best_instructions!({
            for (column, target) in self.columns.iter().zip(weighted.chunks_mut(len.max(1))) {
                for ((target, value), &weight) in target.iter_mut().zip(column).zip(&self.weights) {
                    *target = if weight > 0.0 { value * weight } else { 0.0 };
                }
            }
            let column = |index: usize| weighted[index * len..][..len].as_chunks::<STRETCH>().0;
            for row in 0..size {
                for other in 0..=row {
                    let mut parts = [0.0; STRETCH];
                    for (a, b) in column(row).iter().zip(column(other)) {
                        for at in 0..STRETCH {
                            parts[at] += a[at] * b[at];
                        }
                    }
                    let sum = parts.iter().sum();
                    (sums[row * size + other], sums[other * size + row]) = (sum, sum);
                }
                // This keeps the coefficients small where taps nearly repeat each other.
                sums[row * size + row] = sums[row * size + row] * (1.0 + 1e-8) + 1e-30;
            }
        });
        Equations { sums, size }
    }

    fn errors(&self, coefficients: &[f64]) -> Vec<f64> {
        let mut errors = self.columns[coefficients.len()].clone();
        for (column, &coefficient) in
            self.columns.iter().zip(coefficients).filter(|it| *it.1 != 0.0)
        {
            cpu::with_best_instructions!(for (error, value) in errors.iter_mut().zip(column) {
                *error -= coefficient * value;
            });
        }
        errors
    }

    /// Weights each word by its error under `coefficients`, as for a Cauchy distribution.
    fn reweight(&mut self, coefficients: &[f64]) {
        let errors = self.errors(coefficients);
        let sizes = errors
            .iter()
            .zip(&self.scales)
            .filter(|it| *it.1 > 0.0)
            .map(|(error, scale)| (error * scale).abs());
        let mut sizes = Vec::from_iter(sizes.step_by(3));
        if sizes.is_empty() {
            return;
        }
        let middle = sizes.len() / 2;
        let typical = 2.0 * *sizes.select_nth_unstable_by(middle, f64::total_cmp).1 + 1e-9;
        // An integer's error of under a half costs nothing.
        let floor = if self.values.number.kind == Kind::Float { 0.0 } else { 0.1 };
        for ((weight, error), &scale) in self.weights.iter_mut().zip(errors).zip(&self.scales) {
            let square = (error * error + floor) * scale * scale + typical * typical;
            *weight = if scale > 0.0 { scale / square.sqrt() } else { 0.0 };
        }
    }

    /// The coefficients of all taps, after this many `rounds` of reweighting.
    pub(super) fn fit(&mut self, rounds: usize) -> Vec<f64> {
        let mut coefficients = Vec::new();
        for round in 0..=rounds {
            if round > 0 {
                self.reweight(&coefficients);
            }
            let mut equations = self.normal_equations();
            let taps = Vec::from_iter(0..equations.size - 1);
            taps.iter().for_each(|&tap| equations.eliminate(tap));
            coefficients = equations.solution(&taps);
        }
        coefficients
    }

    /// The bits that the sample takes under `coefficients`, and its number of words.
    pub(super) fn cost(&self, coefficients: &[f64]) -> [f64; 2] {
        let (mut sum, mut known, mut present) = (0.0, 0.0, 0.0);
        for (&word, error) in self.words.iter().zip(self.errors(coefficients)) {
            if !error.is_nan() {
                (sum, known) = (sum + self.values.cost(word, error), known + 1.0);
            }
            present += if word.is_nan() { 0.0 } else { 1.0 };
        }
        // A word beside a hole is taken to cost as much as the others.
        [(sum + 8.0) / (known + 1.0) * present, self.words.len() as f64]
    }
}

/// A coefficient as it is stored.
pub(super) fn quantise(coefficient: f64) -> i16 {
    (coefficient * f64::from(SCALE) + 0.5f64.copysign(coefficient)) as i16
}

/// A square matrix, whose last column is the right-hand side.
struct Equations {
    sums: Vec<f64>,
    size: usize,
}

impl Equations {
    fn at(&self, row: usize, column: usize) -> f64 {
        self.sums[row * self.size + column]
    }

    /// One round of Gauss-Jordan elimination.
    fn eliminate(&mut self, tap: usize) {
        let pivot =
            Vec::from_iter((0..self.size).map(|column| self.at(tap, column) / self.at(tap, tap)));
        for (index, row) in self.sums.chunks_mut(self.size).enumerate() {
            let factor = row[tap];
            for (sum, pivot) in row.iter_mut().zip(&pivot) {
                *sum = if index == tap { *pivot } else { *sum - factor * pivot };
            }
        }
    }

    /// The share of the squared error that would be left with `tap` too.
    fn share_left(&self, tap: usize) -> f64 {
        let last = self.size - 1;
        (1.0 - self.at(tap, last) * self.at(tap, last) / (self.at(tap, tap) * self.at(last, last)))
            .max(1e-4)
    }

    /// A coefficient for each tap, which is 0 unless it was `eliminated`.
    fn solution(&self, eliminated: &[usize]) -> Vec<f64> {
        let stored = |tap| f64::from(quantise(self.at(tap, self.size - 1))) / f64::from(SCALE);
        (0..self.size - 1)
            .map(|tap| if eliminated.contains(&tap) { stored(tap) } else { 0.0 })
            .collect()
    }
}

/// Chooses the first `wanted.start()` of the `candidates`, and more up to `wanted.end()`, on about
/// `count` words of `range`. Returns them, and the bits that a word then takes.
pub(super) fn select(
    values: Values<'_>,
    range: Range<usize>,
    channels: usize,
    candidates: &[Tap],
    wanted: RangeInclusive<usize>,
    count: usize,
) -> (Vec<Tap>, f64) {
    let reach = candidates.as_flattened().iter().copied().max().unwrap_or(0);
    let range = range.start.max(reach)..range.end;
    let each = (count / channels).max(256);
    let mut samples = Vec::from_iter((0..channels).map(|channel| {
        Sample::new(values, std::slice::from_ref(&range), [channel, channels], candidates, each)
    }));
    let equations = samples.iter_mut().map(|sample| {
        let coefficients = sample.fit(0);
        sample.reweight(&coefficients);
        sample.normal_equations()
    });
    let (mut equations, mut chosen) =
        (Vec::from_iter(equations), Vec::from_iter(0..*wanted.start()));
    equations.iter_mut().for_each(|it| chosen.iter().for_each(|&tap| it.eliminate(tap)));
    // A tap must explain more than it would of noise.
    let enough = (0..channels).fold(1.0, |share, _| share * (1.0 - 1.5 / each as f64)) * 0.998;
    while chosen.len() < *wanted.end() {
        let left = (0..candidates.len()).filter(|tap| !chosen.contains(tap));
        let shares =
            left.map(|tap| (equations.iter().map(|it| it.share_left(tap)).product::<f64>(), tap));
        let Some((_, tap)) = shares.filter(|it| it.0 < enough).min_by(|a, b| a.0.total_cmp(&b.0))
        else {
            break;
        };
        equations.iter_mut().for_each(|it| it.eliminate(tap));
        chosen.push(tap);
    }
    let costs =
        samples.iter().zip(&equations).map(|(sample, it)| sample.cost(&it.solution(&chosen)));
    let [bits, words] =
        costs.fold([0.0, 1e-9], |sums, cost| [sums[0] + cost[0], sums[1] + cost[1]]);
    // The far taps come first, so that a decoder has summed them when the last word is known.
    let mut taps = Vec::from_iter(chosen.iter().map(|&tap| candidates[tap]));
    taps.sort_by_key(|tap| std::cmp::Reverse(tap[0].min(tap[1])));
    // The fit flatters its own sample by a few bits for each coefficient.
    (taps, (bits + 3.0 * (channels * chosen.len()) as f64) / words)
}
