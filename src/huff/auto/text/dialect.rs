//! The rules that give each token a column. Nothing here is part of the format.

use std::collections::HashMap;

use super::format::MAX_COLUMNS;

/// The delimiter of JSON, whose columns are named by the key before it.
pub(super) const KEYED: u8 = b':';
/// The delimiter of text that has no other. A run of them counts as one.
pub(super) const BLANK: u8 = b' ';

/// A line with more fields than this leaves too few rows to pay for a code in each column.
pub(super) const MAX_FIELDS: usize = 160;
/// The first fields of such a line often differ from the rest, so they keep their own columns.
const LEADING_FIELDS: usize = 4;
/// The tokens of a field from this one on share a column.
const LAST_PART: u8 = 9;
/// How many words may name a kind of line, as `v` and `f` do in an OBJ file.
const MAX_LINE_KINDS: usize = 12;
const MAX_KEYS: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dialect {
    pub(super) delimiter: u8,
    /// About how many delimiters a line has.
    pub(super) fields: usize,
}

/// Where a token stands.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Place {
    /// The number of the line's kind or of the key, or 0.
    name: u16,
    field: u16,
    /// How many tokens of the field came before, as the year comes before the month.
    part: u8,
    is_quoted: bool,
}

/// The place of all tokens in the first line, which is a header or was cut.
const FIRST_LINE: Place = Place { name: u16::MAX, field: 0, part: 0, is_quoted: false };

/// Numbers the columns in the order in which they are reached.
pub(super) struct Columns<'a> {
    dialect: Dialect,
    places: Vec<Place>,
    numbers: HashMap<Place, u16>,
    names: HashMap<&'a [u8], u16>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(dialect: Dialect) -> Self {
        let numbers = HashMap::from([(FIRST_LINE, 0)]);
        Self { dialect, places: vec![FIRST_LINE], numbers, names: HashMap::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.places.len()
    }

    /// Returns the column that follows a token of `column`.
    pub(super) fn after(&mut self, column: u16, has_number: bool, literal: &'a [u8]) -> u16 {
        let place = self.next_place(self.places[usize::from(column)], has_number, literal);
        if self.places.len() == MAX_COLUMNS {
            return self.numbers.get(&place).copied().unwrap_or(0);
        }
        *self.numbers.entry(place).or_insert_with(|| {
            self.places.push(place);
            self.places.len() as u16 - 1
        })
    }

    fn next_place(&mut self, place: Place, has_number: bool, literal: &'a [u8]) -> Place {
        let (Dialect { delimiter, fields }, start) = (self.dialect, Place::default());
        let next_part = Place { part: LAST_PART.min(place.part + 1), ..place };
        if delimiter == KEYED {
            return match literal {
                [before @ .., b'"', b':'] => {
                    let key = before.rsplit(|&byte| byte == b'"').next().unwrap_or_default();
                    Place { name: self.name(key, MAX_KEYS), ..start }
                }
                [.., b'['] => Place { field: 1, part: 0, ..place },
                _ => next_part,
            };
        }
        let quotes = literal.iter().filter(|&&byte| byte == b'"').count();
        let is_quoted = place.is_quoted != (quotes % 2 == 1);
        match literal {
            [.., b'\n' | b'\r'] => start,
            // The rows of a nested array are as good as lines.
            [b'['] if delimiter == b',' => start,
            _ if place == FIRST_LINE => place,
            [.., last] if *last == delimiter && !is_quoted => {
                let names_line = delimiter == BLANK && place == start && !has_number;
                let name = if names_line { self.name(literal, MAX_LINE_KINDS) } else { place.name };
                let last_field = if fields > MAX_FIELDS { LEADING_FIELDS } else { 2 * MAX_FIELDS };
                Place { name, field: (place.field + 1).min(last_field as u16), ..start }
            }
            _ => Place { is_quoted, ..next_part },
        }
    }

    /// The first `most` words get numbers from 1, and later ones get 0.
    fn name(&mut self, word: &'a [u8], most: usize) -> u16 {
        match self.names.len() {
            count if count < most => *self.names.entry(word).or_insert(count as u16 + 1),
            _ => self.names.get(word).copied().unwrap_or(0),
        }
    }
}
