//! Parses the number in a cell, which may have thousands marks and a fraction of zeros.

use crate::commands::emod::numbers::error::{MAX_TOKEN, NumberErrorKind};
use crate::commands::emod::numbers::tokens::{self, narrow};
use crate::emod::Integer;
use crate::text;

/// Thousands marks that are never decimal marks: spaces and apostrophes.
const THOUSANDS_ONLY_MARKS: [char; 7] =
    [' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '\u{2019}', '\u{2bc}'];

/// The decimal mark. The other of the two marks may separate thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    pub(super) fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    pub(super) fn mark(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell<T> {
    Empty,
    /// A number with only one reading, and the decimal mark that it proves its column to have, if
    /// any.
    Unambiguous(T, Option<Decimal>),
    /// A cell such as `1,234`, which is a whole number only if this is the decimal mark.
    WholeIf(T, Decimal),
    /// A cell such as `1,000`, which has the first value if this is the decimal mark, and otherwise
    /// the second.
    Either([T; 2], Decimal),
}

impl<T: Integer> Cell<T> {
    pub(super) fn read(cell: &[u8]) -> Result<Self, NumberErrorKind> {
        let is_plain = |byte: &u8| byte.is_ascii_digit() || *byte == b'-';
        if cell.len() > MAX_TOKEN || cell.iter().all(is_plain) {
            return Self::unmarked(cell);
        }
        let text: String = text::legacy(cell).chars().map(in_ascii).collect();
        let text =
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        // These are the two ways to keep a spreadsheet from rounding a long number.
        let text = text
            .strip_prefix('\'')
            .or_else(|| text.strip_prefix("=\"")?.strip_suffix('"'))
            .unwrap_or(text);
        if text.contains(char::is_alphabetic) {
            return Self::unmarked(text.replacen(',', ".", 1).as_bytes());
        }
        match [Decimal::Point, Decimal::Comma].map(|decimal| Reading::of(text, decimal)) {
            [None, None] if text.contains([',', '.']) => Err(NumberErrorKind::Malformed),
            [None, None] => Self::unmarked(text.as_bytes()),
            [Some(only), None] => Ok(Self::Unambiguous(only.whole()?, Some(Decimal::Point))),
            [None, Some(only)] => Ok(Self::Unambiguous(only.whole()?, Some(Decimal::Comma))),
            [Some(point), Some(comma)] if point == comma => {
                Ok(Self::Unambiguous(point.whole()?, None))
            }
            [Some(point), Some(comma)] => {
                let (decimal, small, large) = match text.contains('.') {
                    true => (Decimal::Point, point, comma),
                    false => (Decimal::Comma, comma, point),
                };
                Ok(match small.is_whole {
                    true => Self::Either([small.whole()?, large.whole()?], decimal),
                    false => Self::WholeIf(large.whole()?, decimal.other()),
                })
            }
        }
    }

    /// Returns the value when the decimal mark is a point, and the value when it is a comma.
    pub(super) fn values(self) -> Option<[T; 2]> {
        match self {
            Self::Empty => None,
            Self::Unambiguous(value, _) | Self::WholeIf(value, _) => Some([value; 2]),
            Self::Either(values, Decimal::Point) => Some(values),
            Self::Either([small, large], Decimal::Comma) => Some([large, small]),
        }
    }

    fn unmarked(token: &[u8]) -> Result<Self, NumberErrorKind> {
        match tokens::number(token) {
            Ok(number) => Ok(number.map_or(Self::Empty, |value| Self::Unambiguous(value, None))),
            Err(NumberErrorKind::Comma) => Err(NumberErrorKind::Malformed),
            Err(kind) => Err(kind),
        }
    }
}

/// Whether `cell` is a number of any size, whole or not.
pub(super) fn is_number(cell: &[u8]) -> bool {
    match Cell::<i64>::read(cell) {
        Ok(Cell::Empty) => false,
        Ok(_) | Err(NumberErrorKind::OutOfSignedRange) => true,
        Err(_) => {
            let text = text::legacy(cell);
            [Decimal::Point, Decimal::Comma].iter().any(|&mark| Reading::of(&text, mark).is_some())
        }
    }
}

/// Whether `cell` is a number that can only be read with `mark` as its decimal mark, as `3.5` can.
pub(super) fn needs_decimal_mark(cell: &[u8], mark: Decimal) -> bool {
    let text = text::legacy(cell);
    Reading::of(&text, mark).is_some() && Reading::of(&text, mark.other()).is_none()
}

/// Whether `cell` looks like data and not a heading: a number, a mistyped or missing number, or a
/// date.
pub(super) fn is_like_data(cell: &[u8]) -> bool {
    let count = |is_kind: fn(&u8) -> bool| cell.iter().filter(|byte| is_kind(byte)).count();
    let (digits, letters) = (count(u8::is_ascii_digit), count(u8::is_ascii_alphabetic));
    let starts_as_number = cell.first().is_some_and(u8::is_ascii_digit);
    is_number(cell)
        || digits > 0 && (letters == 0 || starts_as_number && digits >= letters)
        || tokens::stands_for_missing(cell)
}

/// Converts the Unicode minus sign, and the full-width forms of East Asian keyboards, to ASCII.
fn in_ascii(character: char) -> char {
    match character {
        '\u{2212}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(character) - 0xfee0) as u8),
        _ => character,
    }
}

/// A number under one choice of decimal mark.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Reading {
    integer: i128,
    is_whole: bool,
}

impl Reading {
    fn of(text: &str, decimal: Decimal) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (integer, fraction) = unsigned.split_once(decimal.mark()).unwrap_or((unsigned, ""));
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let mark = integer.chars().find(|c| !c.is_ascii_digit());
        let is_valid = mark.is_none_or(|mark| {
            (mark == decimal.other().mark() || THOUSANDS_ONLY_MARKS.contains(&mark))
                && is_grouped(integer, mark)
        });
        if integer.is_empty() || !is_valid || !is_digits(fraction) {
            return None;
        }
        let digits = integer.chars().filter_map(|c| c.to_digit(10));
        let size = digits.fold(0, |size: i128, digit| (size * 10 + i128::from(digit)).min(1 << 64));
        let integer = if text.starts_with('-') { -size } else { size };
        Some(Self { integer, is_whole: fraction.bytes().all(|digit| digit == b'0') })
    }

    fn whole<T: Integer>(self) -> Result<T, NumberErrorKind> {
        if self.is_whole { narrow(self.integer) } else { Err(NumberErrorKind::Malformed) }
    }
}

/// Whether `mark` groups the digits in threes, or in the Indian way: in twos before the last three.
fn is_grouped(integer: &str, mark: char) -> bool {
    let groups: Vec<_> = integer.split(mark).collect();
    let [first, middle @ .., last] = &groups[..] else { return false };
    let in_groups_of =
        |len| (1..=len).contains(&first.len()) && middle.iter().all(|group| group.len() == len);
    groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && !first.starts_with('0')
        && last.len() == 3
        && (in_groups_of(3) || mark == ',' && in_groups_of(2))
}
