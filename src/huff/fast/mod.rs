//! A canonical Huffman code that is rebuilt at intervals from decaying counts.
//!
//! `docs/huff-fast.md` specifies it.

mod decode;
mod encode;
mod format;
mod model;
#[cfg(test)]
mod tests;

pub(super) use decode::Decoder;
pub(super) use encode::Encoder;
