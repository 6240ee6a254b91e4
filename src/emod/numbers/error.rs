//! What can be wrong with a number in text.

use std::io;

use super::tokens::MAX_TOKEN;

/// A token that is not a number of the type being read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: '{token}' {mistake}")]
#[non_exhaustive]
pub struct NumberError {
    /// Its line, from 1.
    pub line: u64,
    /// The token, cut short if it is long, with control characters escaped.
    pub token: String,
    /// What is wrong with it.
    pub mistake: Mistake,
}

/// What is wrong with a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Mistake {
    /// It is not an integer.
    #[error("is not a whole number in decimal or 0x hexadecimal")]
    Malformed,
    /// It has bytes that no text has.
    #[error("is not text; use --ints for binary integers, or -d to decode")]
    Binary,
    /// It has a comma that could be a separator, a thousands mark or a decimal point.
    #[error("has an ambiguous comma; if commas separate the numbers, use --separator ,")]
    Comma,
    /// It is negative, and `u64` is being read.
    #[error("is negative, which needs --signed")]
    Negative,
    /// It is too large for `u64`.
    #[error("is above 2^64-1")]
    Overflow,
    /// It is outside `i64`.
    #[error("is outside -2^63 to 2^63-1, the range of --signed")]
    OutOfSignedRange,
    /// It has over 1024 bytes.
    #[error("is longer than the limit of {MAX_TOKEN} bytes")]
    TooLong,
}

impl From<NumberError> for io::Error {
    fn from(error: NumberError) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}
