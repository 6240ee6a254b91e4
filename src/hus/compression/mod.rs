//! The LZ77 and Huffman compression of a HUS or VIP file's three streams.
//!
//! ```
//! use bitmill::hus::compression::{compress, decompress};
//!
//! let stream = compress(&[0x80; 1000]);
//! assert!(stream.len() < 20);
//! assert_eq!(decompress(&stream, 1000)?.data, [0x80; 1000]);
//! # Ok::<(), bitmill::hus::compression::Error>(())
//! ```

mod decode;
mod encode;
mod matches;
#[cfg(test)]
mod plain;
#[cfg(test)]
mod tests;

pub use decode::decompress;
pub use encode::compress;

/// Bytes, then match lengths from 3, then the end.
const SYMBOLS: usize = 511;
const END: u16 = 510;
const MIN_MATCH: usize = 3;
const MAX_MATCH: usize = 256;
/// A match's symbol is its length plus this.
const MATCH_BIAS: usize = 256 - MIN_MATCH;
/// A pointer is a distance less one, and its symbol is the number of bits in it.
const POINTER_SYMBOLS: usize = 15;
/// Three kinds of zero run, then the code lengths from 1 to 16.
const LENGTH_SYMBOLS: usize = 19;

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
}
