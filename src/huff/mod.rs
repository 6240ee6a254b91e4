//! Huffman coding in one pass: coders for numbers, and adaptive codes for any bytes.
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
pub(crate) mod auto;
mod codecs;
mod entropy;
mod fast;
mod framed;
mod options;
mod payload;
pub(crate) mod planes;

pub use self::adaptive::bare;
pub use self::auto::{Base, Level, ReadAt, RecordSize};
pub use self::framed::{
    decode, decode_into, decoder, encode, encode_into, encoder, max_encoded_len, packer, unpacker,
};
pub use self::options::{Algorithm, Options};
pub use self::planes::WordSize;
