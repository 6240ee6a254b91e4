//! Encodes and decodes whole inputs on several threads.

use std::io::{self, Read, Write};
use std::mem;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::reader::{Blocks, Job, Model, Scanner};
use super::window::sized;
use super::writer::{Cut, Cutter, Sealed, StreamWriter};
use super::{BlockEncoder, BlockSize, Codec, Error, Family, pipeline};
use crate::retry::read_some;

/// An input that can be waited for.
pub(crate) trait Source: Read + Send {
    /// Returns whether a read has become possible within `timeout`.
    fn ready_within(&mut self, timeout: Duration) -> io::Result<bool>;
}

#[derive(Default)]
struct Plain {
    buffer: Vec<u8>,
    len: usize,
    cut: Cut,
    encoder: Option<Box<dyn BlockEncoder>>,
}

/// Writes `input` as one stream, ending a block once its oldest byte is `flush_timeout` old.
pub(crate) fn encode(
    input: &mut impl Source,
    output: impl Write + Send,
    codec: &dyn Codec,
    block_size: BlockSize,
    flush_timeout: Option<Duration>,
    threads: usize,
) -> io::Result<()> {
    let mut cutter = Cutter::new(codec, block_size);
    let mut ended = false;
    let next = |job: &mut Plain| {
        if ended {
            return Ok(false);
        }
        (job.len, ended) = gather(input, &mut job.buffer, cutter.room(), flush_timeout)?;
        job.cut = cutter.cut(job.len, ended);
        Ok(job.len > 0)
    };
    let sink = (StreamWriter::new(output, codec), None);
    let (mut writer, _) = pipeline::run(threads, next, sink, |job, turn| {
        if job.cut.continues {
            let Some((writer, kept)) = turn.sink() else { return Ok(()) };
            mem::swap(&mut job.encoder, kept);
            job.cut = writer.confirm(job.cut);
        }
        let encoder = job.encoder.get_or_insert_with(|| codec.encoder()).as_mut();
        let block = Sealed::new(encoder, codec.compresses(), &job.buffer[..job.len], job.cut);
        let Some((writer, kept)) = turn.sink() else { return Ok(()) };
        writer.write(&block)?;
        if job.cut.keeps {
            mem::swap(&mut job.encoder, kept);
        }
        writer.output.flush()
    })?;
    writer.finish()
}

/// Reads up to `room` bytes into `buffer`. Returns how many, and whether the input has ended.
fn gather(
    input: &mut impl Source,
    buffer: &mut Vec<u8>,
    room: usize,
    timeout: Option<Duration>,
) -> io::Result<(usize, bool)> {
    let (mut len, mut oldest) = (0, None);
    while len < room {
        // Growing by steps spares a short input the zeroing of a whole block.
        let limit = room.min(buffer.len().max(4 * len).max(1 << 16));
        match read_some(input, &mut sized(buffer, limit)[len..])? {
            0 => return Ok((len, true)),
            read => len += read,
        }
        if let Some(timeout) = timeout.filter(|_| len < room) {
            // Input that is already there is taken even when the time is up: it costs no wait.
            let left = timeout.saturating_sub(oldest.get_or_insert_with(Instant::now).elapsed());
            if !input.ready_within(left)? {
                break;
            }
        }
    }
    Ok((len, false))
}

/// Writes the data of each block that `scanner` finds, as soon as it is decoded.
pub(crate) fn decode(
    scanner: impl Scanner + Send,
    output: impl Write + Send,
    family: Arc<dyn Family>,
    threads: usize,
) -> Result<(), Error> {
    let mut blocks = Blocks::new(scanner, family);
    let sink = (output, None::<Model>);
    let next = |job: &mut Job| blocks.next(job);
    let finished = pipeline::run(threads, next, sink, |job, turn| {
        let flags = job.block.header.flags;
        if flags.continues {
            let Some((_, kept)) = turn.sink() else { return Ok(()) };
            mem::swap(&mut job.model, kept);
        }
        job.decode()?;
        let Some((output, kept)) = turn.sink() else { return Ok(()) };
        output.write_all(job.data())?;
        if flags.keeps {
            mem::swap(&mut job.model, kept);
        }
        Ok(output.flush()?)
    });
    finished.map(drop)
}
