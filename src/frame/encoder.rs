//! The framed stream as a `Write`.

use std::convert::Infallible;
use std::io::{self, Write};
use std::sync::Arc;
use std::{fmt, mem};

use super::codec::{BlockEncoder, Codec};
use super::format::BlockSize;
use super::pipeline;
use super::pool::{Lease, Pool};
use super::writer::{Cut, Cutter, Sealed, StreamWriter};
use crate::retry::{State, retry};

/// A codec, and its idle encoders. Clones share them.
#[derive(Clone)]
pub(super) struct Encoders {
    pub(super) codec: Arc<dyn Codec>,
    idle: Arc<Pool<Box<dyn BlockEncoder>>>,
}

impl Encoders {
    pub(super) fn new(codec: Arc<dyn Codec>) -> Self {
        Self { codec, idle: Pool::new() }
    }

    pub(super) fn lend(&self) -> Lease<Box<dyn BlockEncoder>> {
        self.idle.lend(|_| true, || self.codec.encoder())
    }
}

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
    encoders: Encoders,
    threads: usize,
    /// One for each block of a batch. The first has the model that the next block may continue.
    leases: Vec<Lease<Box<dyn BlockEncoder>>>,
    cutter: Cutter,
    gathered: Vec<u8>,
    state: State,
}

impl<W: Write> Encoder<W> {
    pub(super) fn new(output: W, encoders: Encoders, block_size: BlockSize) -> Self {
        Self {
            writer: StreamWriter::new(output, encoders.codec.as_ref()),
            cutter: Cutter::new(encoders.codec.as_ref(), block_size),
            encoders,
            threads: 1,
            leases: Vec::new(),
            gathered: Vec::new(),
            state: State::Open,
        }
    }

    /// Raises the number of threads to `count`, the caller's among them, or to one for each core
    /// if it is 0. The bytes never depend on it.
    ///
    /// It gathers a block for each thread before it encodes them. Only the caller's thread writes
    /// the output.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = self.threads.max(pipeline::thread_count(count));
        self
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
            self.end_batch(true)?;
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

    fn end_batch(&mut self, last: bool) -> io::Result<()> {
        self.state.check_sound()?;
        if self.gathered.is_empty() {
            return Ok(());
        }
        let gathered = mem::take(&mut self.gathered);
        self.write_batch(&gathered, last)?;
        self.gathered = gathered;
        self.gathered.clear();
        Ok(())
    }

    fn write_batch(&mut self, mut data: &[u8], last: bool) -> io::Result<()> {
        let mut blocks = Vec::new();
        while !data.is_empty() {
            let block;
            (block, data) = data.split_at(data.len().min(self.cutter.room()));
            blocks.push((block, self.writer.confirm(self.cutter.cut(block.len(), last))));
        }
        self.leases.resize_with(blocks.len(), || self.encoders.lend());
        let sealed = seal(&blocks, &mut self.leases, self.encoders.codec.compresses());
        let written = sealed.iter().try_for_each(|block| self.writer.write(block));
        self.leases.rotate_right(1);
        self.state.note(written)
    }
}

/// Encodes each block with its own encoder, on its own thread.
fn seal<'a>(
    blocks: &[(&'a [u8], Cut)],
    encoders: &'a mut [Lease<Box<dyn BlockEncoder>>],
    compresses: bool,
) -> Vec<Sealed<'a>> {
    let jobs = blocks.iter().zip(encoders);
    let Ok(sealed) = pipeline::run_all(jobs, Vec::new(), |(&(data, cut), encoder), turn| {
        let block = Sealed::new(encoder.as_mut(), compresses, data, cut);
        if let Some(sealed) = turn.sink() {
            sealed.push(block);
        }
        Ok::<_, Infallible>(())
    });
    sealed
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.state.check_open()?;
        if self.gathered.len() == self.cutter.room_in(self.threads) {
            self.end_batch(false)?;
        }
        let count = data.len().min(self.cutter.room_in(self.threads) - self.gathered.len());
        if self.gathered.is_empty() && count < data.len() {
            // A whole batch is encoded straight from the caller's slice, without buffering.
            self.write_batch(&data[..count], false)?;
        } else {
            self.gathered.extend_from_slice(&data[..count]);
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end_batch(false)?;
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
