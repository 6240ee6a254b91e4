//! Encoded input with as much look-ahead as its reader asks for.

use std::io::{self, Read, Seek, SeekFrom};

use super::format::{ParseError, Parsed};
use crate::retry::read_some;

/// Small, since payloads bypass the window and whatever it holds of them is copied.
const READ_SIZE: usize = 4096;

pub(super) struct Window<R> {
    pub(super) input: R,
    /// `buffer[start..end]` is read and not yet consumed.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    offset: u64,
    ended: bool,
    seeker: Option<Seeker<R>>,
}

/// The seek function of an input that can seek. It is a function pointer, so that inputs without
/// `Seek` can share the code.
struct Seeker<R> {
    seek: fn(&mut R, SeekFrom) -> io::Result<u64>,
    /// The input's own position for offset 0.
    origin: u64,
    /// The offset of the input's end.
    len: u64,
}

impl<R: Read + Seek> Window<R> {
    /// From now on, skips by seeking.
    pub(super) fn allow_seeking(&mut self) -> io::Result<()> {
        if self.seeker.is_none() {
            let here = self.input.stream_position()?;
            let origin = here.saturating_sub(self.offset + self.bytes().len() as u64);
            let len = self.input.seek(SeekFrom::End(0))?.saturating_sub(origin);
            self.input.seek(SeekFrom::Start(here))?;
            self.seeker = Some(Seeker { seek: R::seek, origin, len });
        }
        Ok(())
    }
}

impl<R: Read> Window<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, buffer: Vec::new(), start: 0, end: 0, offset: 0, ended: false, seeker: None }
    }

    /// How many bytes were consumed.
    pub(super) fn offset(&self) -> u64 {
        self.offset
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(super) fn consume(&mut self, count: usize) {
        debug_assert!(count <= self.bytes().len());
        self.start += count;
        self.offset += count as u64;
    }

    /// Reads until `count` bytes are in view. Returns whether the input had that many.
    pub(super) fn fill(&mut self, count: usize) -> io::Result<bool> {
        while self.bytes().len() < count && !self.ended {
            // The bytes are moved down only once a fifth is consumed, which keeps the copying
            // linear and the waste small.
            if 4 * self.start >= self.bytes().len() {
                self.buffer.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
            }
            let limit = self.end + (count - self.bytes().len()).clamp(READ_SIZE, 64 * READ_SIZE);
            if self.buffer.len() < limit {
                self.buffer.resize(limit, 0);
            }
            let read = read_some(&mut self.input, &mut self.buffer[self.end..limit])?;
            self.end += read;
            self.ended = read == 0;
        }
        Ok(self.bytes().len() >= count)
    }

    /// Parses what lies `ahead` bytes on. [`ParseError::Incomplete`] means that the input has ended.
    pub(super) fn parse<T>(
        &mut self,
        ahead: usize,
        parser: impl Fn(&[u8]) -> Parsed<T>,
    ) -> io::Result<Parsed<T>> {
        loop {
            let parsed = parser(self.bytes().get(ahead..).unwrap_or_default());
            let wanted = self.bytes().len().max(ahead) + 1;
            if !matches!(parsed, Err(ParseError::Incomplete)) || !self.fill(wanted)? {
                return Ok(parsed);
            }
        }
    }

    /// Consumes enough to fill `target[*filled..]`. Returns whether the input had that much.
    pub(super) fn take(&mut self, target: &mut [u8], filled: &mut usize) -> io::Result<bool> {
        let copied = self.bytes().read(&mut target[*filled..])?;
        self.consume(copied);
        *filled += copied;
        while *filled < target.len() && !self.ended {
            let read = read_some(&mut self.input, &mut target[*filled..])?;
            *filled += read;
            self.offset += read as u64;
            self.ended = read == 0;
        }
        Ok(*filled == target.len())
    }

    /// Consumes all up to `offset` unseen. Returns whether the input had that much.
    pub(super) fn skip_to(&mut self, offset: u64) -> io::Result<bool> {
        // A seek beyond the end would succeed, and hide where the input was cut.
        let reachable = self.seeker.as_ref().map_or(0, |seeker| offset.min(seeker.len));
        if reachable > self.offset + self.bytes().len() as u64 {
            self.jump_to(reachable)?;
        }
        while self.offset < offset {
            let left = usize::try_from(offset - self.offset).unwrap_or(usize::MAX);
            self.fill(left.min(16 * READ_SIZE))?;
            if self.bytes().is_empty() {
                return Ok(false);
            }
            self.consume(left.min(self.bytes().len()));
        }
        Ok(true)
    }

    /// Moves to `offset` in an input that can seek.
    pub(super) fn jump_to(&mut self, offset: u64) -> io::Result<()> {
        let seeker = self.seeker.as_ref().ok_or(io::ErrorKind::NotSeekable)?;
        (seeker.seek)(&mut self.input, SeekFrom::Start(seeker.origin + offset))?;
        (self.start, self.end, self.offset, self.ended) = (0, 0, offset, false);
        Ok(())
    }

    /// How many zeros are in view from `ahead` bytes on, up to `most`.
    pub(super) fn zeros_at(&self, ahead: usize, most: usize) -> usize {
        self.bytes()[ahead..].iter().take(most).take_while(|&&byte| byte == 0).count()
    }

    /// Consumes zeros up to the next other byte or the end.
    pub(super) fn skip_zeros(&mut self) -> io::Result<()> {
        while self.fill(1)? && self.bytes()[0] == 0 {
            self.consume(self.zeros_at(0, usize::MAX));
        }
        Ok(())
    }
}
