//! Finds the parts of a block that are grids or signals, by seed and extend.
//!
//! The costliest run gives a `layout` of numbers, which is followed through the runs beside it. Then
//! come their `strides`, and a `fit` of taps, on the numbers or on their ranks. Each stage gives up
//! if its estimate is far above that of the runs.

mod fit;
mod layout;
mod model;
mod ranks;
mod strides;
mod values;

use std::ops::Range;

use self::layout::Layout;
use self::model::Geometry;
use self::values::Values;
use super::runs::Run;
use crate::huff::auto::dictionary::Dictionary;
use crate::huff::auto::grid::model::Model;
use crate::huff::auto::level::GridEffort;

/// A run that is shorter cannot be sampled.
const MIN_RUN: usize = 4 << 10;

/// The plan for some whole words of a block.
pub(in crate::huff::auto) struct Region {
    pub(in crate::huff::auto) range: Range<usize>,
    pub(in crate::huff::auto) dictionary: Option<Dictionary>,
    /// A model for each grid segment of the words, or of their ranks. They leave a few over. Ranks
    /// that have none are coded as records.
    pub(in crate::huff::auto) models: Vec<Model>,
}

pub(in crate::huff::auto) struct GridSearch<'a> {
    pub(in crate::huff::auto) block: &'a [u8],
    pub(in crate::huff::auto) runs: &'a [Run],
    pub(in crate::huff::auto) effort: &'a GridEffort,
}

impl GridSearch<'_> {
    /// The regions in order.
    pub(in crate::huff::auto) fn regions(&self) -> Vec<Region> {
        let (mut regions, mut rest) = (Vec::new(), Vec::new());
        rest.push(0..self.block.len());
        while let Some(range) = rest.pop() {
            if range.len() < self.effort.min_len {
                continue;
            }
            let Some((layout, mut tried, centre)) = self.seed_and_extend(&range) else { continue };
            if tried.len() >= self.effort.min_len {
                regions.extend(self.plan(layout, &mut tried, centre));
            }
            rest.extend([range.start..tried.start, tried.end..range.end]);
        }
        regions.sort_by_key(|region| region.range.start);
        regions
    }

    fn runs_in(&self, range: &Range<usize>) -> Vec<Run> {
        self.runs.iter().filter_map(|run| run.clip(range)).collect()
    }

    /// The bits that `range` takes under the methods of its runs.
    fn usual_cost(&self, range: &Range<usize>) -> f64 {
        8.0 * self.runs_in(range).iter().map(Run::likely_size).sum::<usize>() as f64
    }

    /// Returns the layout of the costliest run in `range`, how far that holds, and the run's middle.
    fn seed_and_extend(&self, range: &Range<usize>) -> Option<(Layout, Range<usize>, usize)> {
        let (block, runs) = (self.block, self.runs_in(range));
        let seeds = runs.iter().enumerate().filter(|(_, run)| {
            run.range.len() >= MIN_RUN && (self.effort.tries_dense || run.may_be_grid(block))
        });
        let (index, seed) = seeds.max_by_key(|(_, run)| run.likely_size())?;
        let (layout, _) = Layout::find(block, seed.range.start, seed.range.end, seed.record_size());
        let is_foreign = |run: &Run| {
            let Range { start, end } = run.range;
            let is_worse = |cost: f64| {
                cost > 8.0 * run.likely_size() as f64 / run.range.len() as f64
                    && cost > 0.2 + 1.1 * Layout::find(block, start, end, run.record_size()).1
            };
            end - start >= MIN_RUN && is_worse(layout.cost(block, start, end))
        };
        let start = runs[..index]
            .iter()
            .rfind(|run| is_foreign(run))
            .map_or(range.start, |run| run.range.end);
        let end = runs[index + 1..]
            .iter()
            .find(|run| is_foreign(run))
            .map_or(range.end, |run| run.range.start);
        Some((layout, start..end, seed.range.start.midpoint(seed.range.end)))
    }

    /// The plan for `range`, unless the methods of its runs look better. It narrows `range` to the
    /// part around `centre` that has one shape.
    fn plan(&self, layout: Layout, range: &mut Range<usize>, centre: usize) -> Option<Region> {
        let (effort, width) = (self.effort, layout.number.width);
        let (mut words, first) = layout.values(self.block, range.start, range.end);
        let sample = layout::sorted_sample(words);
        words.hole = layout::find_hole(layout.number, &sample);
        let signal = Geometry { channels: layout.channels, strides: Vec::new() };
        let near_cost = |values: Values<'_>| signal.price(values, 0..values.len(), effort, true).1;
        let usual = self.usual_cost(range) / words.len() as f64;
        // Records of many unlike fields are slow to fit, and the steps of a table suit them. Where
        // those steps leave a small part of what plain differences do, ranks seldom add anything.
        let plain = layout.cost(self.block, range.start, range.end) * width as f64;
        let has_many_fields = layout.channels > 4 && plain > effort.hope.midpoint(1.0) * usual;
        if has_many_fields || plain > 2.5 * effort.hope * effort.hope * usual {
            return None;
        }
        let mut cost = near_cost(words);

        let mut dictionary = ranks::of_values(words, &sample);
        dictionary.take_if(|dictionary| {
            let ranked =
                near_cost(ranks::values(dictionary, words)) + ranks::cost(dictionary, words);
            let is_better = ranked < 0.97 * cost;
            cost = if is_better { ranked } else { cost };
            !is_better
        });
        if let Some(dictionary) = ranks::of_differences(words, cost.min(usual)) {
            return Some(Region {
                range: first..first + words.data.len(),
                dictionary: Some(dictionary),
                models: Vec::new(),
            });
        }
        if cost > effort.hope * usual {
            return None;
        }

        let mut values = dictionary.as_ref().map_or(words, |it| ranks::values(it, words));
        let centre = (centre - first) / width;
        let geometry = Geometry::find(values, centre, layout.channels, effort);
        let kept = geometry.extent(values, centre);
        let whole = first + kept.start * width..first + kept.end * width;
        *range = if kept.start > 0 { whole.start } else { range.start }
            ..if kept.end < values.len() { whole.end } else { range.end };
        // The format allows a dictionary no more values than words.
        if dictionary.as_ref().is_some_and(|it| it.len() > kept.len()) {
            return None;
        }
        let part = kept.start * values.number.width..kept.end * values.number.width;
        values.data = &values.data[part.clone()];
        let (taps, cost) = geometry.price(values, 0..values.len(), effort, false);
        if cost * values.len() as f64 > effort.trial * self.usual_cost(&whole) {
            return None;
        }
        let models = geometry.fit_all(values, &taps, effort);
        if let Some(Dictionary { ranks, .. }) = &mut dictionary {
            ranks.truncate(part.end);
            ranks.drain(..part.start);
        }
        Some(Region { range: whole, dictionary, models })
    }
}
