//! Encodes whole inputs on several threads.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fmt, mem};

use super::codec::{BlockEncoder, Codec};
use super::format::BlockSize;
use super::pipeline::{self, Progress};
use super::source::{Source, Steady, Watched};
use super::writer::{Cut, Cutter, Sealed, StreamWriter};
use crate::buffer::Buffer;
use crate::retry::{read_some, retry};

/// Encodes whole inputs, each as one framed stream. The bytes never depend on the threads.
///
/// ```
/// use bitmill::huff::{self, Algorithm, Options};
///
/// let data = b"abracadabra ".repeat(300_000);
/// let mut options = Options::default();
/// options.algorithm = Algorithm::Fast;
/// let mut stream = Vec::new();
/// huff::packer(&options).threads(4).encode(&data[..], &mut stream)?;
/// assert_eq!(stream, huff::encode(&data, &options));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Packer {
    codec: Arc<dyn Codec>,
    block_size: BlockSize,
    threads: usize,
}

/// All that one thread needs to encode a block.
#[derive(Default)]
struct Job {
    buffer: Buffer,
    len: usize,
    cut: Cut,
    encoder: Option<Box<dyn BlockEncoder>>,
}

impl Packer {
    pub(crate) fn new(codec: Arc<dyn Codec>, block_size: BlockSize) -> Self {
        Self { codec, block_size, threads: 1 }
    }

    /// Uses up to `count` threads, the caller's among them, or one for each core if it is 0.
    ///
    /// The default is 1. Each holds one block and its payload. If the system refuses a thread, the
    /// others do its work.
    pub fn threads(self, count: usize) -> Self {
        Self { threads: pipeline::thread_count(count), ..self }
    }

    /// Encodes all of `input`, and flushes `output` after each block.
    ///
    /// After an error, what was written reads as cut short.
    pub fn encode(&self, input: impl Read + Send, output: impl Write + Send) -> io::Result<()> {
        self.encode_live(Steady(input), output, None)
    }

    /// As [`encode`](Self::encode), for an input that can stall.
    ///
    /// With a `flush_timeout`, a block ends once its oldest byte has waited so long.
    pub fn encode_live(
        &self,
        mut input: impl Source,
        mut output: impl Write + Send,
        flush_timeout: Option<Duration>,
    ) -> io::Result<()> {
        self.run(&mut input, &mut output, flush_timeout)
    }

    fn run(
        &self,
        input: &mut dyn Source,
        output: &mut (dyn Write + Send),
        flush_timeout: Option<Duration>,
    ) -> io::Result<()> {
        let (codec, progress) = (self.codec.as_ref(), Progress::default());
        let mut input = Watched::new(input, &progress);
        let mut cutter = Cutter::new(codec, self.block_size);
        let mut ended = false;
        let next = |job: &mut Job| {
            if ended {
                return Ok(false);
            }
            (job.len, ended) = gather(&mut input, &mut job.buffer, cutter.room(), flush_timeout)?;
            job.cut = cutter.cut(job.len, ended);
            Ok(job.len > 0)
        };
        // Beside the writer waits the encoder whose model the next block continues.
        let sink = (StreamWriter::new(output, codec), None);
        let (mut writer, _) = pipeline::run(self.threads, &progress, next, sink, |job, turn| {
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
            retry(|| writer.output.flush())
        })?;
        writer.end()?;
        retry(|| writer.output.flush())
    }
}

impl fmt::Debug for Packer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Packer")
            .field("block_size", &self.block_size.get())
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

/// Reads up to `room` bytes into `buffer`. Returns how many, and whether the input has ended.
fn gather(
    input: &mut impl Source,
    buffer: &mut Buffer,
    room: usize,
    timeout: Option<Duration>,
) -> io::Result<(usize, bool)> {
    /// A short input is spared the memory of a whole block.
    const FIRST_STEP: usize = 256 << 10;
    let (mut len, mut oldest) = (0, None);
    while len < room {
        let limit = if len < FIRST_STEP { room.min(buffer.len().max(FIRST_STEP)) } else { room };
        match read_some(input, &mut buffer.extended(limit)[len..])? {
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
