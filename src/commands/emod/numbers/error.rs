//! Errors in numbers that are read from text.

use std::io;

use crate::text;

/// A longer token is refused, so that none needs unbounded memory.
pub(crate) const MAX_TOKEN: usize = 1024;
/// How much of a token a message shows.
const SHOWN_CHARACTERS: usize = 40;

/// A token that is not a number of the type being read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: '{token}' {kind}")]
#[non_exhaustive]
pub struct NumberError {
    /// Its line, from 1.
    pub line: u64,
    /// The token, cut short if it is long, with control characters escaped.
    pub token: String,
    /// What is wrong with it.
    pub kind: NumberErrorKind,
}

/// What is wrong with a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberErrorKind {
    /// It is not an integer.
    #[error("is not a whole number in decimal or 0x hexadecimal")]
    Malformed,
    /// It has bytes that no text has.
    #[error("is not text")]
    Binary,
    /// It has a comma that could be a separator, a thousands mark or a decimal point.
    #[error("has an ambiguous comma")]
    Comma,
    /// It is negative, and `u64` is being read.
    #[error("is negative")]
    Negative,
    /// It is too large for `u64`.
    #[error("is above 2^64-1")]
    Overflow,
    /// It is outside `i64`.
    #[error("is outside -2^63 to 2^63-1")]
    OutOfSignedRange,
    /// It has over 1024 bytes.
    #[error("is longer than the limit of {MAX_TOKEN} bytes")]
    TooLong,
    /// It is a cell such as `1,000`, and nothing in its column shows what this mark is.
    #[error("is ambiguous: no other cell shows whether '{0}' marks thousands or a fraction")]
    Ambiguous(char),
    /// Its column has both decimal points and decimal commas, and cells that could have either.
    #[error("is in a column that mixes the marks of 1,000.0 and 1.000,0; save it without them")]
    MixedMarks,
    /// It is a row whose cells do not line up with the headings.
    #[error(
        "has {cells} cells under {headings} headings; put quotes around a cell that holds the delimiter"
    )]
    Ragged {
        /// How many cells it has.
        cells: usize,
        /// How many headings there are.
        headings: usize,
    },
    /// It is a row with a quoted cell that never ends.
    #[error("opens a quote that is never closed")]
    OpenQuote,
    /// It is a row of over 4 MiB.
    #[error("starts a row of over 4 MiB; is a quote left open?")]
    LongRow,
}

impl NumberError {
    pub(crate) fn new(line: u64, token: &[u8], kind: NumberErrorKind) -> Self {
        Self { line, token: shown(token), kind }
    }
}

/// Shortens and escapes a token for use in a message.
pub(crate) fn shown(token: &[u8]) -> String {
    let token = String::from_utf8_lossy(token);
    let mut characters = token.chars();
    let shown: String = characters.by_ref().take(SHOWN_CHARACTERS).collect();
    text::printable(&shown) + if characters.next().is_some() { "..." } else { "" }
}

impl From<NumberError> for io::Error {
    fn from(error: NumberError) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}
