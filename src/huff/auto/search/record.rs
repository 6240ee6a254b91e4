//! Finds the size of a record, and where one starts.
//!
//! Bytes a record apart are equal more often than others. That names a few sizes, and each is priced on
//! a sample.

use std::cmp::Reverse;
use std::ops::Range;

use super::fields::{self, Plan};
use super::sample::{self, ROWS, STRETCH};
use crate::huff::auto::differences::Carry;
use crate::huff::auto::format::{MAX_RECORD, MAX_TABLE};
use crate::huff::auto::table::{Pool, Table};
use crate::huff::auto::transpose;
use crate::huff::auto::vector::{Shuffles, with_shuffles};
use crate::huff::entropy::sample::{BIT, runs};

/// How many pieces of how many bytes are compared with those at each distance.
const PIECES: usize = 4;
const PIECE: usize = 2048;
/// A record size is tried only if there are this many records.
const MIN_ROWS: usize = 8;
/// Long records are sampled in fewer rows, down to two stretches.
const SAMPLE_BYTES: usize = 32 << 10;
/// Each so many bytes of a block pay for pricing one more column.
const BYTES_A_COLUMN: usize = 2048;
const MULTIPLES: usize = 8;
const WIDEST_WORD: usize = 8;
/// How many columns are watched for a change.
const WATCHED: usize = 8;

/// Records of `width` bytes, the first of which starts at `phase`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::huff::auto) struct Shape {
    pub(in crate::huff::auto) width: usize,
    pub(in crate::huff::auto) phase: usize,
}

pub(super) struct Found {
    pub(super) shape: Shape,
    /// What a byte costs.
    pub(super) cost: u32,
    /// What it costs without any step.
    pub(super) plain: u32,
    /// The offsets in a record of the most regular bytes.
    pub(super) regular: Vec<usize>,
}

/// Finds the records of a block's runs in turn.
pub(super) struct Finder {
    given: Option<usize>,
    /// The sizes that the last run suggested, and the one that it got.
    last: (Vec<usize>, usize),
    /// How many more columns of long records may be priced, which bounds the time.
    budget: usize,
}

impl Finder {
    pub(super) fn new(given: Option<usize>) -> Self {
        Self { given, last: Default::default(), budget: MAX_RECORD }
    }

    /// Notes that `len` more bytes are done.
    pub(super) fn advance(&mut self, len: usize) {
        self.budget += len / BYTES_A_COLUMN;
    }

    /// Finds the best shape for `data`, which is part of a run of about `len` bytes.
    pub(super) fn find(&mut self, data: &[u8], len: usize, pool: &mut Pool) -> Found {
        let scores = if self.given.is_none() { equal_bytes(data) } else { Vec::new() };
        let likely = self.given.map_or_else(|| likely_widths(&scores), |width| vec![width]);
        let mut best = None::<Found>;
        for &width in likely.iter().filter(|&&width| data.len() / width >= 3) {
            if width > WIDEST_WORD && self.given.is_none() {
                // The same suggestions get the same answer.
                if width > self.budget || (likely == self.last.0 && width != self.last.1) {
                    continue;
                }
                self.budget -= width;
            }
            let found = price(data, len, width, pool);
            // Samples differ by luck, so a size whose bytes agree no more often must gain plainly.
            let margin = |best: &Found| match width {
                _ if scores.get(width) <= scores.get(best.shape.width) => found.cost / 4 + BIT / 64,
                ..=WIDEST_WORD => found.cost / 64 + BIT / 64,
                _ => 0,
            };
            if best.as_ref().is_none_or(|best| found.cost + margin(best) < best.cost) {
                best = Some(found);
            }
        }
        let (shape, cost, regular) = (Shape { width: 1, phase: 0 }, 8 * BIT, Vec::new());
        let best = best.unwrap_or(Found { shape, cost, plain: cost, regular });
        self.last = (likely, best.shape.width);
        best
    }
}

