//! Splits a block into runs of uniform data, and estimates each run's size under each method.

use std::ops::Range;

use super::change::{self, CHUNK, THRESHOLD};
use super::record::{RecordEstimate, RecordFinder, Shape};
use super::repeats::Repeats;
use crate::bits::BitWriter;
use crate::huff::auto::level::Effort;
use crate::huff::auto::table::Pool;
use crate::huff::auto::zstd::Compressor;
use crate::huff::entropy::sample::{self, BIT, Counts};
use crate::huff::planes;

/// The first search for a record size looks at no more than this much of a run.
const WINDOW: usize = 256 << 10;
/// zstd and planes are tried on this many pieces of a run, of up to this size.
const PIECES: usize = 4;
const PIECE: usize = 6 << 10;
/// The pieces start at multiples of this, which every word size of planes divides.
const UNIT: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::huff::auto) enum Method {
    Zstd,
    Planes,
    Records(Shape),
}

/// The estimated size in bytes under one method.
#[derive(Clone, Copy)]
struct Estimate {
    method: Method,
    likely: usize,
    /// The smallest plausible size.
    least: usize,
}

/// Part of a block.
#[derive(Clone)]
pub(in crate::huff::auto) struct Run {
    pub(in crate::huff::auto) range: Range<usize>,
    /// The quickest method comes first.
    estimates: [Estimate; 3],
    repeated: usize,
    /// Whether no difference makes its bytes cheaper, as in weights.
    is_dense: bool,
}

impl Run {
    pub(in crate::huff::auto) fn best_method(&self) -> Method {
        let best = self.estimates.iter().min_by_key(|estimate| estimate.likely);
        best.expect("there are three").method
    }

    pub(super) fn likely_size(&self) -> usize {
        self.estimates.iter().map(|estimate| estimate.likely).min().expect("there are three")
    }

    /// The smallest size that any of its methods might give.
    pub(in crate::huff::auto) fn least_size(&self) -> usize {
        self.estimates.iter().map(|estimate| estimate.least).min().expect("there are three")
    }

    pub(super) fn record_size(&self) -> usize {
        match self.estimates[1].method {
            Method::Records(shape) => shape.width,
            _ => unreachable!("the second estimate is that of records"),
        }
    }

    /// Whether it is worth a search for grids. Dense data is only if its wide words repeat.
    pub(super) fn may_be_grid(&self, block: &[u8]) -> bool {
        let has_repeats = || {
            let data = &block[self.range.clone()];
            let mut words = Vec::from_iter(
                sample::runs(data.len(), 256, 8, 8).map(|at| &data[at..at + self.record_size()]),
            );
            words.sort_unstable();
            words.dedup();
            words.len() < 254
        };
        !self.is_dense || matches!(self.record_size(), 4 | 8) && has_repeats()
    }

    /// Its part within `range`, with a share of its estimates.
    pub(in crate::huff::auto) fn clip(&self, range: &Range<usize>) -> Option<Self> {
        let range = self.range.start.max(range.start)..self.range.end.min(range.end);
        let share =
            |size: usize| (size as u128 * range.len() as u128 / self.range.len() as u128) as usize;
        let estimates = self.estimates.map(|Estimate { mut method, likely, least }| {
            if let Method::Records(Shape { width, phase }) = &mut method {
                *phase = (*phase + *width - (range.start - self.range.start) % *width) % *width;
            }
            Estimate { method, likely: share(likely), least: share(least) }
        });
        let repeated = share(self.repeated);
        (!range.is_empty()).then_some(Self { range, estimates, repeated, ..*self })
    }

    /// The other methods, each with the least size that it might give.
    pub(in crate::huff::auto) fn other_methods(&self) -> impl Iterator<Item = (Method, usize)> {
        let others = self.estimates.iter().filter(|estimate| estimate.method != self.best_method());
        others.map(|estimate| (estimate.method, estimate.least))
    }

    pub(in crate::huff::auto) fn has_far_repeats(&self) -> bool {
        self.repeated > self.range.len() / 32
    }

    /// Appends the run that follows if it is coded in the same way, and returns whether it did.
    fn merge(&mut self, next: &Self) -> bool {
        let is_alike = match (self.best_method(), next.best_method()) {
            (Method::Records(ours), Method::Records(theirs)) => {
                ours.width == theirs.width
                    && (self.range.len() + theirs.phase) % ours.width == ours.phase
            }
            (ours, theirs) => ours == theirs,
        };
        if is_alike {
            self.range.end = next.range.end;
            for (ours, theirs) in self.estimates.iter_mut().zip(next.estimates) {
                ours.likely = ours.likely.saturating_add(theirs.likely);
                ours.least = ours.least.saturating_add(theirs.least);
            }
            self.repeated += next.repeated;
            self.is_dense &= next.is_dense;
        }
        is_alike
    }
}

#[derive(Default)]
pub(in crate::huff::auto) struct Search {
    repeats: Repeats,
    sample: Vec<u8>,
    compressed: BitWriter,
    pool: Pool,
    planes: planes::SegmentEncoder,
}

