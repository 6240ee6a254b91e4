//! Bare bit streams: one tree from end to end, with no header and no checksum.
//!
//! The reader must be told the [`Format`], and cannot see every truncation or changed bit.
//!
//! ```
//! use bitmill::huff::bare::{self, Format};
//!
//! assert_eq!(bare::encode(b"aabc", Format::Fgk), [0x61, 0x98, 0x86, 0x30]);
//! assert_eq!(bare::decode(&[0x61, 0x98, 0x86, 0x38], Format::Classic)?, b"aabc");
//! # Ok::<(), bare::Error>(())
//! ```

use std::fmt;
use std::io::{self, Read, Write};

use super::classic::Classic;
use super::model::Model;
use super::optimised::{Fgk, Optimised, Vitter};
use super::shape::{ROOT, Shape, Stop};
use super::tree::Tree;
use crate::bits::{BitReader, BitWriter};
use crate::retry::{State, read_some, retry};

/// How many bytes are coded or read at a time.
const PIECE: usize = 64 << 10;

/// The rule by which a bare stream's tree changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The algorithm of Faller, Gallager and Knuth.
    Fgk,
    /// The rule of the original `huff` by jac32, whose output is larger.
    Classic,
    /// Vitter's algorithm.
    Vitter,
}

impl Format {
    fn model(self) -> Box<dyn Model> {
        match self {
            Self::Fgk => Box::<Optimised<Fgk>>::default(),
            Self::Vitter => Box::<Optimised<Vitter>>::default(),
            Self::Classic => Box::<Classic>::default(),
        }
    }
}

/// Why a bare stream could not be read. Offsets count bytes of the encoded input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A byte that already has a code is introduced again.
    #[error("corrupt at byte {offset}: byte {value:#04x} is sent as new twice")]
    #[non_exhaustive]
    RepeatedLiteral {
        /// Where the symbol starts.
        offset: u64,
        /// The byte.
        value: u8,
    },
    /// What follows the last whole symbol is not the stream's ending.
    #[error("the stream is cut short or ends wrongly at byte {offset}")]
    #[non_exhaustive]
    BadEnding {
        /// Where the last whole symbol ends.
        offset: u64,
    },
    /// The stream holds more data than [`Decoder::max_size`].
    #[error("the stream holds more than the limit of {limit} bytes")]
    #[non_exhaustive]
    TooLarge {
        /// The limit in force.
        limit: u64,
    },
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::TooLarge { .. } => Self::new(io::ErrorKind::FileTooLarge, error),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}

/// Encodes `data` as a bare stream.
pub fn encode(data: &[u8], format: Format) -> Vec<u8> {
    let (mut model, mut writer) = (format.model(), BitWriter::default());
    model.encode(data, &mut writer);
    write_ending(model.tree(), &mut writer);
    writer.into_bytes()
}

/// Decodes a whole bare stream. The data is at most eight times as long.
pub fn decode(encoded: &[u8], format: Format) -> Result<Vec<u8>, Error> {
    let (mut model, mut reader) = (format.model(), BitReader::new(encoded));
    let mut data = Vec::new();
    loop {
        let start = data.len();
        data.resize(start + PIECE.min(reader.remaining() as usize), 0);
        let decoded = model.decode(&mut reader, &mut data[start..]);
        data.truncate(start + decoded);
        if decoded == 0 {
            check_literal(model.tree(), reader, 0)?;
            return check_ending(model.tree(), reader, 0).map(|()| data);
        }
    }
}

/// Pads the last byte with NYT's path and then zeros, too few to be read as a literal.
fn write_ending(tree: &Tree, writer: &mut BitWriter) {
    if !writer.bit_len().is_multiple_of(8) {
        tree.write_path(tree.nyt(), writer);
        writer.pad();
    }
}

/// Fails if `reader` stopped at a repeated literal, which more input cannot fix. Its bytes start at
/// offset `base`.
fn check_literal(tree: &Tree, mut reader: BitReader<'_>, base: u64) -> Result<(), Error> {
    let offset = base + reader.position() / 8;
    match tree.read_symbol(&mut reader) {
        Err(Stop::Repeated(value)) => Err(Error::RepeatedLiteral { offset, value }),
        _ => Ok(()),
    }
}

/// Checks that what is left is exactly what [`write_ending`] writes.
fn check_ending(tree: &Tree, mut reader: BitReader<'_>, base: u64) -> Result<(), Error> {
    let offset = base + reader.position() / 8;
    let sound = if reader.position().is_multiple_of(8) {
        reader.remaining() == 0
    } else {
        let is_nyt = tree.descend(ROOT, &mut reader) == tree.nyt();
        is_nyt && (0..8).contains(&reader.remaining()) && reader.read(8) == 0
    };
    if sound { Ok(()) } else { Err(Error::BadEnding { offset }) }
}

