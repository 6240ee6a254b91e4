//! Finds the strides of some values, and fits a model to them.

use std::ops::Range;

use super::fit::{self, Sample};
use super::strides::{Signs, correlation};
use super::values::Values;
use crate::huff::auto::grid::model::{MAX_TAPS, MAX_WORDS, Model, Span, Tap, usable};
use crate::huff::auto::level::GridEffort;
use crate::huff::auto::residuals::TILE;

/// The channels of a grid, and its strides in words, the shorter first.
#[derive(Clone)]
pub(super) struct Geometry {
    pub(super) channels: usize,
    pub(super) strides: Vec<usize>,
}

impl Geometry {
    /// The taps that might help. A `rough` list is for comparing geometries.
    fn candidates(&self, rough: bool) -> Vec<Tap> {
        let unit = self.channels;
        let history = match (rough, self.strides.is_empty()) {
            (true, _) if unit <= 2 => 4,
            (true, _) => 2,
            (false, true) if unit <= 2 => 20 / unit,
            (false, _) => 3,
        };
        let mut taps = Vec::from_iter((1..=history).map(|back| [back * unit, (back + 1) * unit]));
        let others = if unit <= 4 && !rough { 2 * unit } else { unit };
        taps.extend((1..others).filter(|lag| lag % unit > 0).map(|lag| [lag, lag + unit]));
        for (index, &stride) in self.strides.iter().enumerate() {
            let (before, after) = (stride + unit, stride - unit);
            taps.extend([[stride, unit], [stride, before], [after, stride], [2 * stride, stride]]);
            if index > 0 {
                let row = self.strides[0];
                taps.extend([
                    [stride, stride + row],
                    [stride - row, stride],
                    [stride + row, before + row],
                ]);
            } else if unit <= 4 {
                taps.extend((1..unit).map(|lag| [lag, lag + stride]));
            }
            if !rough {
                taps.extend([
                    [before, before + unit],
                    [after - unit, after],
                    [2 * stride, stride + before],
                ]);
                taps.extend(
                    (index == 0)
                        .then_some([[stride + after, 2 * stride], [3 * stride, 2 * stride]])
                        .into_iter()
                        .flatten(),
                );
                if index == 0 && unit <= 4 {
                    taps.extend((1..unit).flat_map(|lag| {
                        [
                            [stride + lag, before + lag],
                            [after + lag, stride + lag],
                            [stride - lag, before - lag],
                        ]
                    }));
                }
            }
        }
        taps.sort_unstable();
        taps.dedup();
        taps
    }

    /// The lags of the residuals that give the level of noise. The nearest count twice. Those within
    /// a tile would slow the decoder down, so several strips do without them.
    fn neighbours(&self, strips: usize) -> Vec<usize> {
        let (unit, nearest) = (self.channels, if strips > 1 { TILE / strips } else { 1 });
        let mut lags = match self.strides[..] {
            [] => Vec::from_iter((0..12).map(|back| nearest.next_multiple_of(unit) + back * unit)),
            _ if strips > 1 => {
                Vec::from_iter((0..4).map(|back| nearest.next_multiple_of(unit) + back * unit))
            }
            _ => vec![unit, unit, 2 * unit, if unit > 1 { 1 } else { 3 }],
        };
        if let Some(&row) = self.strides.first() {
            lags.extend([
                row,
                row,
                row - unit,
                row + unit,
                row - 2 * unit,
                row + 2 * unit,
                2 * row,
            ]);
        }
        if let [row, slice] = self.strides[..] {
            lags.extend([slice, slice - unit, slice + unit, slice - row]);
        }
        lags.retain(|&lag| lag >= nearest);
        lags
    }

    /// Chooses taps for `range` of `values`, and returns them with the bits that a word then takes.
    pub(super) fn price(
        &self,
        values: Values<'_>,
        range: Range<usize>,
        effort: &GridEffort,
        rough: bool,
    ) -> (Vec<Tap>, f64) {
        let (mut candidates, len) = (self.candidates(rough), values.len());
        // A tap is of use only where a strip is longer than it.
        candidates.retain(|tap| {
            (1..=len / effort.strips * 3 / 4).contains(&tap[0].max(tap[1]))
                && tap[0].min(tap[1]) > 0
        });
        let count = if rough || len < 1 << 18 { 1024 } else { 2048 } * effort.samples;
        // One sample cannot speak for every part of the data, so these are always among the taps.
        let unit = self.channels;
        let is_basic = |tap: &Tap| {
            *tap == [unit, 2 * unit]
                || self.strides.contains(&tap[0]) && [unit, tap[0] + unit].contains(&tap[1])
        };
        candidates.sort_by_key(|tap| !is_basic(tap));
        let basic = candidates.iter().filter(|tap| is_basic(tap)).count();
        fit::select(
            values,
            range,
            unit,
            &candidates,
            basic..=(effort.taps + unit / 2).min(MAX_TAPS),
            count,
        )
    }

