//! Writes the tables in a block as segments of text.

use std::collections::HashMap;
use std::ops::Range;

use super::detect;
use super::dialect::Dialect;
use super::format::{MAX_TOKENS, NONE, PATTERN, PIECE, Pattern, index_width};
use super::predictor::{Choice, Numbers};
use super::split::Tokens;
use super::styles::Habits;
use crate::bits::BitWriter;
use crate::huff::auto::format::{TEXT, write_head};
use crate::huff::auto::words::put;
use crate::huff::entropy::sample;
use crate::huff::payload::write_varint;

/// Text is tried on this much of a table, unless that has digits in half its bytes.
const TRIAL: usize = 24 << 10;
/// How many values of a column are sampled. They repeat if fewer than [`FEW`] are distinct.
const SAMPLE: usize = 256;
const FEW: usize = 244;
/// Two counts of distinct values that are closer than this may differ by chance.
const MARGIN: usize = 12;
/// The whole search takes several times the memory of its data, so it gets only this many bytes.
const MAX_SEARCHED: usize = 256 << 10;
/// How many words are looked for earlier in their list.
const PHRASE: usize = 12;
/// A list with this many words to a byte is not worth another trial.
const CHEAP: usize = 64;

/// How much a level tries.
pub(in crate::huff::auto) struct TextEffort {
    /// The search for a column's predictor samples this many tokens, and looks this far back.
    pub(in crate::huff::auto) samples: usize,
    pub(in crate::huff::auto) reach: usize,
    /// How many predictors of a column are written in full, the last of which is none. With one,
    /// the estimate decides.
    pub(in crate::huff::auto) trials: usize,
    /// Whether each list gets the whole search of a block, which also finds grids.
    pub(in crate::huff::auto) is_thorough: bool,
}

/// What a list holds, and so which segments are worth trying on it.
#[derive(Clone, Copy)]
pub(in crate::huff::auto) enum Content {
    Strings,
    /// Records of this size, which are written as a table with no further search.
    Table(usize),
    /// Signed words of this size, which are written as a dictionary.
    FewValues(usize),
    /// Records of this size, for which every kind of segment is considered.
    Any(usize),
}

/// Appends a nested sequence of segments.
type Nested<'a> = dyn FnMut(&[u8], Content, &mut BitWriter) + 'a;

#[derive(Default)]
struct TextEncoder {
    tokens: Tokens,
    choices: Vec<Choice>,
    residuals: Vec<i64>,
    list: Vec<u8>,
}

/// Part of a block that is worth writing as text.
pub(in crate::huff::auto) struct TextRun {
    pub(in crate::huff::auto) range: Range<usize>,
    pub(super) dialect: Dialect,
}

/// Finds the tables in `data`. It leaves `payload` as it was.
pub(in crate::huff::auto) fn runs(
    data: &[u8],
    payload: &mut BitWriter,
    nested: &mut Nested<'_>,
) -> Vec<TextRun> {
    const QUICK: TextEffort = TextEffort { samples: 16, reach: 8, trials: 1, is_thorough: false };
    let gains = |run: &TextRun| {
        let sample = detect::middle(&data[run.range.clone()], TRIAL);
        if 2 * sample.iter().filter(|byte| byte.is_ascii_digit()).count() > sample.len() {
            return true;
        }
        let start = payload.byte_len();
        nested(sample, Content::Strings, payload);
        let middle = payload.byte_len();
        TextEncoder::default().write_segment(sample, run.dialect, &QUICK, payload, nested);
        let (strings, columns) = (middle - start, payload.byte_len() - middle);
        payload.truncate(start);
        columns < strings
    };
    let tables = detect::tables(data).into_iter();
    tables.map(|(range, dialect)| TextRun { range, dialect }).filter(gains).collect()
}

impl TextRun {
    /// Writes the segments for this run of `data`.
    pub(in crate::huff::auto) fn write(
        &self,
        data: &[u8],
        effort: &TextEffort,
        payload: &mut BitWriter,
        nested: &mut Nested<'_>,
    ) {
        // The buffers are not kept, so that they do not add to those of the other segments.
        let (mut encoder, mut text) = (TextEncoder::default(), &data[self.range.clone()]);
        while !text.is_empty() {
            text = &text[encoder.write_segment(text, self.dialect, effort, payload, nested)..];
        }
    }
}

