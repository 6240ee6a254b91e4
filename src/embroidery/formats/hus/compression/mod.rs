//! The LZ77 and Huffman compression of a HUS or VIP file's three streams.
//!
//! ```
//! use bitmill::embroidery::compression::{compress, decompress};
//!
//! let stream = compress(&[0x80; 1000]);
//! assert!(stream.len() < 20);
//! assert_eq!(decompress(&stream, 1000)?.data, [0x80; 1000]);
//! # Ok::<(), bitmill::embroidery::compression::Error>(())
//! ```

mod alphabet;
mod decode;
mod encode;
mod matches;
mod outcome;
#[cfg(test)]
mod reference;
#[cfg(test)]
mod tests;

pub use decode::{decompress, decompress_to_end};
pub use encode::compress;
pub use outcome::{Decompressed, Error, Fault};
