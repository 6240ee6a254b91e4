//! The functions that encode and decode framed streams.

use std::io::{self, Read, Write};
use std::sync::Arc;

use super::auto::Base;
use super::codecs::Algorithms;
use super::options::Options;
use crate::frame;

/// Encodes `data` as one framed stream.
pub fn encode(data: &[u8], options: &Options) -> Vec<u8> {
    frame::encode_all(data, options, options.block_size())
}

/// Decodes one or more concatenated framed streams.
///
/// A few bytes can hold megabytes of data. For input that is not trusted, give a [`decoder`] or an
/// [`unpacker`] a `max_size`.
pub fn decode(encoded: &[u8]) -> Result<Vec<u8>, frame::Error> {
    unpacker().decode_to_vec(encoded)
}

/// Decodes into the start of `buffer`, and returns the length of the data.
///
/// [`decoded_len`](frame::Unpacker::decoded_len) tells how much room it needs.
pub fn decode_into(encoded: &[u8], buffer: &mut [u8]) -> Result<usize, frame::Error> {
    unpacker().decode_into(encoded, buffer)
}

/// Encodes `data` into the start of `buffer`, and returns the length of the stream.
///
/// It cannot fail if the buffer has [`max_encoded_len`] bytes.
pub fn encode_into(data: &[u8], buffer: &mut [u8], options: &Options) -> io::Result<usize> {
    packer(options).encode_into(data, buffer)
}

/// The size of a buffer in which [`encode_into`] fits any `len` bytes.
pub fn max_encoded_len(len: usize, options: &Options) -> usize {
    packer(options).max_encoded_len(len)
}

/// Starts a framed stream on `output`.
pub fn encoder<W: Write>(output: W, options: &Options) -> frame::Encoder<W> {
    frame::Encoder::new(output, options, options.block_size())
}

/// Reads the data of the framed streams in `input`.
pub fn decoder<R: Read>(input: R) -> frame::Decoder<R> {
    frame::Decoder::new(input, Arc::new(Algorithms(None)))
}

/// Encodes whole inputs, on several threads if asked.
pub fn packer(options: &Options) -> frame::Packer {
    frame::Packer::new(Arc::new(options.clone()), options.block_size())
}

/// Decodes, recovers and lists whole inputs, on several threads if asked.
///
/// ```
/// use bitmill::huff::{self, Options};
///
/// let (mut stream, mut data) = (Vec::new(), Vec::new());
/// huff::packer(&Options::default()).threads(2).encode(&b"Hello"[..], &mut stream)?;
/// huff::unpacker().threads(2).decode(&stream[..], &mut data)?;
/// assert_eq!(data, b"Hello");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn unpacker() -> frame::Unpacker {
    frame::Unpacker::new(Arc::new(Algorithms(None)))
}

impl Base {
    /// As [`unpacker`], and it also reads the streams that were made with this base.
    pub fn unpacker(&self) -> frame::Unpacker {
        frame::Unpacker::new(Arc::new(Algorithms(Some(self.clone()))))
    }
}
