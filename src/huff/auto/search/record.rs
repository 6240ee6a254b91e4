//! Finds the size of a record, and the offset of the first.
//!
//! Bytes that are one record apart are equal more often than others. That autocorrelation suggests
//! a few sizes, and the cost of each is estimated on a sample.

use std::cmp::Reverse;
use std::ops::Range;

use super::fields::{self, Selection};
use super::sample::{self, ROWS, STRETCH};
use crate::huff::auto::format::{MAX_RECORD, MAX_TABLE};
use crate::huff::auto::steps::differences::Carry;
use crate::huff::auto::table::{Pool, Table};
use crate::huff::auto::transpose;
use crate::huff::auto::vector::{Shuffles, with_shuffles};
use crate::huff::entropy::sample::{BIT, runs};

/// The autocorrelation is measured on this many pieces of this many bytes.
const PIECES: usize = 4;
const PIECE: usize = 2048;
/// A record size is tried only if the data holds this many records.
const MIN_ROWS: usize = 8;
/// The most bytes in a sample. Long records get fewer rows, but at least two stretches.
const SAMPLE_BYTES: usize = 32 << 10;
/// The budget grows by one column for this many bytes of the block.
const BYTES_A_COLUMN: usize = 2048;
const MULTIPLES: usize = 8;
const WIDEST_WORD: usize = 8;
/// How many columns of a record the change-point detection watches.
const WATCHED: usize = 8;

/// Records of `width` bytes, the first of which starts at `phase`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::huff::auto) struct Shape {
    pub(in crate::huff::auto) width: usize,
    pub(in crate::huff::auto) phase: usize,
}

pub(super) struct RecordEstimate {
    pub(super) shape: Shape,
    /// The estimated cost of a byte.
    pub(super) cost: u32,
    /// The same with no step applied.
    pub(super) raw_cost: u32,
    /// The offsets in a record of the most regular bytes.
    pub(super) regular: Vec<usize>,
}

/// Finds the records of a block's runs in turn.
pub(super) struct RecordFinder {
    given: Option<usize>,
    /// The candidate sizes of the last run, and the one that was chosen.
    last: (Vec<usize>, usize),
    /// How many more columns of long records may be estimated. It bounds the time of the search.
    budget: usize,
}

impl RecordFinder {
    pub(super) fn new(given: Option<usize>) -> Self {
        Self { given, last: Default::default(), budget: MAX_RECORD }
    }

    /// Adds to the budget for `len` more bytes of the block.
    pub(super) fn advance(&mut self, len: usize) {
        self.budget += len / BYTES_A_COLUMN;
    }

    /// Finds the best shape for `data`, which is part of a run of about `len` bytes.
    pub(super) fn find(&mut self, data: &[u8], len: usize, pool: &mut Pool) -> RecordEstimate {
        let scores = if self.given.is_none() { equal_bytes(data) } else { Vec::new() };
        let likely = self.given.map_or_else(|| likely_widths(&scores), |width| vec![width]);
        let mut best = None::<RecordEstimate>;
        for &width in likely.iter().filter(|&&width| data.len() / width >= 3) {
            // Short records are quick to estimate, and one sample may mislead.
            if width > 2 * WIDEST_WORD && self.given.is_none() {
                // If the candidates are those of the last run, only its choice is estimated again.
                if width > self.budget || (likely == self.last.0 && width != self.last.1) {
                    continue;
                }
                self.budget -= width;
            }
            let found = price(data, len, width, pool);
            // Estimates are noisy, so a size with no better autocorrelation needs a large gain.
            let margin = |best: &RecordEstimate| match width {
                _ if scores.get(width) <= scores.get(best.shape.width) => found.cost / 4 + BIT / 64,
                ..=WIDEST_WORD => found.cost / 64 + BIT / 64,
                _ => 0,
            };
            // Where headers shift the records, a sample misses steps that each segment would find.
            // So a multiple of the best size wins outright if its autocorrelation is far higher.
            let is_plain = |best: &RecordEstimate| {
                width == 2 * best.shape.width
                    && scores
                        .get(width)
                        .is_some_and(|&score| score > 8 * scores[best.shape.width] + 1024)
            };
            if best
                .as_ref()
                .is_none_or(|best| found.cost + margin(best) < best.cost || is_plain(best))
            {
                best = Some(found);
            }
        }
        let (shape, cost, regular) = (Shape { width: 1, phase: 0 }, 8 * BIT, Vec::new());
        let best = best.unwrap_or(RecordEstimate { shape, cost, raw_cost: cost, regular });
        self.last = (likely, best.shape.width);
        best
    }
}