impl TextEncoder {
    /// Writes as much of `text` as one segment holds, and returns its length.
    fn write_segment(
        &mut self,
        text: &[u8],
        dialect: Dialect,
        effort: &TextEffort,
        payload: &mut BitWriter,
        nested: &mut Nested<'_>,
    ) -> usize {
        let len = self.tokens.split(text, dialect);
        write_head(TEXT, &[len, self.tokens.columns.len()], payload);
        let counts = self.write_patterns(text, payload, nested);
        for (column, patterns) in counts.into_iter().enumerate() {
            self.write_indices(column, patterns, effort, payload, nested);
            self.write_values(column, effort, payload, nested);
        }
        len
    }

    /// Gives each form a pattern, and writes the counts, the patterns and their literals. Returns
    /// how many patterns each column has.
    fn write_patterns(
        &mut self,
        text: &[u8],
        payload: &mut BitWriter,
        nested: &mut Nested<'_>,
    ) -> Vec<usize> {
        let Self { tokens, choices, list: literals, .. } = self;
        let (mut patterns, mut counts) = (Vec::new(), Vec::new());
        choices.resize(tokens.forms.len(), Choice::default());
        literals.clear();
        for (number, column) in tokens.columns.iter().enumerate() {
            let forms = column.forms.iter().map(|&index| &tokens.forms[usize::from(index)]);
            let shapes = forms.clone().filter(|form| form.has_number());
            let shapes = Vec::from_iter(shapes.map(|form| (form.shape, form.count)));
            let rows = tokens.of(number);
            let habits =
                Habits::of(&shapes, distinct(rows, |&row| tokens.values[row as usize]) < FEW);
            let (first, mut indices) = (patterns.len(), HashMap::new());
            for (form, &form_index) in forms.zip(&column.forms) {
                let literal = form.literal(text);
                let (style, zeros) = habits.style(form.shape, literal);
                let pattern = Pattern { style, literal_len: literal.len() as u8, next: form.next };
                let mut add = || {
                    patterns.push(pattern.to_bytes(form.column));
                    literals.extend(literal);
                    (patterns.len() - 1 - first) as u16
                };
                // Forms without a number already differ in their literals.
                let has_number = style.kind != NONE;
                let index = if has_number {
                    *indices.entry((pattern, literal)).or_insert_with(add)
                } else {
                    add()
                };
                choices[usize::from(form_index)] =
                    Choice { index, has_number, zeros, unit: style.unit() };
            }
            counts.push(patterns.len() - first);
            write_varint(rows.len() as u64, payload);
            write_varint((patterns.len() - first) as u64, payload);
        }
        write_list(patterns.as_flattened(), Content::Table(PATTERN), payload, nested);
        write_list(literals, Content::Strings, payload, nested);
        counts
    }

    fn write_indices(
        &mut self,
        column: usize,
        patterns: usize,
        effort: &TextEffort,
        payload: &mut BitWriter,
        nested: &mut Nested<'_>,
    ) {
        let Self { tokens, choices, list, .. } = self;
        let index = |&token: &u32| choices[usize::from(tokens.form_of[token as usize])].index;
        let (indices, width) = (tokens.of(column).iter().map(index), index_width(patterns));
        list.clear();
        match width {
            0 => return,
            1 => list.extend(indices.map(|index| index as u8)),
            _ => list.extend(indices.flat_map(u16::to_le_bytes)),
        }
        const { assert!(2 * MAX_TOKENS <= PIECE) };
        write_words(list, width, false, effort, payload, nested);
    }

    fn write_values(
        &mut self,
        column: usize,
        effort: &TextEffort,
        payload: &mut BitWriter,
        nested: &mut Nested<'_>,
    ) {
        let Self { tokens, choices, residuals, list } = self;
        if !tokens.columns[column].forms.iter().any(|&form| choices[usize::from(form)].has_number) {
            return;
        }
        let numbers = Numbers { tokens, choices };
        let mut predictors = numbers.predictors(column, effort.samples, effort.reach);
        predictors.truncate(effort.trials.max(2) - 1);
        let start = payload.byte_len();
        for predictor in predictors.into_iter().map(Some).chain([None]) {
            let end = payload.byte_len();
            numbers.residuals(column, predictor, residuals);
            // Residuals may be smaller than the values, and yet have more to tell apart.
            let variety = distinct(residuals, |&it| it);
            let values = || distinct(tokens.of(column), |&it| tokens.values[it as usize]);
            if effort.trials == 1 && predictor.is_some() && values() + MARGIN < variety {
                continue;
            }
            write_varint(predictor.map_or(0, |column| column as u64 + 1), payload);
            write_residuals(residuals, variety < FEW, effort, list, payload, nested);
            keep_smaller(start, end, payload);
            if effort.trials == 1 {
                break;
            }
        }
    }
}

