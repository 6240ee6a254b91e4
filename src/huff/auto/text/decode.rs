//! Decodes a segment of text.
//!
//! All lists are decoded and checked first. The loop that prints then follows the patterns from
//! column to column, and can fail only where a column or the text ends too soon. It prints straight
//! into the output while a whole [`Room`] is left there.

use super::format::{
    DECIMAL, GROUPED, MAX_COLUMNS, MAX_COUNT, MAX_PATTERNS, MAX_TOKENS, NONE, PATTERN, PIECE,
    Pattern, SINGLE, index_width, rescale,
};
use super::print::{self, ROOM, Room};
use crate::huff::auto::format::read_within;
use crate::huff::auto::words::{get, signed};
use crate::huff::payload::{Fields, PayloadError};

/// Fills its second argument from a nested sequence of segments.
type Nested<'a> = dyn FnMut(&mut Fields<'_>, &mut [u8]) -> Result<(), PayloadError> + 'a;

/// A literal of up to this length is copied by one load and one store.
const SHORT_LITERAL: usize = 16;

#[derive(Clone, Copy, Default)]
struct Column {
    /// Its next token and the end of its tokens, in `indices`.
    token: u32,
    end: u32,
    /// Its next residual.
    residual: u32,
    predictor: Option<u16>,
    last: i64,
    last_unit: i8,
}

#[derive(Default)]
pub(in crate::huff::auto) struct TextDecoder {
    columns: Vec<Column>,
    /// Each pattern, and where its literal starts.
    patterns: Vec<(Pattern, u32)>,
    literals: Vec<u8>,
    /// The pattern of each token, column by column.
    indices: Vec<u16>,
    residuals: Vec<i64>,
    list: Vec<u8>,
}

impl TextDecoder {
    /// Fills `text`, and returns how many columns a listing should give.
    pub(in crate::huff::auto) fn read(
        &mut self,
        fields: &mut Fields<'_>,
        text: &mut [u8],
        nested: &mut Nested<'_>,
    ) -> Result<usize, PayloadError> {
        let counts = read_counts(fields, text.len())?;
        self.read_patterns(fields, &counts, text.len(), nested)?;
        self.columns.clear();
        self.indices.clear();
        self.residuals.clear();
        let mut first = 0;
        for &(tokens, patterns) in &counts {
            let (token, residual) = (self.indices.len() as u32, self.residuals.len() as u32);
            let numbers = self.read_indices(fields, tokens, first..first + patterns, nested)?;
            let predictor = self.read_residuals(fields, numbers, counts.len(), nested)?;
            let end = token + tokens as u32;
            self.columns.push(Column { token, end, residual, predictor, ..Column::default() });
            first += patterns;
        }
        self.print(text)?;
        // The columns that only titles and headers reach are not counted.
        let most = counts.iter().map(|count| count.0).max().unwrap_or(0);
        Ok(counts.iter().filter(|count| 8 * count.0 > most).count())
    }

    fn read_patterns(
        &mut self,
        fields: &mut Fields<'_>,
        counts: &[(usize, usize)],
        text_len: usize,
        nested: &mut Nested<'_>,
    ) -> Result<(), PayloadError> {
        let owners = (0..).zip(counts).flat_map(|(column, it)| std::iter::repeat_n(column, it.1));
        read_list(fields, PATTERN * owners.clone().count(), &mut self.list, nested)?;
        self.patterns.clear();
        let mut start = 0;
        for (&bytes, column) in self.list.as_chunks().0.iter().zip(owners) {
            let pattern @ Pattern { style, .. } = Pattern::from_bytes(bytes, column);
            if style.kind > SINGLE {
                return Err(PayloadError::Unknown("a number", style.kind));
            }
            let is_valid = style.flags < 2 * GROUPED
                && style.blanks.max(style.min_whole).max(style.scale) <= MAX_COUNT
                && style.min_decimals <= style.scale
                && usize::from(pattern.next) < counts.len();
            if !is_valid {
                return Err(PayloadError::Range("a pattern"));
            }
            self.patterns.push((pattern, start as u32));
            start += usize::from(pattern.literal_len);
        }
        if start > text_len {
            return Err(PayloadError::Range("the length of the literals"));
        }
        self.literals.reserve_exact((start + SHORT_LITERAL).saturating_sub(self.literals.len()));
        read_list(fields, start, &mut self.literals, nested)?;
        self.literals.extend([0; SHORT_LITERAL]);
        Ok(())
    }

    /// Reads which of its `patterns` each token of a column has. Returns how many have a number.
    fn read_indices(
        &mut self,
        fields: &mut Fields<'_>,
        tokens: usize,
        patterns: std::ops::Range<usize>,
        nested: &mut Nested<'_>,
    ) -> Result<usize, PayloadError> {
        let (start, width) = (self.indices.len(), index_width(patterns.len()));
        read_list(fields, tokens * width, &mut self.list, nested)?;
        match width {
            0 => self.indices.resize(start + tokens, 0),
            1 => self.indices.extend(self.list.iter().map(|&index| u16::from(index))),
            _ => self
                .indices
                .extend(self.list.as_chunks().0.iter().map(|&it| u16::from_le_bytes(it))),
        }
        let indices = &mut self.indices[start..];
        if tokens > 0 && usize::from(indices.iter().fold(0, |a, &b| a.max(b))) >= patterns.len() {
            return Err(PayloadError::Range("the index of a pattern"));
        }
        indices.iter_mut().for_each(|index| *index += patterns.start as u16);
        let has_number = |index: usize| self.patterns[index].0.style.kind != NONE;
        Ok(match patterns.clone().filter(|&index| has_number(index)).count() {
            0 => 0,
            all if all == patterns.len() => tokens,
            _ => indices.iter().filter(|&&index| has_number(index.into())).count(),
        })
    }