impl Search {
    pub(in crate::huff::auto) fn runs(
        &mut self,
        data: &[u8],
        record_size: Option<usize>,
        effort: &Effort,
        zstd: &mut Compressor,
    ) -> Vec<Run> {
        self.repeats.scan(data, effort.max_skip);
        let (mut runs, mut at, mut threshold) = (Vec::<Run>::new(), 0, THRESHOLD);
        let mut finder = RecordFinder::new(record_size);
        while let rest @ [_, ..] = &data[at..] {
            let window = change::steady_len(&rest[..rest.len().min(WINDOW)], None, threshold, 0);
            let mut find = |end: usize, len: usize| {
                // The first chunk is skipped: it may hold a header, or the end of the previous
                // data.
                let skipped = if end >= 2 * CHUNK { CHUNK.min(end / 4) } else { 0 };
                let mut found = finder.find(&rest[skipped..end], len, &mut self.pool);
                found.shape.phase = (found.shape.phase + skipped) % found.shape.width;
                found
            };
            let mut found = find(window, if window == WINDOW { rest.len() } else { window });
            // Planes follow small changes by themselves.
            let max_skip = if needs_no_step(&found) { effort.max_skip } else { 0 };
            let len = change::steady_len(rest, Some(&found), threshold, max_skip);
            // The start of a run may not be typical, so a long run is sampled again as a whole.
            // That is done if the window was short, or if the records are narrow and so quick to
            // estimate.
            if len > 2 * window
                && (window < WINDOW || (found.shape.width <= 4 && !needs_no_step(&found)))
            {
                found = find(len, len);
            }
            let run =
                self.estimate(data, at..at + len, &found, record_size.is_some(), effort, zstd);
            at += len;
            finder.advance(len);
            // Each false alarm costs a search, so the threshold rises while the data drifts.
            if runs.last_mut().is_some_and(|last| last.merge(&run)) {
                threshold = (1.5 * threshold).min(4.0 * THRESHOLD);
            } else {
                threshold = (threshold / 1.5).max(THRESHOLD);
                runs.push(run);
            }
        }
        runs
    }

    fn estimate(
        &mut self,
        block: &[u8],
        range: Range<usize>,
        found: &RecordEstimate,
        is_given: bool,
        effort: &Effort,
        zstd: &mut Compressor,
    ) -> Run {
        let (data, repeated) = (&block[range.clone()], self.repeats.within(&range));
        let share =
            |part: usize, whole: usize| (data.len() as u64 * part as u64 / whole as u64) as usize;
        let without = |size: usize, repeated: usize| {
            (size as u64 * data.len().saturating_sub(repeated) as u64 / data.len() as u64) as usize
        };
        self.sample.clear();
        let piece = PIECE.min(data.len() / 4 / PIECES / UNIT * UNIT);
        if piece < PIECE / 4 {
            self.sample.extend_from_slice(data);
        } else {
            let starts = sample::runs(data.len(), PIECES, piece, UNIT);
            starts.for_each(|start| self.sample.extend_from_slice(&data[start..start + piece]));
        }

        zstd.write(&[], &self.sample, effort.zstd_level, &mut self.compressed);
        let size = share(self.compressed.drain().len(), self.sample.len());
        let unmatched =
            share(Counts::sample(&self.sample, 4096).entropy() as usize, 8 * BIT as usize);
        let (likely, least) = (without(size, repeated), without(size, 2 * repeated));
        // If zstd finds matches in a sample, it will find more in the whole run. If it finds none,
        // it is only a slower Huffman coder, and must not win a tie.
        let (likely, least) = if size < unmatched - unmatched / 64 {
            (likely + likely / 16, least * 7 / 10)
        } else {
            (likely + likely / 7, least + least / 128)
        };
        let zstd = Estimate { method: Method::Zstd, likely, least };

        let size = share(found.cost as usize, 8 * BIT as usize);
        // A sample of sparse data holds few outliers, and does not show that they cluster.
        let least = if found.cost < BIT / 2 { size / 3 } else { size - size / 8 };
        let mut records = Estimate { method: Method::Records(found.shape), likely: size, least };
        let mut planes = Estimate { method: Method::Planes, likely: usize::MAX, least: usize::MAX };
        if !is_given && self.sample.len() >= planes::MIN_SEGMENT {
            if needs_no_step(found) {
                // Planes code the same bytes faster, and also align a float's exponent with a byte.
                (planes.likely, planes.least) = (records.likely, records.least);
                (records.likely, records.least) = (usize::MAX, usize::MAX);
            } else {
                self.planes.write(&self.sample, &mut self.compressed);
                let size = share(self.compressed.drain().len(), self.sample.len());
                (planes.likely, planes.least) = (size + size / 8, size - size / 64);
            }
        }
        Run { range, estimates: [planes, records, zstd], repeated, is_dense: is_dense(found) }
    }
}

/// Whether the records are words that planes would code as well.
fn needs_no_step(found: &RecordEstimate) -> bool {
    matches!(found.shape.width, 1..=4 | 6 | 8) && is_dense(found)
}

fn is_dense(found: &RecordEstimate) -> bool {
    found.raw_cost <= found.cost + found.cost / 50
}