/// Writes the offset, the width and the list of a column's residuals.
fn write_residuals(
    residuals: &[i64],
    repeat: bool,
    effort: &TextEffort,
    list: &mut Vec<u8>,
    payload: &mut BitWriter,
    nested: &mut Nested<'_>,
) {
    fn narrow<const W: usize>(residuals: &[i64], offset: i64, list: &mut Vec<u8>) {
        list.resize(W * residuals.len(), 0);
        for (word, &residual) in list.as_chunks_mut().0.iter_mut().zip(residuals) {
            *word = put::<W, false>((residual - offset) as u64);
        }
    }

    let (low, high) =
        residuals.iter().fold((i64::MAX, i64::MIN), |(low, high), &it| (low.min(it), high.max(it)));
    // An offset that leaves more than a byte would only hide round numbers and floats from the
    // steps.
    let has_offset = high.abs_diff(low) < 256 && low.unsigned_abs() < 1 << 61;
    let offset = if has_offset { low + (high - low + 1) / 2 } else { 0 };
    let fits = |&width: &usize| {
        [low - offset, high - offset].iter().all(|it| matches!(it >> (8 * width - 1), 0 | -1))
    };
    let width =
        if has_offset && low == high { 0 } else { [1, 2, 4].into_iter().find(fits).unwrap_or(8) };
    write_varint((offset << 1 ^ offset >> 63) as u64, payload);
    payload.extend(&[width as u8]);
    // A piece at a time, so that the list stays small.
    for piece in residuals.chunks(PIECE / width.max(1)) {
        match width {
            0 => return,
            1 => narrow::<1>(piece, offset, list),
            2 => narrow::<2>(piece, offset, list),
            4 => narrow::<4>(piece, offset, list),
            _ => narrow::<8>(piece, offset, list),
        }
        write_words(list, width, repeat, effort, payload, nested);
    }
}

/// Writes at most a [`PIECE`] of words in each way that may suit them, and keeps the smallest.
fn write_words(
    words: &[u8],
    width: usize,
    repeat: bool,
    effort: &TextEffort,
    payload: &mut BitWriter,
    nested: &mut Nested<'_>,
) {
    let start = payload.byte_len();
    if effort.is_thorough {
        // Sequences that share no codes can be joined.
        words.chunks(MAX_SEARCHED).for_each(|part| nested(part, Content::Any(width), payload));
    } else {
        nested(words, Content::Table(width), payload);
    }
    let others =
        [(Content::FewValues(width), repeat && width > 1), (Content::Strings, recur(words, width))];
    for (content, may_pay) in others {
        let end = payload.byte_len();
        if may_pay && end - start > words.len() / width / CHEAP {
            nested(words, content, payload);
            keep_smaller(start, end, payload);
        }
    }
}

/// Whether a few late words also came earlier in the same order, as in a column that cycles.
fn recur(words: &[u8], width: usize) -> bool {
    let (before, late) = words.split_at(words.len() / width * 7 / 8 * width);
    late.get(..PHRASE * width).is_some_and(|phrase| memchr::memmem::find(before, phrase).is_some())
}

/// Of the trial that starts at `second` and the best before it, if any, removes the larger.
fn keep_smaller(first: usize, second: usize, payload: &mut BitWriter) {
    if first == second || payload.byte_len() - second < second - first {
        payload.remove(first..second);
    } else {
        payload.truncate(second);
    }
}

fn write_list(list: &[u8], content: Content, payload: &mut BitWriter, nested: &mut Nested<'_>) {
    list.chunks(PIECE).for_each(|piece| nested(piece, content, payload));
}

/// How many distinct values a sample of `items` has. Too few items count as all distinct.
fn distinct<T>(items: &[T], value: impl Fn(&T) -> i64) -> usize {
    if items.len() < SAMPLE {
        return SAMPLE;
    }
    let places = sample::runs(items.len(), SAMPLE, 1, 1);
    let mut values = Vec::from_iter(places.map(|at| value(&items[at])));
    values.sort_unstable();
    values.dedup();
    values.len()
}
