//! The framed stream as a `Read` and a `Seek`.

use std::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::sync::Arc;

use super::blocks::{Blocks, Handover, Job};
use super::codec::Family;
use super::error::Error;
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
    job: Job,
    handover: Handover,
    /// Whether the job holds the data of the latest block that was scanned.
    is_decoded: bool,
    /// Where the next byte to be read lies in the data.
    position: u64,
    failure: Option<Error>,
}

impl<R: Read> Decoder<R> {
    pub(crate) fn new(input: R, family: Arc<dyn Family>) -> Self {
        let blocks = Blocks::new(Strict::new(input), family, u64::MAX);
        Self {
            blocks,
            job: Job::default(),
            handover: Handover::default(),
            is_decoded: false,
            position: 0,
            failure: None,
        }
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

    /// Decodes the next block. Returns whether there was one.
    fn advance(&mut self) -> Result<bool, Error> {
        self.is_decoded = false;
        let job = &mut self.job;
        // Only a failed read of the input can be resumed.
        let found = self.blocks.next(job).inspect_err(|error| {
            self.failure = (!matches!(error, Error::Io(_))).then(|| error.duplicate());
        });
        if !found? {
            return Ok(false);
        }
        let ready = if job.block.header.flags.continues { self.handover.give(job) } else { Ok(()) };
        let decoded = ready.and_then(|()| job.decode());
        self.is_decoded = decoded.is_ok();
        let result = self.handover.take(job, decoded);
        self.failure = result.as_ref().err().map(Error::duplicate);
        result.map(|()| true)
    }

    /// The decoded data from `position` on, if the job has any.
    fn data_at(&self, position: u64) -> Option<&[u8]> {
        let skipped = position.checked_sub(self.job.block.start).filter(|_| self.is_decoded)?;
        self.job.data().get(usize::try_from(skipped).ok()?..).filter(|rest| !rest.is_empty())
    }

    /// Makes the block at `position` the next to be decoded.
    fn restart_at(&mut self, position: u64) -> io::Result<()> {
        self.blocks.scanner.restart_at(position, self.is_decoded)?;
        (self.blocks.total, self.is_decoded, self.failure) = (position, false, None);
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

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some(failure) = &self.failure {
            return Err(failure.duplicate().into());
        }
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
