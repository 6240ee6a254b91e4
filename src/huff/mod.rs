//! Huffman coding in one pass: adaptive codes for any bytes, and byte planes for numbers.
//!
//! The functions here write and read the checksummed [`frame`](crate::frame)d stream; [`bare`] has
//! the bit stream alone. `docs/huff.md` describes both.
//!
//! ```
//! use bitmill::huff::{self, Options};
//!
//! let data = b"abracadabra ".repeat(100);
//! let encoded = huff::encode(&data, &Options::default());
//! assert!(encoded.len() < data.len() / 2);
//! assert_eq!(huff::decode(&encoded)?, data);
//! # Ok::<(), bitmill::frame::Error>(())
//! ```
//!
//! [`packer`] and [`unpacker`] work on several threads, and the latter also recovers and lists.

pub mod bare;
mod block;
mod classic;
mod codecs;
mod fast;
mod framed;
mod model;
mod options;
#[cfg(test)]
mod plain;
pub(crate) mod planes;
mod shape;
mod symbol;
#[cfg(test)]
mod tests;
mod tree;
mod tuned;
mod wide;

pub use self::framed::{decode, decoder, encode, encoder, packer, unpacker};
pub use self::options::{Algorithm, Options};
pub use self::planes::WordSize;