fn likely_widths(scores: &[u32]) -> Vec<usize> {
    let floor = *scores.to_vec().select_nth_unstable(scores.len() / 8).1;
    // A size is judged by its first few multiples, less what luck could have added to them.
    let judge = |width: usize| {
        let multiples = scores.iter().step_by(width).skip(1).take(MULTIPLES);
        let (count, sum) = multiples.fold((0, 0), |(count, sum), score| (count + 1, sum + score));
        ((sum / count).saturating_sub(floor), 3 * sum.isqrt() / count)
    };
    let judged = Vec::from_iter(
        (0..scores.len()).map(|width| if width > 0 { judge(width) } else { (0, 0) }),
    );
    let sure = |width: usize| judged[width].0.saturating_sub(judged[width].1);
    let Some(best) = (1..scores.len()).max_by_key(|&width| (sure(width), Reverse(width))) else {
        return vec![1];
    };
    let smallest = |percent: u32| {
        let is_near = |width: usize| 100 * judged[width].0 >= percent * sure(best);
        (1..best).find(|&width| best % width == 0 && is_near(width)).unwrap_or(best)
    };
    let (rough, close) = (smallest(60), smallest(90));
    // The rows of a picture score a little above its pixels, and take long to price.
    let stands_out = best <= 256 && sure(best) > judged[close].0 + judged[close].1;
    let mut widths = vec![rough, close, if stands_out { best } else { close }];
    // A very long period is most often that of a tune or of lines of text, unless it is plain to see.
    let of_words = judged.iter().take(WIDEST_WORD + 1).map(|it| it.0).max().unwrap_or(0);
    widths.retain(|&width| width <= 256 || sure(width) > 2 * of_words + 64);
    // Words that are smooth or mostly zero are much like their neighbours, which hides their size.
    widths.extend([2, 4].into_iter().filter(|&width| rough <= width || rough > WIDEST_WORD));
    widths.extend((rough > WIDEST_WORD && rough % WIDEST_WORD == 0).then_some(WIDEST_WORD));
    widths.sort_unstable();
    widths.dedup();
    widths
}

/// For each distance from 0, how many bytes of a sample equal the one that far on.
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

/// Prices records of `width` bytes on a sample of `data`.
fn price(data: &[u8], len: usize, width: usize, pool: &mut Pool) -> Found {
    let rows = (len.min(MAX_TABLE) / width).min(16_000);
    // With the start of the next record beside it, a word shows whole wherever a record is cut.
    let overlap = if width == 1 { 0 } else { width.min(WIDEST_WORD) };
    let plan = plan_with(data, width, overlap, rows, pool);
    let phase = phase_of(&plan) % width;
    // The columns of one record, from either copy.
    let first = phase.min(overlap);
    let columns = || (first..first + width).map(|index| (index, plan.columns[index]));
    let is_within = |columns: &Range<usize>| columns.start >= first && columns.end <= first + width;
    let saved: u32 =
        plan.fields.iter().filter(|(it, _)| is_within(&it.columns)).map(|(_, gain)| gain).sum();
    let cost = (columns().map(|(_, it)| it.cost).sum::<u32>() - saved) / width as u32;
    // The best of several predictors flatters a small sample.
    let cost = cost + cost * (ROWS / sampled_rows(width) - 1) as u32 / 128;
    // Without a mask, a column that is nearly all one byte costs much more than its entropy.
    let unmasked = |plain: u32| if plain < BIT { plain + plain / 2 } else { plain };
    let plain = columns().map(|(_, it)| unmasked(it.plain)).sum::<u32>() / width as u32;
    let mut regular = Vec::from_iter(columns().filter(|(_, it)| it.cost < 7 * BIT));
    // Those that are not quite constant tell one place in a record from another best.
    regular.sort_by_key(|(_, it)| it.cost.abs_diff(BIT));
    let regular = regular.iter().take(WATCHED).map(|(index, _)| (index + width - phase) % width);
    Found { shape: Shape { width, phase }, cost, plain, regular: regular.collect() }
}

fn sampled_rows(width: usize) -> usize {
    (SAMPLE_BYTES / width / STRETCH * STRETCH).clamp(2 * STRETCH, ROWS)
}

/// Plans for records that each take in `overlap` bytes of the next.
fn plan_with(data: &[u8], width: usize, overlap: usize, rows: usize, pool: &mut Pool) -> Plan {
    let (present, wide) = ((data.len() - overlap) / width, width + overlap);
    let wanted = sampled_rows(width).min(present);
    let (mut records, mut table) = (pool.take(wanted * wide), pool.take(wanted * wide));
    let chosen = sample::stretches(present, wanted).flat_map(|(start, len)| start..start + len);
    for (record, row) in records.chunks_exact_mut(wide).zip(chosen) {
        record.copy_from_slice(&data[row * width..][..wide]);
    }
    transpose::split(&records, wide, &mut table);
    let plan = fields::plan(Table::new(&table, wide), width, rows, pool);
    pool.give(table);
    pool.give(records);
    plan
}

/// A column at which no word is cut: the start of the best field, or else one that no carry crosses.
fn phase_of(Plan { fields, columns }: &Plan) -> usize {
    let best =
        fields.iter().min_by_key(|(_, gain)| Reverse(*gain)).map(|(field, _)| field.columns.start);
    let carry = |index: usize| columns[index].predictor.carry;
    let is_word_start =
        |&index: &usize| carry(index) != Carry::FromPrevious && carry(index - 1) != Carry::FromNext;
    // The edge of the data is tried first, as it is most often that of a record.
    let first = columns.len() - (columns.len() / 2).min(WIDEST_WORD);
    best.or_else(|| (first..columns.len()).chain(1..first).find(is_word_start)).unwrap_or(0)
}
