//! Why a value cannot be encoded, or bytes decoded.

use std::io;

use super::moduli::MAX_LEN;

/// A value that cannot be encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("index {index}: {refusal}")]
#[non_exhaustive]
pub struct EncodeError {
    /// How many values come before it.
    pub index: u64,
    /// What is wrong with it.
    pub refusal: Refusal,
}

/// Why a value cannot be encoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[doc(alias = "EncodeErrorKind")]
pub enum Refusal {
    /// The schedule ends in 0 before it reaches the value.
    #[error("cannot code {value}: the schedule ends in 0 and holds at most {max}")]
    TooLarge {
        /// The value, after any difference and zigzag.
        value: u64,
        /// The largest that the schedule holds.
        max: u64,
    },
    /// The value would take over [`MAX_LEN`] bytes.
    #[error("cannot code {value} in {MAX_LEN} bytes, which reach {max}; use a larger modulus")]
    TooLong {
        /// The value, after any difference and zigzag.
        value: u64,
        /// The largest that the schedule holds.
        max: u64,
    },
    /// An unsigned difference would be negative.
    #[error("{value} is less than the {previous} before it, and differences are unsigned")]
    Decrease {
        /// The value.
        value: u64,
        /// The one before it.
        previous: u64,
    },
}

/// Bytes that do not decode to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the value at byte {offset} {damage}")]
#[non_exhaustive]
pub struct DecodeError {
    /// Where the value starts.
    pub offset: u64,
    /// What is wrong with it.
    pub damage: Damage,
}

/// What is wrong with an encoded value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[doc(alias = "DecodeErrorKind")]
pub enum Damage {
    /// The input ends inside it.
    #[error("is cut short: the input ends inside it")]
    Truncated,
    /// It is above 2^64 − 1.
    #[error("is above 2^64-1; is the modulus right?")]
    Overflow,
    /// It has over [`MAX_LEN`] bytes.
    #[error("is longer than the limit of {MAX_LEN} bytes")]
    TooLong,
    /// It is this unsigned difference, which takes the sum above 2^64 − 1.
    #[error("is a difference of {0}, which takes the sum above 2^64-1")]
    SumOverflow(u64),
    /// The stream has more values than this [limit](super::Decoder::max_size).
    #[error("is beyond the limit of {0} values")]
    OverLimit(u64),
}

impl Damage {
    pub(super) fn at(self, offset: u64) -> DecodeError {
        DecodeError { offset, damage: self }
    }
}

impl From<EncodeError> for io::Error {
    fn from(error: EncodeError) -> Self {
        Self::new(io::ErrorKind::InvalidInput, error)
    }
}

impl From<DecodeError> for io::Error {
    fn from(error: DecodeError) -> Self {
        let kind = match error.damage {
            Damage::Truncated => io::ErrorKind::UnexpectedEof,
            Damage::OverLimit(_) => io::ErrorKind::FileTooLarge,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

impl From<Refusal> for io::Error {
    fn from(error: Refusal) -> Self {
        Self::new(io::ErrorKind::InvalidInput, error)
    }
}

impl From<Damage> for io::Error {
    fn from(error: Damage) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}