    /// Reads the `count` residuals of a column, and returns the column that predicts it.
    fn read_residuals(
        &mut self,
        fields: &mut Fields<'_>,
        count: usize,
        columns: usize,
        nested: &mut Nested<'_>,
    ) -> Result<Option<u16>, PayloadError> {
        fn append<const W: usize>(list: &[u8], offset: i64, residuals: &mut Vec<i64>) {
            let words = list.as_chunks().0.iter().map(|&word| signed(get::<W, false>(word), W));
            residuals.extend(words.map(|word| word.wrapping_add(offset)));
        }

        if count == 0 {
            return Ok(None);
        }
        let predictor = read_within(fields, 0..=columns, "a predictor")?.checked_sub(1);
        let zigzag = fields.varint(9)?.ok_or(PayloadError::Range("an offset"))? as i64;
        let (offset, width) = (zigzag >> 1 ^ -(zigzag & 1), usize::from(fields.byte()?));
        let append = match width {
            0 => {
                self.residuals.resize(self.residuals.len() + count, offset);
                append::<1>
            }
            1 => append::<1>,
            2 => append::<2>,
            4 => append::<4>,
            8 => append::<8>,
            _ => return Err(PayloadError::Range("the width of a column")),
        };
        for start in (0..count * width).step_by(PIECE) {
            read_list(fields, PIECE.min(count * width - start), &mut self.list, nested)?;
            append(&self.list, offset, &mut self.residuals);
        }
        Ok(predictor.map(|column| column as u16))
    }

    fn print(&mut self, mut text: &mut [u8]) -> Result<(), PayloadError> {
        const MISFIT: PayloadError = PayloadError::Range("the length of the text");
        let (mut column, mut left) = (0, self.indices.len());
        while left > 0
            && let Some(room) = text.first_chunk_mut()
        {
            let len = self.print_token(&mut column, room)?;
            (text, left) = (&mut text[len..], left - 1);
        }
        let mut room = [0; ROOM];
        for _ in 0..left {
            let len = self.print_token(&mut column, &mut room)?;
            text.split_off_mut(..len).ok_or(MISFIT)?.copy_from_slice(&room[..len]);
        }
        if text.is_empty() { Ok(()) } else { Err(MISFIT) }
    }

    /// Prints the next token of the column `at`, moves on to the next column, and returns the
    /// length.
    #[inline(always)]
    fn print_token(&mut self, at: &mut usize, room: &mut Room) -> Result<usize, PayloadError> {
        let column = &mut self.columns[*at];
        if column.token == column.end {
            return Err(PayloadError::Range("the number of a column's tokens"));
        }
        let (pattern, start) = &self.patterns[usize::from(self.indices[column.token as usize])];
        let (style, mut len) = (&pattern.style, 0);
        column.token += 1;
        if style.kind != NONE {
            let mut value = self.residuals[column.residual as usize];
            column.residual += 1;
            if let Some(predictor) = column.predictor {
                let source = &self.columns[usize::from(predictor)];
                value = value.wrapping_add(rescale(source.last, source.last_unit, style.unit()));
            }
            let column = &mut self.columns[*at];
            (column.last, column.last_unit) = (value, style.unit());
            len = usize::from(match style.kind {
                DECIMAL => print::decimal(value, *style, room),
                _ => print::single(value as u32, *style, room)
                    .ok_or(PayloadError::Range("a float"))?,
            });
        }
        let (literal, literal_len) =
            (&self.literals[*start as usize..], pattern.literal_len.into());
        room[len..][..SHORT_LITERAL].copy_from_slice(&literal[..SHORT_LITERAL]);
        if literal_len > SHORT_LITERAL {
            room[len..][..literal_len].copy_from_slice(&literal[..literal_len]);
        }
        *at = pattern.next.into();
        Ok(len + literal_len)
    }
}

/// Reads how many tokens and patterns each column has. The length of the text bounds them all.
fn read_counts(fields: &mut Fields<'_>, len: usize) -> Result<Vec<(usize, usize)>, PayloadError> {
    let (mut tokens_left, mut patterns_left) = (len.min(MAX_TOKENS), MAX_PATTERNS);
    let columns = read_within(fields, 1..=MAX_COLUMNS, "the number of columns")?;
    let counts = (0..columns).map(|_| {
        let tokens = read_within(fields, 0..=tokens_left, "the number of tokens")?;
        let allowed = tokens.min(1)..=tokens.min(patterns_left);
        let patterns = read_within(fields, allowed, "the number of patterns")?;
        (tokens_left, patterns_left) = (tokens_left - tokens, patterns_left - patterns);
        Ok((tokens, patterns))
    });
    counts.collect()
}

fn read_list(
    fields: &mut Fields<'_>,
    len: usize,
    list: &mut Vec<u8>,
    nested: &mut Nested<'_>,
) -> Result<(), PayloadError> {
    list.reserve_exact(len.saturating_sub(list.len()));
    list.resize(len, 0);
    list.chunks_mut(PIECE).try_for_each(|piece| nested(fields, piece))
}