/// Writes a bare stream. Up to seven bits stay behind at a `flush`.
///
/// Dropping it writes nothing, and loses what it has buffered. Only [`finish`](Self::finish) or
/// [`try_finish`](Self::try_finish) completes the stream, and a reader cannot always tell.
///
/// Once a write to the output has failed, even with `WouldBlock`, every call fails.
#[must_use = "the stream lacks its end unless it is finished"]
pub struct Encoder<W: Write> {
    output: W,
    model: Box<dyn Model>,
    writer: BitWriter,
    state: State,
}

impl<W: Write> Encoder<W> {
    /// Starts a stream on `output`.
    pub fn new(output: W, format: Format) -> Self {
        Self { output, model: format.model(), writer: BitWriter::default(), state: State::Open }
    }

    /// Writes the stream's ending, flushes the output and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.output)
    }

    /// As [`finish`](Self::finish), but the output stays in reach after an error.
    ///
    /// Another call only flushes the output again. No data may follow.
    pub fn try_finish(&mut self) -> io::Result<()> {
        if self.state == State::Open {
            write_ending(self.model.tree(), &mut self.writer);
            self.state = State::Finished;
        }
        self.flush()
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// The output. Writing to it before the stream is finished damages the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    fn drain(&mut self) -> io::Result<()> {
        self.state.check_sound()?;
        self.state.note(self.output.write_all(self.writer.drain()))
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.state.check_open()?;
        if self.writer.bit_len() >= 8 * PIECE as u64 {
            self.drain()?;
        }
        let piece = &data[..data.len().min(PIECE)];
        self.model.encode(piece, &mut self.writer);
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.drain()?;
        retry(|| self.output.flush())
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Encoder").field("state", &self.state).finish_non_exhaustive()
    }
}

/// Reads a bare stream, which runs to the end of the input.
///
/// An error in the stream is an [`io::Error`] that wraps an [`Error`]. It comes after the data
/// before it, and every later read gives it again. After an error from the input, such as
/// `WouldBlock`, the next read goes on exactly where that one stopped.
pub struct Decoder<R: Read> {
    input: R,
    model: Box<dyn Model>,
    /// `buffer[..filled]` is the input from byte `base` on, decoded up to bit `position`.
    buffer: Box<[u8]>,
    filled: usize,
    base: u64,
    position: u64,
    ended: bool,
    /// How much data was decoded, and may be handed out.
    total: u64,
    limit: u64,
}

impl<R: Read> Decoder<R> {
    /// Starts at the next byte of `input`.
    pub fn new(input: R, format: Format) -> Self {
        let (model, buffer) = (format.model(), vec![0; PIECE].into());
        let (total, limit) = (0, u64::MAX);
        Self { input, model, buffer, filled: 0, base: 0, position: 0, ended: false, total, limit }
    }

    /// Limits the data to `bytes`: any more gives [`Error::TooLarge`]. There is no limit by default.
    #[must_use]
    pub fn max_size(self, bytes: u64) -> Self {
        Self { limit: bytes, ..self }
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        &self.input
    }

    /// The input. Reading from it takes bytes out of the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.input
    }

    /// Returns the input, which may have been read beyond the data handed out.
    pub fn into_inner(self) -> R {
        self.input
    }

    /// Keeps the unfinished symbol and reads once after it.
    fn refill(&mut self) -> io::Result<()> {
        let spent = (self.position / 8) as usize;
        self.buffer.copy_within(spent..self.filled, 0);
        self.filled -= spent;
        self.base += spent as u64;
        self.position %= 8;
        let read = read_some(&mut self.input, &mut self.buffer[self.filled..])?;
        self.filled += read;
        self.ended = read == 0;
        Ok(())
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, data: &mut [u8]) -> io::Result<usize> {
        let room = self.limit.saturating_sub(self.total).min(data.len() as u64) as usize;
        loop {
            let mut reader = BitReader::at(&self.buffer[..self.filled], self.position);
            let decoded = self.model.decode(&mut reader, &mut data[..room]);
            (self.position, self.total) = (reader.position(), self.total + decoded as u64);
            if decoded > 0 || data.is_empty() {
                return Ok(decoded);
            }
            if room == 0 && self.model.tree().read_symbol(&mut { reader }).is_ok() {
                return Err(Error::TooLarge { limit: self.limit }.into());
            }
            check_literal(self.model.tree(), reader, self.base)?;
            if self.ended {
                check_ending(self.model.tree(), reader, self.base)?;
                return Ok(0);
            }
            self.refill()?;
        }
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let offset = self.base + self.position / 8;
        formatter.debug_struct("Decoder").field("offset", &offset).finish_non_exhaustive()
    }
}
