//! Scans concatenated streams for blocks, and stops at the first error.

use std::io::{self, Read};
use std::ops::Range;

use super::codec::Descriptor;
use super::error::{Damage, Error};
use super::format::{Header, Kind, MAX_BLOCK_SIZE, ParseError, Record};
use super::reader::{Block, Event, Scanner, Stream};
use super::window::Window;

/// A bookmark is kept after this many blocks, so a seek hops over about as many headers at most.
const BOOKMARK_SPACING: u64 = 16;

/// All that a scanner knows between two records.
#[derive(Clone, Default)]
struct State {
    stream: Option<Stream>,
    /// The codec of the latest stream, and the offset of its header.
    header: Option<(Descriptor, u64)>,
    /// Where the last stream ended. Any bytes that were consumed since then are zeros.
    boundary: u64,
    /// The blocks so far, and the bytes of their data.
    blocks: u64,
    total: u64,
}

/// A block that starts a new model, from which scanning can begin again.
#[derive(Clone, Default)]
struct Bookmark {
    offset: u64,
    state: State,
}

/// What is left to do with the payload of the latest block.
#[derive(Clone, Copy)]
enum Pending {
    Skip,
    Load { filled: usize },
}

/// The scanner that stops at the first error.
///
/// It yields the blocks that hold wanted data, and before them those whose model they may continue.
/// Of all others it checks only the header.
///
/// After an error from the input, a call with the same block goes on where that one stopped.
pub(super) struct Strict<R> {
    pub(super) window: Window<R>,
    /// The part of the data of all streams that is asked for.
    pub(super) wanted: Range<u64>,
    /// Whether to fill each block's buffer. A caller that holds the whole input needs no copy.
    pub(super) copies_payloads: bool,
    state: State,
    /// Whether the caller was told of the latest stream. One that is skipped needs no codec.
    is_announced: bool,
    pending: Option<Pending>,
    /// `None` where the caller will never go back.
    bookmarks: Option<Vec<Bookmark>>,
}

