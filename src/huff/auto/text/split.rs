//! Cuts text into tokens, and sorts them by column.
//!
//! Tokens of one column with the same shape and literal have one *form*. A token costs one lookup
//! in a hash table of forms, and all slower work, such as finding the next column, is done once for
//! each form. A lookup gives up after a few probes and makes a second form, which is harmless, so
//! the time is linear for any text.

use std::ops::Range;

use super::dialect::{Columns, Dialect};
use super::format::{MAX_PATTERNS, MAX_TOKENS, NONE};
use super::scan::{Scanner, Shape, Token};

/// The encoder takes up to 22 bytes for each token of a segment, so it stays below the limit.
pub(super) const TOKENS: usize = MAX_TOKENS / 2;
const MAX_PROBES: usize = 16;
const EMPTY: u16 = u16::MAX;

pub(super) struct Form {
    /// The shape; the column and the literal's length; and the literal, or its hash if it is long.
    key: [u64; 3],
    pub(super) shape: Shape,
    start: u32,
    len: u8,
    pub(super) column: u16,
    pub(super) next: u16,
    /// How many tokens have this form.
    pub(super) count: u32,
}

impl Form {
    pub(super) fn literal<'a>(&self, text: &'a [u8]) -> &'a [u8] {
        &text[self.start as usize..][..self.len.into()]
    }

    pub(super) fn has_number(&self) -> bool {
        self.shape.kind != NONE
    }
}

/// The forms and the tokens of one column.
#[derive(Clone, Default)]
pub(super) struct Column {
    pub(super) forms: Vec<u16>,
    tokens: Range<usize>,
}

#[derive(Default)]
pub(super) struct Tokens {
    pub(super) forms: Vec<Form>,
    pub(super) columns: Vec<Column>,
    /// The form and the value of each token, in the order of the text.
    pub(super) form_of: Vec<u16>,
    pub(super) values: Vec<i64>,
    /// The tokens' numbers, column by column.
    order: Vec<u32>,
    slots: Vec<u16>,
}

impl Tokens {
    /// Takes as much of `text` as one segment can hold, and returns its length.
    pub(super) fn split(&mut self, text: &[u8], dialect: Dialect) -> usize {
        let (scanner, mut columns) = (Scanner::new(text, dialect.delimiter), Columns::new(dialect));
        let most = text.len().min(TOKENS);
        self.forms.clear();
        self.slots.clear();
        self.slots.resize((2 * most).next_power_of_two().min(2 * MAX_PATTERNS), EMPTY);
        self.form_of.clear();
        self.form_of.reserve_exact(most);
        self.values.clear();
        self.values.reserve_exact(most);
        let (mut at, mut column) = (0, 0);
        while at < text.len() && self.values.len() < most && self.forms.len() < EMPTY.into() {
            let Token { shape, value, literal } = scanner.token(at);
            let (start, len) = (literal.start, literal.len());
            let content = match len {
                0..=8 => scanner.word(start).unbounded_shl(64 - 8 * len as u32),
                _ => hash_long(&text[literal.clone()]),
            };
            let key = [shape.to_bits(), u64::from(column) << 8 | len as u64, content];
            let index = self.find(key, text, literal.clone()).unwrap_or_else(|slot| {
                let next = columns.after(column, shape.kind != NONE, &text[literal.clone()]);
                let (start, len) = (start as u32, len as u8);
                self.slots[slot] = self.forms.len() as u16;
                self.forms.push(Form { key, shape, start, len, column, next, count: 0 });
                self.slots[slot]
            });
            (at, column) = (literal.end, self.forms[usize::from(index)].next);
            self.form_of.push(index);
            self.values.push(value);
        }
        self.sort(columns.len());
        at
    }

    /// Returns the form with this key, or else the slot for it.
    #[inline(always)]
    fn find(&self, key: [u64; 3], text: &[u8], literal: Range<usize>) -> Result<u16, usize> {
        let mut slot = (mix(mix(key[0], key[2]), key[1]) >> 40) as usize;
        for _ in 0..MAX_PROBES {
            slot = (slot + 1) & (self.slots.len() - 1);
            let index = self.slots[slot];
            let Some(form) = self.forms.get(usize::from(index)) else { break };
            if (form.key[0] ^ key[0]) | (form.key[1] ^ key[1]) | (form.key[2] ^ key[2]) == 0
                && (literal.len() <= 8 || *form.literal(text) == text[literal.clone()])
            {
                return Ok(index);
            }
        }
        Err(slot)
    }

    /// A counting sort.
    fn sort(&mut self, columns: usize) {
        self.form_of.iter().for_each(|&form| self.forms[usize::from(form)].count += 1);
        self.columns.clear();
        self.columns.resize(columns, Column::default());
        let mut cursors = vec![0; columns];
        for (index, form) in self.forms.iter().enumerate() {
            self.columns[usize::from(form.column)].forms.push(index as u16);
            cursors[usize::from(form.column)] += form.count as usize;
        }
        let mut start = 0;
        for (column, cursor) in self.columns.iter_mut().zip(&mut cursors) {
            column.tokens = start..start + *cursor;
            (*cursor, start) = (start, column.tokens.end);
        }
        self.order.reserve_exact(start.saturating_sub(self.order.len()));
        self.order.resize(start, 0);
        for (token, &form) in self.form_of.iter().enumerate() {
            let cursor = &mut cursors[usize::from(self.forms[usize::from(form)].column)];
            self.order[*cursor] = token as u32;
            *cursor += 1;
        }
    }

    /// The numbers of a column's tokens, in rising order.
    pub(super) fn of(&self, column: usize) -> &[u32] {
        &self.order[self.columns[column].tokens.clone()]
    }
}

#[inline(always)]
fn mix(hash: u64, word: u64) -> u64 {
    (hash ^ word ^ word >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// `literal` has over eight bytes.
fn hash_long(literal: &[u8]) -> u64 {
    let words = literal.as_chunks().0.iter().chain(literal.last_chunk());
    words.fold(0, |hash, &word| mix(hash, u64::from_le_bytes(word)))
}
