//! The scalar parser for lists of numbers. It is both the reference implementation and the fallback
//! of the vector parser.

use std::ops::Range;

use super::error::{MAX_TOKEN, NumberErrorKind};
use crate::emod::Integer;

/// The most text that the vector parser takes at once.
pub(crate) const CHUNK_LEN: usize = 2 * MAX_TOKEN;

/// A character that separates numbers, as white space and semicolons always do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Separator(pub(crate) u8);

impl Separator {
    /// Accepts ASCII white space, and ASCII punctuation other than a sign.
    pub fn new(character: char) -> Option<Self> {
        let is_mark = character.is_ascii_punctuation() && !matches!(character, '+' | '-');
        (is_mark || character.is_ascii_whitespace()).then_some(Self(character as u8))
    }

    #[inline]
    pub(crate) fn splits_at(self, byte: u8) -> bool {
        matches!(byte, b'\t'..=b'\r' | b' ' | b';') || byte == self.0
    }
}

/// The default is the semicolon, which is always a separator anyway.
impl Default for Separator {
    fn default() -> Self {
        Self(b';')
    }
}

/// Yields the byte range and the value of each token, skipping those that are only padding.
pub(crate) fn numbers<T: Integer>(
    text: &[u8],
    separator: Separator,
) -> impl Iterator<Item = (Range<usize>, Result<T, NumberErrorKind>)> {
    let mut next = 0;
    text.split(move |&byte| separator.splits_at(byte)).filter_map(move |token| {
        let place = next..next + token.len();
        next = place.end + 1;
        Some((place, number(token).transpose()?))
    })
}

#[inline]
pub(crate) fn number<T: Integer>(token: &[u8]) -> Result<Option<T>, NumberErrorKind> {
    if token.is_empty() {
        return Ok(None);
    }
    if token.len() > MAX_TOKEN {
        return Err(diagnose(&token[..MAX_TOKEN]).unwrap_or(NumberErrorKind::TooLong));
    }
    match signed_digits(token) {
        Some(value) => narrow(value).map(Some),
        None => unusual(token),
    }
}

/// Parses a token that has quotes, padding or a floating-point form, or finds what is wrong with
/// it.
fn unusual<T: Integer>(token: &[u8]) -> Result<Option<T>, NumberErrorKind> {
    // These are trimmed only at the ends, since a no-break space inside a token is a thousands
    // mark.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\x1a');
    let text = crate::text::legacy(token);
    let bare = text.trim_start_matches(is_padding).trim_end_matches(|c| c == ',' || is_padding(c));
    if bare.is_empty() {
        return Ok(None);
    }
    let unquoted = bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(bare);
    let ascii = unquoted.replacen('\u{2212}', "-", 1);
    match signed_digits(ascii.as_bytes()).or_else(|| whole_float(&ascii)) {
        Some(value) => narrow(value).map(Some),
        None if unquoted.is_empty() => Ok(None),
        None => Err(diagnose(bare.as_bytes()).unwrap_or(NumberErrorKind::Malformed)),
    }
}

/// A whole number as floating point prints it, such as `12.0` or `1.2e+01`.
///
/// `1.000` could have a thousands mark and `1e3` could be hexadecimal, so neither is one.
fn whole_float(token: &str) -> Option<i128> {
    let (mantissa, exponent) = token.split_once(['e', 'E']).unwrap_or((token, ""));
    let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i16 = match (exponent.as_bytes(), fraction.len()) {
        ([], 1 | 2 | 4..) if mantissa == token => 0,
        ([b'+' | b'-', ..], _) | (_, 1..) => exponent.parse().ok()?,
        _ => return None,
    };
    let unsigned = integer.strip_prefix(['+', '-']).unwrap_or(integer);
    let all = format!("{unsigned}{fraction}");
    digits::<10>(all.as_bytes())?;
    let point = unsigned.len().saturating_add_signed(exponent.into());
    let (whole, rest) = all.split_at(point.min(all.len()));
    // Twenty zeros are enough to overflow.
    let zeros = "0".repeat((point - whole.len()).min(20));
    let sign = &integer[..integer.len() - unsigned.len()];
    let value = signed_digits(format!("{sign}0{whole}{zeros}").as_bytes());
    value.filter(|_| rest.bytes().all(|digit| digit == b'0'))
}

/// Whether a whole number in `token` seems to have lost its last digits, as `1.23457E+11` has.
///
/// `1e+06` and `2.5e3` are how round numbers are printed and typed. Spreadsheets turn to a capital
/// E at twelve digits, and then drop the zeros of whatever they have rounded.
pub(crate) fn seems_rounded(token: &[u8]) -> bool {
    let Some(at) = memchr::memchr2(b'e', b'E', token) else { return false };
    let Some((mantissa, exponent)) = str::from_utf8(token).ok().map(|text| text.split_at(at))
    else {
        return false;
    };
    let kept = mantissa.split_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
    let places: usize = exponent[1..].trim_end_matches(['"', ',']).parse().unwrap_or(0);
    let is_hexadecimal = mantissa.contains(['x', 'X']);
    let as_in_sheets = places >= 11 && (kept > 0 || exponent.starts_with('E'));
    places > kept && !is_hexadecimal && (kept >= 2 || as_in_sheets)
}

/// Whether `token` is what programs write for a value that is missing, or a spreadsheet's error.
pub(crate) fn stands_for_missing(token: &[u8]) -> bool {
    const WORDS: [&str; 10] =
        ["-", "na", "n/a", "#n/a", "nan", "null", "none", "inf", "-inf", "infinity"];
    matches!(token, [b'#', .., b'!' | b'?'])
        || WORDS.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(token))
}

/// Parses an optional sign and digits. A larger value saturates at ±2^64.
#[inline]
fn signed_digits(token: &[u8]) -> Option<i128> {
    let (negative, unsigned) = match token {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, token),
    };
    let magnitude = match unsigned {
        [b'0', b'x' | b'X', rest @ ..] => digits::<16>(rest),
        _ => digits::<10>(unsigned),
    }?;
    Some(if negative { -magnitude } else { magnitude })
}

#[inline]
fn digits<const RADIX: u32>(digits: &[u8]) -> Option<i128> {
    let (mut value, mut overflowed) = (0_u64, false);
    for &digit in digits {
        let digit = char::from(digit).to_digit(RADIX)?;
        let (shifted, high) = value.overflowing_mul(RADIX.into());
        let (sum, carry) = shifted.overflowing_add(digit.into());
        (value, overflowed) = (sum, overflowed | high | carry);
    }
    (!digits.is_empty()).then_some(if overflowed { 1 << 64 } else { value.into() })
}

#[inline]
pub(crate) fn narrow<T: Integer>(value: i128) -> Result<T, NumberErrorKind> {
    T::try_from(value).map_err(|_| match value {
        _ if T::SIGNED => NumberErrorKind::OutOfSignedRange,
        ..0 => NumberErrorKind::Negative,
        _ => NumberErrorKind::Overflow,
    })
}

/// Recognises the errors for which the command can suggest a flag.
fn diagnose(token: &[u8]) -> Option<NumberErrorKind> {
    if token.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()) {
        return Some(NumberErrorKind::Binary);
    }
    token.contains(&b',').then_some(NumberErrorKind::Comma)
}
