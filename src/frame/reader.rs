//! Takes verified blocks from concatenated streams.

use std::io::Read;

use super::codec::Descriptor;
use super::error::{Damage, Error};
use super::format::{
    BlockHeader, Fault, Header, Kind, MAX_BLOCK_SIZE, Record, crc32, extend_chain,
};
use super::window::Window;
use crate::buffer::Buffer;

/// What a reader knows of the stream that it is in.
pub(super) struct Stream {
    pub(super) tag: u32,
    pub(super) position: u64,
    pub(super) chain: u32,
    /// How much data the model has seen, if the last block kept it.
    modelled: Option<usize>,
}

impl Stream {
    pub(super) fn new(tag: u32) -> Self {
        Self { tag, position: 0, chain: 0, modelled: None }
    }

    pub(super) fn has_model_for(&self, block: &BlockHeader) -> bool {
        !block.flags.continues
            || self.modelled.is_some_and(|seen| seen + block.len <= MAX_BLOCK_SIZE)
    }

    pub(super) fn advance(&mut self, block: &BlockHeader, record_bytes: &[u8]) {
        let seen = self.modelled.filter(|_| block.flags.continues).unwrap_or(0);
        self.modelled = block.flags.keeps.then_some(seen + block.len);
        self.position += block.len as u64;
        self.chain = extend_chain(self.chain, record_bytes);
    }
}

/// A block whose header is sound. Its buffer is reused for the next.
#[derive(Default)]
pub(super) struct Block {
    pub(super) header: BlockHeader,
    pub(super) offset: u64,
    /// The size of the header in the input.
    pub(super) header_len: usize,
    /// Where its data starts in the data of all streams.
    pub(super) start: u64,
    pub(super) buffer: Buffer,
}

impl Block {
    pub(super) fn payload(&self) -> &[u8] {
        &self.buffer[..self.header.payload_len]
    }

    /// Apart from scanning, which only one thread can do at a time.
    pub(super) fn verify(&self) -> Result<(), Error> {
        let intact = crc32(0, self.payload()) == self.header.payload_crc;
        intact.then_some(()).ok_or(Error::corrupt(self.offset, Damage::Payload))
    }
}

pub(super) enum Event {
    /// A stream starts at this offset.
    Stream(Descriptor, u64),
    /// The [`Block`] was filled.
    Block,
    Finished,
}

/// Something that yields streams and their blocks in order.
pub(super) trait Scanner {
    fn next(&mut self, block: &mut Block) -> Result<Event, Error>;
}

impl<S: Scanner + ?Sized> Scanner for &mut S {
    fn next(&mut self, block: &mut Block) -> Result<Event, Error> {
        (**self).next(block)
    }
}

/// The scanner that stops at the first fault.
///
/// After an error from the input, a call with the same block goes on where that one stopped.
pub(super) struct Strict<R> {
    pub(super) window: Window<R>,
    stream: Option<Stream>,
    /// Where the last stream ended. Any bytes that were consumed since then are zeros.
    boundary: u64,
    /// The data of all blocks so far.
    total: u64,
    /// How much of its payload the block has, until it has all.
    filled: Option<usize>,
}

impl<R: Read> Strict<R> {
    pub(super) fn new(input: R) -> Self {
        Self { window: Window::new(input), stream: None, boundary: 0, total: 0, filled: None }
    }

    fn start_stream(&mut self) -> Result<Event, Error> {
        let offset = self.boundary;
        if offset > 0 {
            self.window.skip_zeros()?;
        }
        if !self.window.fill(1)? {
            return if offset == 0 { Err(Error::NotFramed) } else { Ok(Event::Finished) };
        }
        if self.window.offset() > offset {
            // Zeros between two streams may be all that is left of a third.
            return Err(Error::corrupt(offset, Damage::TrailingGarbage));
        }
        let (header, size) = self.window.parse(0, Header::parse)?.map_err(|fault| match fault {
            Fault::Absent if offset == 0 => Error::NotFramed,
            Fault::Absent => Error::corrupt(offset, Damage::TrailingGarbage),
            Fault::Invalid => Error::corrupt(offset, Damage::StreamHeader),
            Fault::Version(version) => Error::UnsupportedVersion { offset, version },
            Fault::Incomplete => truncated(&self.window),
        })?;
        self.window.consume(size);
        let event = Event::Stream(header.descriptor, offset);
        self.stream = Some(Stream::new(header.tag));
        Ok(event)
    }

    fn fill_payload(&mut self, block: &mut Block) -> Result<Event, Error> {
        let payload = block.buffer.sized(block.header.payload_len);
        if !self.window.take(payload, self.filled.get_or_insert(0))? {
            return Err(truncated(&self.window));
        }
        self.filled = None;
        Ok(Event::Block)
    }
}

impl<R: Read> Scanner for Strict<R> {
    fn next(&mut self, block: &mut Block) -> Result<Event, Error> {
        if self.filled.is_some() {
            return self.fill_payload(block);
        }
        let Some(stream) = &mut self.stream else { return self.start_stream() };
        let window = &mut self.window;
        let offset = window.offset();
        let corrupt = |damage| Err(Error::corrupt(offset, damage));
        let (record, size) = match window.parse(0, |at| Record::parse(at, stream.tag))? {
            Ok(parsed) => parsed,
            Err(Fault::Incomplete) => return Err(truncated(window)),
            Err(_) => return corrupt(Damage::BlockHeader),
        };
        if record.position != stream.position {
            return corrupt(Damage::Position { expected: stream.position, found: record.position });
        }
        let header = match record.kind {
            Kind::End { chain } if chain != stream.chain => return corrupt(Damage::Chain),
            Kind::End { .. } => {
                window.consume(size);
                (self.stream, self.boundary) = (None, window.offset());
                return self.start_stream();
            }
            Kind::Block(header) if stream.has_model_for(&header) => header,
            Kind::Block(_) => return corrupt(Damage::Model),
        };
        stream.advance(&header, &window.bytes()[..size]);
        window.consume(size);
        (block.header, block.offset) = (header, offset);
        (block.header_len, block.start) = (size, self.total);
        self.total += header.len as u64;
        self.fill_payload(block)
    }
}

fn truncated<R: Read>(window: &Window<R>) -> Error {
    Error::Truncated { offset: window.offset() + window.bytes().len() as u64 }
}
