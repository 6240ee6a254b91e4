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

mod adaptive;
mod codecs;
mod fast;
mod framed;
mod options;
pub(crate) mod planes;

pub use self::adaptive::bare;
pub use self::framed::{
    decode, decode_into, decoder, encode, encode_into, encoder, max_encoded_len, packer, unpacker,
};
pub use self::options::{Algorithm, Options};
pub use self::planes::WordSize;
