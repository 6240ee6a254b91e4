//! The scanner that skips damage. `docs/frame.md` explains its rules.

use std::io::{self, Read};
use std::ops::Range;

use super::checksums::Checksums;
use super::error::Error;
use super::format::{BlockHeader, Header, Kind, MAGIC, MARKER, MAX_PAYLOAD, Record};
use super::reader::{Block, Event, Scanner, Stream};
use super::window::Window;

/// The steps that each look-ahead may always take. Beyond that, all look-aheads share a budget of
/// one step per byte of input. Only crafted input, where they overlap, can use it up.
const FREE_STEPS: u32 = 64;
/// Looking at this many zeros counts as a step.
const ZEROS_PER_STEP: usize = 64;

/// One damaged stretch of the input and what it cost.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// The bytes of input that were skipped. It is empty where input is only missing.
    pub encoded: Range<u64>,
    /// Where the gap starts in the data of all streams, with earlier gaps of known length counted.
    pub from: u64,
    /// The bytes of data lost: zero if only junk was skipped, `None` if the input no longer tells.
    pub len: Option<u64>,
    /// Why a block whose checksums hold could not be decoded, if that is what was skipped.
    pub reason: Option<String>,
}

impl Loss {
    /// The loss of a whole `block`, which `error` kept from being decoded.
    pub(super) fn of(block: &Block, error: Error) -> Self {
        let reason = match error {
            Error::Corrupt { damage, .. } => damage.to_string(),
            Error::Mismatch { reason, .. } => reason,
            Error::UnsupportedBlock { reason, .. } => {
                format!("it is sound but unsupported, as {reason}; a newer bitmill may read it")
            }
            other => other.to_string(),
        };
        let len = Some(block.header.len as u64);
        Self {
            encoded: block.offset..block.extent().end,
            from: block.start,
            len,
            reason: Some(reason),
        }
    }
}

/// What a look-ahead from a header expects next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Between,
    Inside { tag: u32 },
    Padding,
}

pub(super) struct Salvage<R, F> {
    window: Window<R>,
    report: F,
    stream: Option<Stream>,
    /// The decoded length of the streams before this one.
    earlier: u64,
    /// Where the damage that is not yet reported starts.
    damage: Option<u64>,
    /// Whether this stream has a gap, in which case its chain of checksums cannot match.
    gapped: bool,
    /// A header before this offset may lie inside a payload.
    suspect_until: u64,
    checksums: Checksums,
    /// The steps that all look-aheads have taken, not counting the free ones.
    steps: u64,
}

impl<R: Read, F: FnMut(Loss)> Salvage<R, F> {
    pub(super) fn new(input: R, report: F) -> Self {
        let window = Window::new(input);
        Self {
            window,
            report,
            stream: None,
            earlier: 0,
            damage: None,
            gapped: false,
            suspect_until: 0,
            checksums: Checksums::default(),
            steps: 0,
        }
    }

    fn position(&self) -> u64 {
        self.stream.as_ref().map_or(0, |stream| stream.position)
    }

    fn skip(&mut self, count: usize) {
        self.damage.get_or_insert(self.window.offset());
        self.window.consume(count);
    }

    /// Reports the damage up to here, if there is any or `len` bytes of data are missing.
    fn settle(&mut self, len: Option<u64>) {
        let offset = self.window.offset();
        if self.damage.is_some() || len != Some(0) {
            let encoded = self.damage.take().unwrap_or(offset)..offset;
            let from = self.earlier.saturating_add(self.position());
            (self.report)(Loss { encoded, from, len, reason: None });
        }
        self.suspect_until = 0;
    }

    /// Reports the gap before a record of this stream, and moves up to it.
    fn resume_at(&mut self, position: u64) {
        let missing = position - self.position();
        self.settle(Some(missing));
        self.gapped |= missing > 0;
        if let Some(stream) = &mut self.stream {
            stream.position = position;
        }
    }

    /// Leaves a stream whose end was not found, or the junk between two streams.
    fn abandon_stream(&mut self) {
        if self.stream.is_some() || self.damage.is_some() {
            self.settle(None);
        }
        self.close_stream();
    }

    fn close_stream(&mut self) {
        self.earlier = self.earlier.saturating_add(self.position());
        (self.stream, self.gapped) = (None, false);
    }

    fn record_at(&mut self, ahead: usize) -> io::Result<Option<(Record, usize)>> {
        let Some(stream) = &self.stream else { return Ok(None) };
        Ok(self.window.parse(ahead, |at| Record::parse(at, stream.tag))?.ok())
    }

    fn take_end(&mut self, position: u64, chain: u32, size: usize) -> io::Result<()> {
        let Some(stream) = &self.stream else { return Ok(()) };
        if position < stream.position {
            self.skip(size);
            return Ok(());
        }
        if position == stream.position && chain != stream.chain && !self.gapped {
            self.settle(None);
        }
        self.resume_at(position);
        self.window.consume(size);
        self.close_stream();
        self.skip_padding()
    }

