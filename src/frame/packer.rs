//! Encodes whole inputs on several threads.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fmt, mem};

use super::codec::{BlockEncoder, Codec};
use super::encoder::{Encoder, Encoders};
use super::format::{BlockSize, MAX_RECORD, max_payload};
use super::pipeline::{self, Progress};
use super::pool::Lease;
use super::source::{AlwaysReady, Source, Watched};
use super::writer::{Cut, Cutter, Sealed, StreamWriter};
use crate::buffer::Buffer;
use crate::retry::{read_some, retry};

/// Encodes whole inputs, each as one framed stream. The bytes never depend on the threads.
///
/// It keeps its encoders for the next call, and shares them with its clones. So for many small
/// inputs, keep one packer.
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
    encoders: Encoders,
    block_size: BlockSize,
    threads: usize,
}

/// All that one thread needs to encode a block.
#[derive(Default)]
struct Job<'a> {
    /// The data, where the caller holds all of it. Otherwise it is in the buffer.
    lent: Option<&'a [u8]>,
    buffer: Buffer,
    len: usize,
    cut: Cut,
    encoder: Option<Lease<Box<dyn BlockEncoder>>>,
}

impl Packer {
    pub(crate) fn new(codec: Arc<dyn Codec>, block_size: BlockSize) -> Self {
        Self { encoders: Encoders::new(codec), block_size, threads: 1 }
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
        self.encode_live(AlwaysReady(input), output, None)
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

    /// The size of a buffer in which [`encode_into`](Self::encode_into) fits any `len` bytes.
    pub fn max_encoded_len(&self, len: usize) -> usize {
        let for_block = |len| {
            MAX_RECORD + if self.encoders.codec.compresses() { len } else { max_payload(len) }
        };
        let size = self.block_size.get();
        let edges = 2 * MAX_RECORD + self.encoders.codec.descriptor().parameters.len();
        (len / size).saturating_mul(for_block(size)).saturating_add(for_block(len % size) + edges)
    }

    /// Encodes `data` into the start of `buffer`, and returns the length of the stream.
    ///
    /// It fails, with `WriteZero`, only if the stream does not fit.
    ///
    /// ```
    /// use bitmill::huff::{self, Options};
    ///
    /// let packer = huff::packer(&Options::default());
    /// let mut buffer = vec![0; packer.max_encoded_len(5)];
    /// let len = packer.encode_into(b"Hello", &mut buffer)?;
    /// assert_eq!(huff::decode(&buffer[..len])?, b"Hello");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn encode_into(&self, data: &[u8], buffer: &mut [u8]) -> io::Result<usize> {
        let (room, mut salt) = (buffer.len(), None);
        let may_retry =
            self.encoders.codec.compresses() && room >= self.max_encoded_len(data.len());
        loop {
            let mut rest = &mut *buffer;
            match self.pack_slice(data, &mut rest, salt) {
                Ok(()) => return Ok(room - rest.len()),
                Err(error) if !may_retry => return Err(error),
                // The bound is exceeded only if blocks were split, which happens when the data
                // contains a stream with the same tag. Another salt gives another tag, so try
                // again.
                Err(_) => {
                    let mut hasher = DefaultHasher::new();
                    (salt, data).hash(&mut hasher);
                    salt = Some(hasher.finish() as u32);
                }
            }
        }
    }

    /// A writer of one stream to `output`. It works on the caller's thread, unless it is given
    /// [`threads`](Encoder::threads) of its own.
    pub fn encoder<W: Write>(&self, output: W) -> Encoder<W> {
        Encoder::new(output, self.encoders.clone(), self.block_size)
    }

    pub(crate) fn encode_to_vec(&self, data: &[u8]) -> Vec<u8> {
        let mut encoder = self.encoder(Vec::new());
        let written = encoder.write_all(data).and_then(|()| encoder.finish());
        written.expect("writing to a vector cannot fail")
    }

    fn pack_slice<'a>(
        &self,
        mut data: &'a [u8],
        output: &mut (dyn Write + Send),
        salt: Option<u32>,
    ) -> io::Result<()> {
        let mut cutter = Cutter::new(self.encoders.codec.as_ref(), self.block_size);
        let mut next = |job: &mut Job<'a>| {
            job.len = data.len().min(cutter.room());
            job.lent = data.split_off(..job.len);
            job.cut = cutter.cut(job.len, data.is_empty());
            Ok(job.len > 0)
        };
        self.pack(&Progress::default(), &mut next, output, salt)
    }

    fn run(
        &self,
        input: &mut dyn Source,
        output: &mut (dyn Write + Send),
        flush_timeout: Option<Duration>,
    ) -> io::Result<()> {
        let (codec, progress) = (self.encoders.codec.as_ref(), Progress::default());
        let mut input = Watched::new(input, &progress);
        let mut cutter = Cutter::new(codec, self.block_size);
        let mut ended = false;
        let mut next = |job: &mut Job<'_>| {
            if ended {
                return Ok(false);
            }
            (job.len, ended) = gather(&mut input, &mut job.buffer, cutter.room(), flush_timeout)?;
            job.cut = cutter.cut(job.len, ended);
            Ok(job.len > 0)
        };
        self.pack(&progress, &mut next, output, None)
    }

    /// Writes a stream of the blocks that `next` loads.
    fn pack<'a>(
        &self,
        progress: &Progress,
        next: &mut (dyn FnMut(&mut Job<'a>) -> io::Result<bool> + Send),
        output: &mut (dyn Write + Send),
        salt: Option<u32>,
    ) -> io::Result<()> {
        let codec = self.encoders.codec.as_ref();
        let mut writer = StreamWriter::new(output, codec);
        writer.salt = salt;
        // The writer is paired with the encoder whose model the next block continues.
        let sink = (writer, None);
        let (mut writer, _) = pipeline::run(self.threads, progress, next, sink, |job, turn| {
            if job.cut.continues {
                let Some((writer, kept)) = turn.sink() else { return Ok(()) };
                mem::swap(&mut job.encoder, kept);
                job.cut = writer.confirm(job.cut);
            }
            let encoder = job.encoder.get_or_insert_with(|| self.encoders.lend()).as_mut();
            let data = job.lent.unwrap_or_else(|| &job.buffer[..job.len]);
            let block = Sealed::new(encoder, codec.compresses(), data, job.cut);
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
    /// The buffer starts at this size, so that a short input does not allocate a whole block.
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
