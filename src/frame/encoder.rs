//! The framed stream as a `Write`.

use std::io::{self, Write};
use std::{fmt, mem};

use super::codec::{BlockEncoder, Codec};
use super::format::BlockSize;
use super::writer::{Cutter, Sealed, StreamWriter};
use crate::retry::{State, retry};

/// Writes one framed stream.
///
/// `flush` ends a block early, so that a reader gets everything written so far.
///
/// Dropping it writes nothing, so that a stream whose writer gave up reads as cut short. Only
/// [`finish`](Self::finish) or [`try_finish`](Self::try_finish) completes it.
///
/// Once a write to the output has failed, even with `WouldBlock`, every call fails.
#[must_use = "the stream reads as cut short unless it is finished"]
pub struct Encoder<W: Write> {
    writer: StreamWriter<W>,
    encoder: Box<dyn BlockEncoder>,
    compresses: bool,
    cutter: Cutter,
    gathered: Vec<u8>,
    state: State,
}

impl<W: Write> Encoder<W> {
    pub(crate) fn new(output: W, codec: &dyn Codec, block_size: BlockSize) -> Self {
        Self {
            writer: StreamWriter::new(output, codec),
            encoder: codec.encoder(),
            compresses: codec.compresses(),
            cutter: Cutter::new(codec, block_size),
            gathered: Vec::new(),
            state: State::Open,
        }
    }

    /// Writes the last block and the stream's end, flushes the output and returns it.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.writer.output)
    }

    /// As [`finish`](Self::finish), but the output stays in reach after an error.
    ///
    /// Another call only flushes the output again. No data may follow.
    pub fn try_finish(&mut self) -> io::Result<()> {
        if self.state != State::Finished {
            self.end_block(true)?;
            self.state.note(self.writer.end())?;
            self.state = State::Finished;
        }
        self.flush()
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        &self.writer.output
    }

    /// The output. Writing to it before the stream is finished damages the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.writer.output
    }

    fn end_block(&mut self, last: bool) -> io::Result<()> {
        self.state.check_sound()?;
        if self.gathered.is_empty() {
            return Ok(());
        }
        let gathered = mem::take(&mut self.gathered);
        self.write_block(&gathered, last)?;
        self.gathered = gathered;
        self.gathered.clear();
        Ok(())
    }

    fn write_block(&mut self, data: &[u8], last: bool) -> io::Result<()> {
        let cut = self.writer.confirm(self.cutter.cut(data.len(), last));
        let block = Sealed::new(self.encoder.as_mut(), self.compresses, data, cut);
        self.state.note(self.writer.write(&block))
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.state.check_open()?;
        if self.gathered.len() == self.cutter.room() {
            self.end_block(false)?;
        }
        let count = data.len().min(self.cutter.room() - self.gathered.len());
        if self.gathered.is_empty() && count < data.len() {
            // A whole block is encoded straight from the caller's slice, without buffering.
            self.write_block(&data[..count], false)?;
        } else {
            self.gathered.extend_from_slice(&data[..count]);
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_block(false)?;
        retry(|| self.writer.output.flush())
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Encoder")
            .field("state", &self.state)
            .field("gathered", &self.gathered.len())
            .finish_non_exhaustive()
    }
}

pub(crate) fn encode_all(data: &[u8], codec: &dyn Codec, block_size: BlockSize) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), codec, block_size);
    let written = encoder.write_all(data).and_then(|()| encoder.finish());
    written.expect("writing to a vector cannot fail")
}