    /// Finds up to two strides in the words around `centre`.
    pub(super) fn find(
        values: Values<'_>,
        centre: usize,
        channels: usize,
        effort: &GridEffort,
    ) -> Self {
        const MAX_STRIDE: usize = 1 << 18;
        let reach = (values.len() / effort.strips * 2 / 3).min(values.len() / 3).min(MAX_STRIDE);
        let len = values.len().min((3 * reach).max(1 << 15));
        let start = centre.saturating_sub(len / 2).min(values.len() - len);
        let width = values.number.width;
        let window = Values { data: &values.data[start * width..(start + len) * width], ..values };

        let mut best = Self { channels, strides: Vec::new() };
        // The first differences of smooth data have the same sign for long, which blurs the peaks.
        let tap = [[channels, 2 * channels]];
        let slope = Sample::new(
            window,
            std::slice::from_ref(&(2 * channels..len)),
            [0, channels],
            &tap,
            512,
        )
        .fit(1)[0];
        let mut lags = vec![channels; if slope > 0.6 { 2 } else { 1 }];
        for _ in 0..2 {
            let peaks = Signs::of(window, &lags).peaks(channels, reach, 2);
            let Some(&far) = peaks.iter().chain(&best.strides).max() else { break };
            // All are priced on the same words.
            let range = (start + len / 2).max(3 * far).min(values.len() * 7 / 8)
                ..values.len().min(start + 2 * len);
            let price = |it: &Self| it.price(values, range.clone(), effort, true).1;
            let options = peaks.iter().filter_map(|&peak| {
                let mut strides = [&best.strides[..], &[peak]].concat();
                strides.sort_unstable();
                // A slice is usually whole rows, even if a lag beside that scores a little higher.
                if let [row, slice] = &mut strides[..] {
                    let rows = (*slice + *row / 2) / *row * *row;
                    *slice = if rows.abs_diff(*slice) <= channels { rows } else { *slice };
                }
                let is_apart = strides.len() == 1 || strides[1] > 2 * strides[0];
                is_apart.then_some(Self { channels, strides }).map(|it| (price(&it), peak, it))
            });
            match options.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((cost, peak, option)) if cost + 0.015 * cost.min(16.0) < price(&best) => {
                    best = option;
                    lags = vec![channels, peak];
                }
                _ => break,
            }
        }
        best
    }

    /// The words around `centre` that have these rows. An archive may hold grids of one type and of
    /// several shapes.
    pub(super) fn extent(&self, values: Values<'_>, centre: usize) -> Range<usize> {
        let Some(&row) = self.strides.first() else { return 0..values.len() };
        let cell = (16 << 10).max(4 * row);
        let cells = (0..values.len() / cell).map(|index| index * cell..(index + 1) * cell);
        let scores =
            Vec::from_iter(cells.map(|cell| correlation(values, cell, self.channels, row)));
        let middle = (centre / cell).min(scores.len().saturating_sub(1));
        let near = scores.iter().skip(middle.saturating_sub(2)).take(5).flatten();
        let top = near.fold(0.0, |top: f64, &score| top.max(score));
        let is_foreign = |cells: &[Option<f64>]| {
            top > 0.25 && cells.iter().all(|it| it.is_some_and(|it| it < top / 4.0))
        };
        let before = scores[..middle].windows(3).rposition(is_foreign).map(|at| (at + 3) * cell);
        let after = scores.get(middle + 1..).unwrap_or_default().windows(3).position(is_foreign);
        before.unwrap_or(0)..after.map_or(values.len(), |at| (middle + 1 + at) * cell)
    }

    /// Cuts `values` into as few segments as the format allows, and fits `taps` to each.
    pub(super) fn fit_all(
        &self,
        values: Values<'_>,
        taps: &[Tap],
        effort: &GridEffort,
    ) -> Vec<Model> {
        let unit = effort.strips * self.channels;
        let (count, width) = (values.len() / unit, values.number.width);
        let pieces = count.div_ceil(MAX_WORDS / unit);
        let models = (0..pieces).map(|piece| {
            let [start, end] =
                [piece, piece + 1].map(|piece| count * piece / pieces * unit * width);
            self.fit(Values { data: &values.data[start..end], ..values }, taps, effort)
        });
        models.collect()
    }

    /// Fits `taps` to each span of `values`, whose length is a multiple of the strips' channels.
    fn fit(&self, values: Values<'_>, taps: &[Tap], effort: &GridEffort) -> Model {
        let (strips, channels) = (effort.strips, self.channels);
        let len = values.len() / strips;
        // A span starts where the taps of each stride come within reach, and then at intervals.
        let mut reaches =
            Vec::from_iter(taps.iter().map(|tap| tap[0].max(tap[1])).filter(|&reach| reach < len));
        reaches.sort_unstable();
        let groups = reaches
            .chunk_by(|&a, &b| b < 64 * channels || b - a < a / 4)
            .map(|group| group[group.len() - 1]);
        let mut starts = Vec::from_iter([0].into_iter().chain(groups));
        starts.push(len);
        let span_len = effort.span * channels.div_ceil(2);
        let pieces = starts.windows(2).flat_map(|it| {
            let (start, len) = (it[0], it[1] - it[0]);
            let count = (len + span_len / 2).div_euclid(span_len).max(1);
            (0..count)
                .map(move |index| start + len * index / count..start + len * (index + 1) / count)
        });
        let spans = pieces.map(|places| {
            let (taps, is_split) =
                (usable(taps, places.start), strips > 1 && places.len() >= span_len / 2);
            let ranges = Vec::from_iter(
                (0..strips).map(|strip| strip * len + places.start..strip * len + places.end),
            );
            let mut coefficients = Vec::new();
            for ranges in
                ranges.chunks(if is_split { 1 } else { strips }).filter(|_| !taps.is_empty())
            {
                let count = (places.len() * ranges.len() / 48 * effort.samples / channels)
                    .clamp(16 * taps.len(), 1024 * effort.samples);
                for channel in 0..channels {
                    let fitted = Sample::new(values, ranges, [channel, channels], &taps, count)
                        .fit(effort.rounds);
                    coefficients.extend(fitted.into_iter().map(fit::quantise));
                }
            }
            Span { places, is_split, coefficients }
        });
        let (taps, neighbours) = (taps.to_vec(), self.neighbours(strips));
        Model {
            number: values.number,
            strips,
            channels,
            hole: values.hole,
            spans: spans.collect(),
            taps,
            neighbours,
        }
    }
}