impl<R: Read> Strict<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            window: Window::new(input),
            wanted: 0..u64::MAX,
            copies_payloads: true,
            state: State::default(),
            is_announced: false,
            pending: None,
            bookmarks: None,
        }
    }

    /// The bytes of data in the blocks so far, whether they were wanted or not.
    pub(super) fn total(&self) -> u64 {
        self.state.total
    }

    /// Restarts the scan at data position `start`, in an input that can seek.
    ///
    /// If the caller has the model of the latest block (`has_model`), scanning may go on from
    /// there.
    pub(super) fn restart_at(&mut self, start: u64, has_model: bool) -> io::Result<()> {
        // Bookmarks are only ever appended, so they have to begin at the input's start.
        let may_go_on = has_model && self.bookmarks.is_some();
        let bookmarks = self.bookmarks.get_or_insert_with(|| vec![Bookmark::default()]);
        let nearest = &bookmarks[bookmarks.partition_point(|it| it.state.total <= start) - 1];
        if !(may_go_on && (nearest.state.total..=start).contains(&self.state.total)) {
            self.window.jump_to(nearest.offset)?;
            (self.state, self.is_announced, self.pending) = (nearest.state.clone(), false, None);
        }
        self.wanted = start..u64::MAX;
        Ok(())
    }

    /// Reads the header of the next stream. Returns whether there was one.
    fn start_stream(&mut self) -> Result<bool, Error> {
        let offset = self.state.boundary;
        if offset > 0 {
            self.window.skip_zeros()?;
        }
        if !self.window.fill(1)? {
            return if offset == 0 { Err(Error::NotFramed) } else { Ok(false) };
        }
        if self.window.offset() > offset {
            // Zeros between two streams are an error, since they may be a third stream that was
            // wiped.
            return Err(Error::corrupt(offset, Damage::TrailingGarbage));
        }
        let (header, size) = self.window.parse(0, Header::parse)?.map_err(|error| match error {
            ParseError::Absent if offset == 0 => Error::NotFramed,
            ParseError::Absent => Error::corrupt(offset, Damage::TrailingGarbage),
            ParseError::Invalid => Error::corrupt(offset, Damage::StreamHeader),
            ParseError::Version(version) => Error::UnsupportedVersion { offset, version },
            ParseError::Incomplete => truncated(&self.window),
        })?;
        self.window.consume(size);
        self.state.stream = Some(Stream::new(header.tag));
        self.state.header = Some((header.descriptor, offset));
        self.is_announced = false;
        Ok(true)
    }

    fn announce(&mut self) -> Event {
        self.is_announced = true;
        let (descriptor, offset) = self.state.header.clone().expect("a stream has begun");
        Event::Stream(descriptor, offset)
    }

    /// Reads the stream's end, or the header of `block`.
    fn take_record(&mut self, stream: &Stream, block: &mut Block) -> Result<(), Error> {
        let offset = self.window.offset();
        let corrupt = |damage| Err(Error::corrupt(offset, damage));
        let (record, size) = match self.window.parse(0, |at| Record::parse(at, stream.tag))? {
            Ok(parsed) => parsed,
            Err(ParseError::Incomplete) => return Err(truncated(&self.window)),
            Err(_) => return corrupt(Damage::BlockHeader),
        };
        if record.position != stream.position {
            return corrupt(Damage::Position { expected: stream.position, found: record.position });
        }
        match record.kind {
            Kind::End { chain } if chain != stream.chain => return corrupt(Damage::Chain),
            Kind::End { .. } => {
                (self.state.stream, self.state.boundary) = (None, offset + size as u64);
            }
            Kind::Block(header) if stream.has_model_for(&header) => {
                (block.header, block.offset, block.header_len) = (header, offset, size);
                self.start_block(stream.clone(), block);
            }
            Kind::Block(_) => return corrupt(Damage::Model),
        }
        self.window.consume(size);
        Ok(())
    }

    /// Counts a block whose header is in view, and decides whether its payload is needed.
    fn start_block(&mut self, mut stream: Stream, block: &mut Block) {
        let (header, start) = (block.header, self.state.total);
        if let Some(bookmarks) = self.bookmarks.as_mut().filter(|_| !header.flags.continues)
            && bookmarks
                .last()
                .is_some_and(|it| it.state.blocks + BOOKMARK_SPACING <= self.state.blocks)
        {
            bookmarks.push(Bookmark { offset: block.offset, state: self.state.clone() });
        }
        let within = |at: u64| at.saturating_sub(start).min(header.len as u64) as usize;
        (block.start, block.wanted) = (start, within(self.wanted.start)..within(self.wanted.end));
        let model_start = start - stream.seen_before(&header) as u64;
        let may_be_continued = header.flags.keeps
            && !self.wanted.is_empty()
            && model_start + MAX_BLOCK_SIZE as u64 > self.wanted.start;
        let is_needed = may_be_continued || !block.wanted.is_empty();
        self.pending = Some(if is_needed { Pending::Load { filled: 0 } } else { Pending::Skip });

        stream.advance(&header, &self.window.bytes()[..block.header_len]);
        self.state.stream = Some(stream);
        self.state.blocks += 1;
        self.state.total += header.len as u64;
    }

    fn pass_payload(&mut self, block: &mut Block) -> Result<(), Error> {
        let is_whole = match &mut self.pending {
            Some(Pending::Load { filled }) if self.copies_payloads => {
                self.window.take(block.buffer.sized(block.header.payload_len), filled)?
            }
            _ => self.window.skip_to(block.extent().end)?,
        };
        if !is_whole {
            return Err(truncated(&self.window));
        }
        self.pending = None;
        Ok(())
    }
}

impl<R: Read> Scanner for Strict<R> {
    fn next(&mut self, block: &mut Block) -> Result<Event, Error> {
        loop {
            match (self.pending, self.state.stream.clone()) {
                (Some(Pending::Skip), _) => self.pass_payload(block)?,
                (Some(Pending::Load { .. }), _) if !self.is_announced => return Ok(self.announce()),
                (Some(Pending::Load { .. }), _) => {
                    return self.pass_payload(block).map(|()| Event::Block);
                }
                (None, Some(_)) if self.state.total >= self.wanted.end => {
                    return Ok(Event::Finished);
                }
                (None, Some(stream)) => self.take_record(&stream, block)?,
                (None, None) if !self.start_stream()? => return Ok(Event::Finished),
                (None, None) if self.state.total >= self.wanted.start => return Ok(self.announce()),
                (None, None) => {}
            }
        }
    }
}

fn truncated<R: Read>(window: &Window<R>) -> Error {
    Error::Truncated { offset: window.offset() + window.bytes().len() as u64 }
}