    /// Fills `block` if it is whole and usable, and otherwise skips as much as is safe.
    fn take_block(
        &mut self,
        position: u64,
        header: BlockHeader,
        size: usize,
        block: &mut Block,
    ) -> io::Result<bool> {
        let extent = size + header.payload_len;
        let start = self.window.offset() + size as u64;
        let intact = self.window.fill(extent)?
            && self.checksums.of(&self.window.bytes()[size..extent], start) == header.payload_crc;
        if !intact {
            if header.flags.nests {
                self.suspect_until = self.window.offset() + extent as u64;
            }
            // Bytes may be missing from the payload, so the next record may lie inside it.
            self.skip(size);
            return Ok(false);
        }
        let usable = self.stream.as_ref().is_some_and(|stream| {
            let reachable = position == stream.position
                || (position > stream.position && !header.flags.continues);
            reachable && stream.has_model_for(&header)
        });
        if !usable {
            self.skip(extent);
            return Ok(false);
        }
        self.resume_at(position);
        let (record_bytes, payload) = self.window.bytes()[..extent].split_at(size);
        if let Some(stream) = &mut self.stream {
            stream.advance(&header, record_bytes);
        }
        (block.header, block.offset) = (header, self.window.offset());
        (block.header_len, block.start) = (size, self.earlier.saturating_add(position));
        block.wanted = 0..header.len;
        block.buffer.sized(payload.len()).copy_from_slice(payload);
        self.window.consume(extent);
        Ok(true)
    }

    /// Skips zeros after a stream's end. They count as padding only at the end of the input,
    /// because zeros between two streams may be a third stream that was wiped.
    fn skip_padding(&mut self) -> io::Result<()> {
        let start = self.window.offset();
        self.window.skip_zeros()?;
        if self.window.offset() > start && self.window.fill(1)? {
            self.damage = Some(start);
        }
        Ok(())
    }

    /// Whether the header in view starts a stream of the file itself, and not one in a payload.
    fn is_outermost(&mut self) -> io::Result<bool> {
        if self.damage.is_none() {
            return Ok(true);
        }
        if self.window.offset() < self.suspect_until {
            return Ok(false);
        }
        let (mut ahead, mut confirmed, mut place) = (0, 0, Place::Between);
        let mut free_steps = FREE_STEPS;
        while confirmed <= MAX_PAYLOAD {
            if !matches!(place, Place::Inside { .. }) && !self.window.fill(ahead + 1)? {
                return Ok(true);
            }
            let step = if self.may_step(&mut free_steps) { self.step(ahead, place)? } else { None };
            let Some((next_place, size)) = step else {
                // A look-ahead from any header before this point would fail at the same place.
                self.suspect_until = self.window.offset() + confirmed as u64;
                return Ok(false);
            };
            (confirmed, ahead, place) = (ahead, ahead + size, next_place);
        }
        Ok(true)
    }

    fn may_step(&mut self, free_steps: &mut u32) -> bool {
        if *free_steps > 0 {
            *free_steps -= 1;
            return true;
        }
        let is_earned = self.steps < self.window.offset() + self.window.bytes().len() as u64;
        self.steps += u64::from(is_earned);
        is_earned
    }

    /// Takes one step of a look-ahead. Returns the next state and the size of the item `ahead`
    /// bytes on, if that item is valid there.
    fn step(&mut self, ahead: usize, place: Place) -> io::Result<Option<(Place, usize)>> {
        if let Place::Inside { tag } = place {
            let record = self.window.parse(ahead, |at| Record::parse(at, tag))?.ok();
            return Ok(record.map(|(record, size)| match record.kind {
                Kind::Block(block) => (place, size + block.payload_len),
                Kind::End { .. } => (Place::Between, size),
            }));
        }
        let zeros = self.window.zeros_at(ahead, ZEROS_PER_STEP);
        if zeros > 0 || place == Place::Padding {
            return Ok((zeros > 0).then_some((Place::Padding, zeros)));
        }
        let header = self.window.parse(ahead, Header::parse)?.ok();
        Ok(header.map(|(header, size)| (Place::Inside { tag: header.tag }, size)))
    }
}

impl<R: Read, F: FnMut(Loss)> Scanner for Salvage<R, F> {
    fn next(&mut self, block: &mut Block) -> Result<Event, Error> {
        while self.window.fill(1)? {
            if let Some((Record { position, kind }, size)) = self.record_at(0)? {
                match kind {
                    Kind::End { chain } => self.take_end(position, chain, size)?,
                    Kind::Block(header) => {
                        if self.take_block(position, header, size, block)? {
                            return Ok(Event::Block);
                        }
                    }
                }
                continue;
            }
            let offset = self.window.offset();
            if self.stream.is_some() {
                self.damage.get_or_insert(offset);
            }
            let parsed = self.window.parse(0, Header::parse)?;
            if let Ok((header, size)) = parsed
                && self.is_outermost()?
            {
                self.abandon_stream();
                self.window.consume(size);
                let event = Event::Stream(header.descriptor, offset);
                self.stream = Some(Stream::new(header.tag));
                return Ok(event);
            }
            let rest = &self.window.bytes()[1..];
            self.skip(1 + memchr::memchr2(MAGIC[0], MARKER[0], rest).unwrap_or(rest.len()));
        }
        if self.window.offset() == 0 {
            return Err(Error::NotFramed);
        }
        self.abandon_stream();
        Ok(Event::Finished)
    }
}
