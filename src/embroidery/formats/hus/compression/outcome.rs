//! The result and the errors of decompression.

use std::io;

/// What a stream holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decompressed {
    /// As many bytes as were asked for.
    pub data: Vec<u8>,
    /// Whether the end symbol follows them, which is the format's only integrity check.
    pub terminated: bool,
}

/// Why a stream does not decompress.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{fault} at its byte {offset}")]
#[non_exhaustive]
pub struct Error {
    /// How far into the stream the fault shows.
    pub offset: usize,
    /// What it is.
    pub fault: Fault,
}

/// What is wrong with a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[doc(alias = "ErrorKind")]
pub enum Fault {
    /// The input runs out before all the data is there.
    #[error("is cut short")]
    Truncated,
    /// The end symbol comes after only this many bytes.
    #[error("ends after only {0} records")]
    EarlyEnd(usize),
    /// A table has more code words than its lengths allow.
    #[error("has an over-subscribed code")]
    OverSubscribed,
    /// A table has a length above 16, or a symbol outside its alphabet.
    #[error("has a code table that is out of range")]
    OutOfRange,
    /// A code word belongs to no symbol.
    #[error("has an unassigned code word")]
    Unassigned,
    /// It holds more than this many bytes, which were the limit.
    #[error("passes the limit of {0} bytes")]
    TooLong(usize),
    /// More than padding follows the end symbol.
    #[error("is followed by other data")]
    TrailingData,
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let cut_short = error.fault == Fault::Truncated;
        Self::new(
            if cut_short { io::ErrorKind::UnexpectedEof } else { io::ErrorKind::InvalidData },
            error,
        )
    }
}