fn likely_widths(scores: &[u32]) -> Vec<usize> {
    let floor = *scores.to_vec().select_nth_unstable(scores.len() / 8).1;
    // A size gets the mean score of its first few multiples, and a margin of three standard errors.
    let score_of = |width: usize| {
        let multiples = scores.iter().step_by(width).skip(1).take(MULTIPLES);
        let (count, sum) = multiples.fold((0, 0), |(count, sum), score| (count + 1, sum + score));
        ((sum / count).saturating_sub(floor), 3 * sum.isqrt() / count)
    };
    let means = Vec::from_iter(
        (0..scores.len()).map(|width| if width > 0 { score_of(width) } else { (0, 0) }),
    );
    let lower_bound = |width: usize| means[width].0.saturating_sub(means[width].1);
    let Some(best) = (1..scores.len()).max_by_key(|&width| (lower_bound(width), Reverse(width)))
    else {
        return vec![1];
    };
    let smallest = |percent: u32| {
        let is_near = |width: usize| 100 * means[width].0 >= percent * lower_bound(best);
        (1..best).find(|&width| best % width == 0 && is_near(width)).unwrap_or(best)
    };
    let (rough, close) = (smallest(60), smallest(90));
    // The rows of an image score slightly above its pixels, and are slow to estimate. So a multiple
    // of the size is tried only if it is clearly better.
    let stands_out = best <= 256 && lower_bound(best) > means[close].0 + means[close].1;
    let mut widths = vec![rough, close, if stands_out { best } else { close }];
    // A very long period usually comes from audio or lines of text, so it needs a far higher score.
    let of_words = means.iter().take(WIDEST_WORD + 1).map(|it| it.0).max().unwrap_or(0);
    widths.retain(|&width| width <= 256 || lower_bound(width) > 2 * of_words + 64);
    // In smooth or sparse data, neighbouring bytes are alike at any distance, which hides the word
    // size. So the usual word sizes are tried as well.
    widths.extend([2, 4].into_iter().filter(|&width| rough <= width || rough > WIDEST_WORD));
    widths.extend((rough > WIDEST_WORD && rough % WIDEST_WORD == 0).then_some(WIDEST_WORD));
    widths.sort_unstable();
    widths.dedup();
    widths
}

/// Returns the autocorrelation: for each distance from 0, how many bytes of a sample equal the byte
/// that far ahead.
fn equal_bytes(data: &[u8]) -> Vec<u32> {
    let reach = MAX_RECORD.min(data.len() / MIN_ROWS);
    let piece = PIECE.min((data.len() - reach) / PIECES) / 32 * 32;
    let mut scores = vec![0; reach + 1];
    for start in runs(data.len() - reach, PIECES, piece, 1) {
        let bytes = &data[start..start + piece];
        with_shuffles!(|shuffles| for (distance, score) in scores.iter_mut().enumerate() {
            *score += shuffles.count_equal(bytes, &data[start + distance..][..piece]);
        });
    }
    scores
}

/// Estimates the cost of records of `width` bytes from a sample of `data`.
fn price(data: &[u8], len: usize, width: usize, pool: &mut Pool) -> RecordEstimate {
    let rows = (len.min(MAX_TABLE) / width).min(16_000);
    // Each row includes the start of the next record, so that every word is whole at any phase.
    let overlap = if width == 1 { 0 } else { width.min(WIDEST_WORD) };
    let selection = select_with(data, width, overlap, rows, pool);
    let phase = phase_of(&selection) % width;
    // The overlap repeats some columns, and each is counted only once.
    let first = phase.min(overlap);
    let columns = || (first..first + width).map(|index| (index, selection.columns[index]));
    let is_within = |columns: &Range<usize>| columns.start >= first && columns.end <= first + width;
    let saved: u32 = selection
        .fields
        .iter()
        .filter(|(it, _)| is_within(&it.columns))
        .map(|(_, gain)| gain)
        .sum();
    let cost = (columns().map(|(_, it)| it.cost).sum::<u32>() - saved) / width as u32;
    // Taking the best of several predictors overfits a small sample, so that gets a penalty.
    let cost = cost + cost * (ROWS / sampled_rows(width) - 1) as u32 / 128;
    // Without a mask, a column that is nearly all one byte costs much more than its entropy.
    let unmasked = |raw_cost: u32| if raw_cost < BIT { raw_cost + raw_cost / 2 } else { raw_cost };
    let raw_cost = columns().map(|(_, it)| unmasked(it.raw_cost)).sum::<u32>() / width as u32;
    let mut regular = Vec::from_iter(columns().filter(|(_, it)| it.cost < 7 * BIT));
    // Columns that cost about a bit are the best at showing whether records are still aligned.
    regular.sort_by_key(|(_, it)| it.cost.abs_diff(BIT));
    let regular = regular.iter().take(WATCHED).map(|(index, _)| (index + width - phase) % width);
    RecordEstimate { shape: Shape { width, phase }, cost, raw_cost, regular: regular.collect() }
}

fn sampled_rows(width: usize) -> usize {
    (SAMPLE_BYTES / width / STRETCH * STRETCH).clamp(2 * STRETCH, ROWS)
}

/// Chooses the fields for rows that each have a record and `overlap` bytes of the next.
fn select_with(
    data: &[u8],
    width: usize,
    overlap: usize,
    rows: usize,
    pool: &mut Pool,
) -> Selection {
    let (present, wide) = ((data.len() - overlap) / width, width + overlap);
    let wanted = sampled_rows(width).min(present);
    let (mut records, mut table) = (pool.take(wanted * wide), pool.take(wanted * wide));
    let chosen = sample::stretches(present, wanted).flat_map(|(start, len)| start..start + len);
    for (record, row) in records.chunks_exact_mut(wide).zip(chosen) {
        record.copy_from_slice(&data[row * width..][..wide]);
    }
    transpose::split(&records, wide, &mut table);
    let selection = fields::select(Table::new(&table, wide), width, rows, pool);
    pool.give(table);
    pool.give(records);
    selection
}

/// Returns a column at a word boundary: the start of the best field, or else one that no carry
/// crosses.
fn phase_of(Selection { fields, columns }: &Selection) -> usize {
    let best =
        fields.iter().min_by_key(|(_, gain)| Reverse(*gain)).map(|(field, _)| field.columns.start);
    let carry = |index: usize| columns[index].predictor.carry;
    let is_word_start =
        |&index: &usize| carry(index) != Carry::FromPrevious && carry(index - 1) != Carry::FromNext;
    // The start of the data is tried first, since it is usually the start of a record.
    let first = columns.len() - (columns.len() / 2).min(WIDEST_WORD);
    best.or_else(|| (first..columns.len()).chain(1..first).find(is_word_start)).unwrap_or(0)
}
