//! Decodes the blocks that a scanner finds.

use std::sync::Arc;

use super::codec::{BlockDecoder, Codec, Descriptor, Family};
use super::error::{Damage, Error};
use super::format::BlockHeader;
use super::reader::{Block, Event, Scanner};
use crate::buffer::Buffer;

/// Pairs each block with the codec that its stream names.
pub(super) struct Blocks<S> {
    pub(super) scanner: S,
    family: Arc<dyn Family>,
    current: Option<Arc<Opened>>,
    /// Where the current stream starts.
    stream_offset: u64,
    /// How much data the blocks so far hold, and may hold.
    total: u64,
    pub(super) limit: u64,
}

impl<S: Scanner> Blocks<S> {
    pub(super) fn new(scanner: S, family: Arc<dyn Family>, limit: u64) -> Self {
        Self { scanner, family, current: None, stream_offset: 0, total: 0, limit }
    }

    /// Loads the next block into `job`. Returns whether there was one.
    pub(super) fn next(&mut self, job: &mut Job) -> Result<bool, Error> {
        loop {
            match (self.scanner.next(&mut job.block)?, &self.current) {
                (Event::Finished, _) => return Ok(false),
                (Event::Stream(descriptor, offset), Some(known))
                    if descriptor == known.descriptor =>
                {
                    self.stream_offset = offset;
                }
                (Event::Stream(descriptor, offset), _) => {
                    let codec = self.family.open(&descriptor);
                    let codec = codec.map_err(|why| Error::refused(why, &descriptor, offset))?;
                    self.current = Some(Arc::new(Opened { descriptor, codec }));
                    self.stream_offset = offset;
                }
                (Event::Block, current) => {
                    self.total += job.block.header.len as u64;
                    if self.total > self.limit {
                        return Err(Error::TooLarge {
                            offset: job.block.offset,
                            limit: self.limit,
                        });
                    }
                    let opened = current.as_ref().expect("a header precedes every block");
                    if !job.model.as_ref().is_some_and(|model| Arc::ptr_eq(&model.opened, opened)) {
                        job.model =
                            Some(Model { opened: opened.clone(), decoder: opened.codec.decoder() });
                    }
                    job.stream_offset = self.stream_offset;
                    return Ok(true);
                }
            }
        }
    }
}

/// A codec, and the header's words for it.
struct Opened {
    descriptor: Descriptor,
    codec: Arc<dyn Codec>,
}

pub(super) struct Model {
    opened: Arc<Opened>,
    decoder: Box<dyn BlockDecoder>,
}

/// All that one thread needs to decode a block.
#[derive(Default)]
pub(super) struct Job {
    pub(super) block: Block,
    pub(super) model: Option<Model>,
    stream_offset: u64,
    decoded: Buffer,
}

impl Job {
    pub(super) fn decode(&mut self) -> Result<(), Error> {
        self.block.verify()?;
        let BlockHeader { flags, len, .. } = self.block.header;
        if flags.stored && !flags.keeps {
            return Ok(());
        }
        let Model { opened, decoder } = self.model.as_mut().expect("a block comes with its model");
        if !flags.continues {
            decoder.reset();
        }
        if flags.stored {
            decoder.learn(self.block.payload());
            return Ok(());
        }
        let decoded = decoder.decode(self.block.payload(), self.decoded.sized(len));
        decoded.map_err(|reason| match decoder.take_refusal() {
            Some(refusal) => Error::refused(refusal, &opened.descriptor, self.stream_offset),
            None => Error::corrupt(self.block.offset, Damage::Codec(reason)),
        })
    }

    /// The block's data, once it is decoded.
    pub(super) fn data(&self) -> &[u8] {
        let header = &self.block.header;
        if header.flags.stored { self.block.payload() } else { &self.decoded[..header.len] }
    }
}
