//! The framed stream as a `Write` and a `Read`.

use std::io::{self, BufRead, Read, Write};
use std::mem;
use std::sync::Arc;

use super::reader::{Blocks, Job, Strict};
use super::writer::{Cutter, Sealed, StreamWriter};
use super::{BlockEncoder, BlockSize, Codec, Error, Family};

/// Writes one framed stream.
///
/// `flush` ends a block early, so that a reader gets everything written so far. The stream is
/// complete only after [`finish`](Self::finish): one that is dropped reads as cut short.
pub struct Encoder<W: Write> {
    writer: StreamWriter<W>,
    encoder: Box<dyn BlockEncoder>,
    compresses: bool,
    cutter: Cutter,
    gathered: Vec<u8>,
    failed: bool,
}

impl<W: Write> Encoder<W> {
    pub(crate) fn new(output: W, codec: &dyn Codec, block_size: BlockSize) -> Self {
        Self {
            writer: StreamWriter::new(output, codec),
            encoder: codec.encoder(),
            compresses: codec.compresses(),
            cutter: Cutter::new(codec, block_size),
            gathered: Vec::new(),
            failed: false,
        }
    }

    /// Writes the last block and the stream's end, and returns the output.
    pub fn finish(mut self) -> io::Result<W> {
        self.end_block(true)?;
        self.writer.finish()?;
        Ok(self.writer.output)
    }

    /// The output.
    pub fn get_ref(&self) -> &W {
        &self.writer.output
    }

    fn end_block(&mut self, last: bool) -> io::Result<()> {
        if self.failed {
            return Err(io::Error::other("an earlier write failed in the middle of a block"));
        }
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
        self.writer.write(&block).inspect_err(|_| self.failed = true)
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        if self.failed || self.gathered.len() == self.cutter.room() {
            self.end_block(false)?;
        }
        let count = data.len().min(self.cutter.room() - self.gathered.len());
        if self.gathered.is_empty() && count < data.len() {
            // A whole block needs no gathering.
            self.write_block(&data[..count], false)?;
        } else {
            self.gathered.extend_from_slice(&data[..count]);
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_block(false)?;
        self.writer.output.flush()
    }
}

/// Reads the data of one or more concatenated streams, each block only once it is verified.
///
/// A fault in the stream is an [`io::Error`] that wraps an [`Error`]. Any error is final.
pub struct Decoder<R: Read> {
    blocks: Blocks<Strict<R>>,
    job: Job,
    /// How much of the job's data is still to be read.
    unread: usize,
    failed: bool,
}

impl<R: Read> Decoder<R> {
    pub(crate) fn new(input: R, family: Arc<dyn Family>) -> Self {
        let blocks = Blocks::new(Strict::new(input), family);
        Self { blocks, job: Job::default(), unread: 0, failed: false }
    }

    /// Returns the input, which may have been read beyond the data handed out.
    pub fn into_inner(self) -> R {
        self.blocks.scanner.window.input
    }

    /// Decodes the next block. Returns whether there was one.
    fn advance(&mut self) -> Result<bool, Error> {
        let found = self.blocks.next(&mut self.job)?;
        if found {
            self.job.decode()?;
        }
        Ok(found)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.failed {
            return Err(io::Error::other("the stream has already failed to decode"));
        }
        if self.unread == 0 {
            if !self.advance().inspect_err(|_| self.failed = true)? {
                return Ok(&[]);
            }
            self.unread = self.job.data().len();
        }
        let data = self.job.data();
        Ok(&data[data.len() - self.unread..])
    }

    fn consume(&mut self, count: usize) {
        self.unread = self.unread.saturating_sub(count);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

pub(crate) fn encode_all(data: &[u8], codec: &dyn Codec, block_size: BlockSize) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), codec, block_size);
    let written = encoder.write_all(data).and_then(|()| encoder.finish());
    written.expect("writing to a vector cannot fail")
}

pub(crate) fn decode_all(encoded: &[u8], family: Arc<dyn Family>) -> Result<Vec<u8>, Error> {
    let mut decoder = Decoder::new(encoded, family);
    let mut data = Vec::new();
    while decoder.advance()? {
        data.extend_from_slice(decoder.job.data());
    }
    Ok(data)
}
