//! Takes verified blocks from concatenated streams, and decodes them.

use std::io::Read;
use std::sync::Arc;

use super::format::{
    BlockHeader, Fault, Header, Kind, MAX_BLOCK_SIZE, Record, crc32, extend_chain,
};
use super::window::{Window, sized};
use super::{BlockDecoder, Codec, Damage, Descriptor, Error, Family, Refusal};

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
pub(crate) struct Block {
    pub(super) header: BlockHeader,
    pub(super) offset: u64,
    pub(super) buffer: Vec<u8>,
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

pub(crate) enum Event {
    /// A stream starts at this offset.
    Stream(Descriptor, u64),
    /// The [`Block`] was filled.
    Block,
    Finished,
}

/// Something that yields streams and their blocks in order.
pub(crate) trait Scanner {
    fn next(&mut self, block: &mut Block) -> Result<Event, Error>;
}

/// The scanner that stops at the first fault.
pub(crate) struct Strict<R> {
    pub(super) window: Window<R>,
    stream: Option<Stream>,
}

impl<R: Read> Strict<R> {
    pub(crate) fn new(input: R) -> Self {
        Self { window: Window::new(input), stream: None }
    }

    fn start_stream(&mut self) -> Result<Event, Error> {
        let offset = self.window.offset();
        if !self.window.fill(1)? {
            return if offset == 0 { Err(Error::NotFramed) } else { Ok(Event::Finished) };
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
}

impl<R: Read> Scanner for Strict<R> {
    fn next(&mut self, block: &mut Block) -> Result<Event, Error> {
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
                self.stream = None;
                return self.start_stream();
            }
            Kind::Block(header) if stream.has_model_for(&header) => header,
            Kind::Block(_) => return corrupt(Damage::Model),
        };
        stream.advance(&header, &window.bytes()[..size]);
        window.consume(size);
        (block.header, block.offset) = (header, offset);
        if !window.take(sized(&mut block.buffer, header.payload_len))? {
            return Err(truncated(window));
        }
        Ok(Event::Block)
    }
}

fn truncated<R: Read>(window: &Window<R>) -> Error {
    Error::Truncated { offset: window.offset() + window.bytes().len() as u64 }
}

pub(super) fn refused(refusal: Refusal, descriptor: &Descriptor, offset: u64) -> Error {
    let Descriptor { id: codec, parameters } = descriptor.clone();
    match refusal {
        Refusal::Unknown => Error::UnsupportedCodec { offset, codec, parameters },
        Refusal::Mismatch(reason) => Error::Mismatch { offset, reason },
    }
}

/// Pairs each block with the codec that its stream names.
pub(super) struct Blocks<S> {
    pub(super) scanner: S,
    family: Arc<dyn Family>,
    current: Option<(Descriptor, Arc<dyn Codec>)>,
}

impl<S: Scanner> Blocks<S> {
    pub(super) fn new(scanner: S, family: Arc<dyn Family>) -> Self {
        Self { scanner, family, current: None }
    }

    /// Loads the next block into `job`. Returns whether there was one.
    pub(super) fn next(&mut self, job: &mut Job) -> Result<bool, Error> {
        loop {
            match (self.scanner.next(&mut job.block)?, &self.current) {
                (Event::Finished, _) => return Ok(false),
                (Event::Stream(descriptor, _), Some((known, _))) if descriptor == *known => {}
                (Event::Stream(descriptor, offset), _) => {
                    let codec = self.family.open(&descriptor);
                    let codec = codec.map_err(|why| refused(why, &descriptor, offset))?;
                    self.current = Some((descriptor, codec));
                }
                (Event::Block, current) => {
                    let (_, codec) = current.as_ref().expect("a header precedes every block");
                    if !job.model.as_ref().is_some_and(|model| Arc::ptr_eq(&model.codec, codec)) {
                        job.model = Some(Model { codec: codec.clone(), decoder: codec.decoder() });
                    }
                    return Ok(true);
                }
            }
        }
    }
}

pub(super) struct Model {
    codec: Arc<dyn Codec>,
    decoder: Box<dyn BlockDecoder>,
}

/// All that one thread needs to decode a block.
#[derive(Default)]
pub(super) struct Job {
    pub(super) block: Block,
    pub(super) model: Option<Model>,
    decoded: Vec<u8>,
}

impl Job {
    pub(super) fn decode(&mut self) -> Result<(), Error> {
        self.block.verify()?;
        let BlockHeader { flags, len, .. } = self.block.header;
        if flags.stored && !flags.keeps {
            return Ok(());
        }
        let decoder = &mut self.model.as_mut().expect("a block comes with its model").decoder;
        if !flags.continues {
            decoder.reset();
        }
        if flags.stored {
            decoder.learn(self.block.payload());
            return Ok(());
        }
        let decoded = decoder.decode(self.block.payload(), sized(&mut self.decoded, len));
        decoded.map_err(|reason| Error::corrupt(self.block.offset, Damage::Codec(reason)))
    }

    /// The block's data, once it is decoded.
    pub(super) fn data(&self) -> &[u8] {
        let header = &self.block.header;
        if header.flags.stored { self.block.payload() } else { &self.decoded[..header.len] }
    }
}
