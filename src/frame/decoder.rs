//! The framed stream as a `Read` and a `Seek`.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;
use std::{fmt, mem};

use super::blocks::{Blocks, Decoders, Handover, Job, decode_in_turn};
use super::error::Error;
use super::pipeline;
use super::strict::Strict;

/// Reads the data of one or more concatenated streams, each block only once it is verified.
///
/// An error in the stream is an [`io::Error`] that wraps an [`Error`], and every later read gives it
/// again. After an error from the input, such as `WouldBlock`, the next read goes on exactly where
/// that one stopped.
///
/// # Seeking
///
/// If the input can seek, so can the decoder. Positions count the data of all streams, from where
/// the input stood at first. It hops over the blocks between by their headers, and remembers some
/// for the next time. A seek clears that error, so the data behind a damaged payload can be read. As
/// in a file, a position beyond the end is allowed, and nothing is read there.
///
/// ```
/// use std::io::{Cursor, Seek, SeekFrom, read_to_string};
/// use bitmill::huff::{self, Options};
///
/// let stream = huff::encode(b"Hello, world", &Options::default());
/// let mut decoder = huff::decoder(Cursor::new(stream));
/// assert_eq!(decoder.seek(SeekFrom::End(-5))?, 7);
/// assert_eq!(read_to_string(decoder)?, "world");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder<R: Read> {
    blocks: Blocks<Strict<R>>,
    threads: usize,
    /// A batch of blocks, one for each thread.
    jobs: Vec<Job>,
    /// How many jobs hold a block that is read and not yet decoded.
    loaded: usize,
    /// The jobs that hold wanted data. It has no gaps.
    ready: Range<usize>,
    handover: Handover,
    /// Where the next byte to be read lies in the data.
    position: u64,
    /// The error that follows the data that is ready.
    failure: Option<Error>,
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(input: R, decoders: Decoders) -> Self {
        Self {
            blocks: Blocks::new(Strict::new(input), decoders, u64::MAX),
            threads: 1,
            jobs: Vec::new(),
            loaded: 0,
            ready: 0..0,
            handover: Handover::default(),
            position: 0,
            failure: None,
        }
    }

    /// Raises the number of threads to `count`, the caller's among them, or to one for each core
    /// if it is 0.
    ///
    /// It reads a block for each thread before it decodes them, so a live input is held up longer.
    /// Only the caller's thread reads the input.
    #[must_use]
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = self.threads.max(pipeline::thread_count(count));
        self
    }

    /// Limits the data of all streams together to `bytes`. There is no limit by default.
    ///
    /// The block that would pass it is not decoded, and gives [`Error::TooLarge`].
    ///
    /// ```
    /// use std::io::{ErrorKind, read_to_string};
    /// use bitmill::huff::{self, Options};
    ///
    /// let stream = huff::encode(b"Hello", &Options::default());
    /// assert_eq!(read_to_string(huff::decoder(&stream[..]).max_size(5))?, "Hello");
    /// let error = read_to_string(huff::decoder(&stream[..]).max_size(4)).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::FileTooLarge);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[must_use]
    pub fn max_size(mut self, bytes: u64) -> Self {
        self.blocks.limit = bytes;
        self
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        &self.blocks.scanner.window.input
    }

    /// The input. Reading from it takes bytes out of the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.blocks.scanner.window.input
    }

    /// Returns the input, which may have been read beyond the data handed out.
    pub fn into_inner(self) -> R {
        self.blocks.scanner.window.input
    }

    /// Frees the blocks and their coders, but remembers where blocks lie. A seek must follow.
    pub(crate) fn free_buffers(&mut self) {
        (self.jobs, self.loaded, self.ready, self.handover) = Default::default();
        self.blocks.free_idle_decoders();
    }

    /// Decodes the next batch. Returns whether there was one.
    fn advance(&mut self) -> Result<bool, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.duplicate());
        }
        self.ready = 0..0;
        while self.loaded < self.threads && self.failure.is_none() {
            self.jobs.resize_with(self.jobs.len().max(self.loaded + 1), Job::default);
            match self.blocks.next(&mut self.jobs[self.loaded]) {
                Ok(true) => self.loaded += 1,
                Ok(false) if self.loaded == 0 => return Ok(false),
                Ok(false) => break,
                // Only a failed read of the input can be resumed.
                Err(error @ Error::Io(_)) => return Err(error),
                Err(error) => self.failure = Some(error),
            }
        }
        let batch = &mut self.jobs[..mem::take(&mut self.loaded)];
        match decode_batch(batch, mem::take(&mut self.handover), &mut self.ready) {
            Ok(handover) => self.handover = handover,
            Err(error) => self.failure = Some(error),
        }
        // The first report is the error itself, since a copy of an I/O error lacks its source.
        let due = self.failure.as_mut().filter(|_| self.ready.is_empty());
        due.map_or(Ok(true), |failure| Err(mem::replace(failure, failure.duplicate())))
    }

    /// The decoded data from `position` to the end of its block, if a job has any.
    fn data_at(&self, position: u64) -> Option<&[u8]> {
        self.jobs[self.ready.clone()].iter().find_map(|job| {
            let skipped = usize::try_from(position.checked_sub(job.block.start)?).ok()?;
            job.data().get(skipped..).filter(|rest| !rest.is_empty())
        })
    }

    /// Makes the block at `position` the next to be decoded.
    fn restart_at(&mut self, position: u64) -> io::Result<()> {
        let has_model = !self.ready.is_empty() && self.failure.is_none();
        self.blocks.scanner.restart_at(position, has_model)?;
        (self.blocks.total, self.loaded, self.ready, self.failure) = (position, 0, 0..0, None);
        Ok(())
    }

    /// The length of all the data. The position stays.
    fn measure(&mut self) -> io::Result<u64> {
        self.restart_at(u64::MAX)?;
        let len = self.advance().map(|_| self.blocks.scanner.total());
        self.restart_at(self.position)?;
        Ok(len?)
    }
}

/// Decodes `jobs` up to the first error, and notes in `ready` those that then hold wanted data.
fn decode_batch(
    jobs: &mut [Job],
    handover: Handover,
    ready: &mut Range<usize>,
) -> Result<Handover, Error> {
    let decoded =
        pipeline::run_all(jobs.iter_mut().enumerate(), (handover, ready), |(index, job), turn| {
            decode_in_turn(job, turn, Job::decode)?;
            if let Some((_, ready)) = turn.sink() {
                // Blocks that are needed only for their model come first.
                ready.end = index + 1;
                ready.start = if job.block.wanted.is_empty() { ready.end } else { ready.start };
            }
            Ok(())
        });
    decoded.map(|(handover, _)| handover)
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.data_at(self.position).is_none() && self.advance()? {}
        Ok(self.data_at(self.position).unwrap_or_default())
    }

    fn consume(&mut self, count: usize) {
        self.position += self.data_at(self.position).map_or(0, |rest| rest.len().min(count)) as u64;
    }
}

impl<R: Read + Seek> Seek for Decoder<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.blocks.scanner.window.allow_seeking()?;
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.measure()?.checked_add_signed(distance),
        };
        let position = position.ok_or_else(|| {
            io::Error::new(io::ErrorKind::InvalidInput, "the position is negative or too large")
        })?;
        if self.data_at(position).is_none() {
            self.restart_at(position)?;
        }
        self.position = position;
        Ok(position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Decoder")
            .field("offset", &self.blocks.scanner.window.offset())
            .field("failed", &self.failure.is_some())
            .finish_non_exhaustive()
    }
}
