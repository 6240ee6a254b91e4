//! The framed stream as a `Read`.

use std::fmt;
use std::io::{self, BufRead, Read};
use std::sync::Arc;

use super::blocks::{Blocks, Job};
use super::codec::Family;
use super::error::Error;
use super::reader::Strict;

/// Reads the data of one or more concatenated streams, each block only once it is verified.
///
/// A fault in the stream is an [`io::Error`] that wraps an [`Error`], and every later read gives it
/// again. After an error from the input, such as `WouldBlock`, the next read goes on exactly where
/// that one stopped.
pub struct Decoder<R: Read> {
    blocks: Blocks<Strict<R>>,
    job: Job,
    /// How much of the job's data is still to be read.
    unread: usize,
    fault: Option<Error>,
}

impl<R: Read> Decoder<R> {
    pub(crate) fn new(input: R, family: Arc<dyn Family>) -> Self {
        let blocks = Blocks::new(Strict::new(input), family, u64::MAX);
        Self { blocks, job: Job::default(), unread: 0, fault: None }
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
        let found = self.blocks.next(&mut self.job)?;
        if found {
            self.job.decode()?;
        }
        Ok(found)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if let Some(fault) = self.fault.as_ref().and_then(Error::fault) {
            return Err(fault.into());
        }
        if self.unread == 0 {
            if !self.advance().inspect_err(|error| self.fault = error.fault())? {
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

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Decoder")
            .field("offset", &self.blocks.scanner.window.offset())
            .field("failed", &self.fault.is_some())
            .finish_non_exhaustive()
    }
}

pub(crate) fn decode_all(mut decoder: Decoder<&[u8]>) -> Result<Vec<u8>, Error> {
    let mut data = Vec::new();
    while decoder.advance()? {
        data.extend_from_slice(decoder.job.data());
    }
    Ok(data)
}
