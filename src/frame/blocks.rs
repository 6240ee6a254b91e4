//! Decodes the blocks that a scanner finds.

use std::mem;
use std::sync::Arc;

use super::codec::{BlockDecoder, BlockError, Codec, Descriptor, Family};
use super::error::Error;
use super::pipeline::Turn;
use super::pool::{Lease, Pool};
use super::reader::{Block, Event, Scanner};
use crate::buffer::Buffer;

/// A family of codecs, and its idle decoders. Clones share them.
#[derive(Clone)]
pub(super) struct Decoders {
    pub(super) family: Arc<dyn Family>,
    idle: Arc<Pool<Model>>,
}

impl Decoders {
    pub(super) fn new(family: Arc<dyn Family>) -> Self {
        Self { family, idle: Pool::new() }
    }
}

/// Pairs each block with the codec that its stream names.
pub(super) struct Blocks<S> {
    pub(super) scanner: S,
    decoders: Decoders,
    current: Option<Opened>,
    /// Where the current stream starts.
    stream_offset: u64,
    /// How much wanted data the blocks so far hold, and may hold.
    pub(super) total: u64,
    pub(super) limit: u64,
}

impl<S: Scanner> Blocks<S> {
    pub(super) fn new(scanner: S, decoders: Decoders, limit: u64) -> Self {
        Self { scanner, decoders, current: None, stream_offset: 0, total: 0, limit }
    }

    pub(super) fn free_idle_decoders(&mut self) {
        self.decoders.idle = Pool::new();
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
                    let codec = self.decoders.family.open(&descriptor);
                    let codec = codec.map_err(|why| Error::refused(why, &descriptor, offset))?;
                    self.current = Some(Opened { descriptor, codec });
                    self.stream_offset = offset;
                }
                (Event::Block, current) => {
                    self.total += job.block.wanted.len() as u64;
                    if self.total > self.limit && !job.block.wanted.is_empty() {
                        return Err(Error::TooLarge {
                            offset: job.block.offset,
                            limit: self.limit,
                        });
                    }
                    let Opened { descriptor, codec } =
                        current.as_ref().expect("a header precedes every block");
                    let fits = |model: &Model| model.descriptor == *descriptor;
                    let new = || Model { descriptor: descriptor.clone(), decoder: codec.decoder() };
                    job.model.take_if(|model| !fits(model));
                    job.model.get_or_insert_with(|| self.decoders.idle.lend(fits, new));
                    job.stream_offset = self.stream_offset;
                    return Ok(true);
                }
            }
        }
    }
}

/// A codec, and the descriptor that it was opened from.
struct Opened {
    descriptor: Descriptor,
    codec: Arc<dyn Codec>,
}

struct Model {
    descriptor: Descriptor,
    decoder: Box<dyn BlockDecoder>,
}

/// All that one thread needs to decode a block.
#[derive(Default)]
pub(super) struct Job {
    pub(super) block: Block,
    model: Option<Lease<Model>>,
    stream_offset: u64,
    decoded: Buffer,
    /// Whether the block failed for want of a base that every other block will lack too.
    pub(super) lacks_base: bool,
}

impl Job {
    /// Decodes the block from its own buffer into the job's.
    pub(super) fn decode(&mut self) -> Result<(), Error> {
        let header = self.block.header;
        let (payload, mut decoded) =
            (mem::take(&mut self.block.buffer), mem::take(&mut self.decoded));
        let data = decoded.sized(if header.flags.stored { 0 } else { header.len });
        let result = self.decode_between(&payload[..header.payload_len], data);
        (self.block.buffer, self.decoded) = (payload, decoded);
        result
    }

    /// Decodes the block from where it lies in `input`, straight into `data`.
    pub(super) fn decode_in_place(&mut self, input: &[u8], data: &mut [u8]) -> Result<(), Error> {
        let payload = &input[self.block.extent().start as usize..self.block.extent().end as usize];
        self.decode_between(payload, data)?;
        if self.block.header.flags.stored {
            data.copy_from_slice(payload);
        }
        Ok(())
    }

    /// Verifies `payload`, updates the model, and fills `data` unless the block is stored.
    fn decode_between(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), Error> {
        self.block.verify(payload)?;
        let flags = self.block.header.flags;
        if flags.stored && !flags.keeps {
            return Ok(());
        }
        let decoder = &mut self.model.as_mut().expect("a block comes with its model").decoder;
        if !flags.continues {
            decoder.reset();
        }
        if flags.stored {
            decoder.learn(payload);
            return Ok(());
        }
        decoder.decode(payload, data).map_err(|error| {
            self.lacks_base = matches!(error, BlockError::WrongBase { is_total: true, .. });
            Error::of_block(error, self.block.offset, self.stream_offset)
        })
    }

    /// All of the block's data, once it is decoded.
    pub(super) fn data(&self) -> &[u8] {
        let header = &self.block.header;
        if header.flags.stored { self.block.payload() } else { &self.decoded[..header.len] }
    }
}

/// The model that a block passes to the next, if that block continues it.
#[derive(Default)]
pub(super) struct Handover {
    model: Option<Lease<Model>>,
    /// Why the model was lost.
    failure: Option<Error>,
}

impl Handover {
    /// Gives `job` the model that its block continues.
    fn give(&mut self, job: &mut Job) -> Result<(), Error> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        mem::swap(&mut job.model, &mut self.model);
        Ok(())
    }

    /// Takes the model from `job`, which has ended with `result`.
    ///
    /// If a block was decoded only for its model, its error is reported only when a wanted block
    /// needs that model.
    fn take(&mut self, job: &mut Job, result: Result<(), Error>) -> Result<(), Error> {
        self.failure = result.as_ref().err().map(Error::duplicate);
        if job.block.header.flags.keeps && result.is_ok() {
            mem::swap(&mut job.model, &mut self.model);
        }
        if job.block.wanted.is_empty() { Ok(()) } else { result }
    }
}

/// Calls `decode` once the job has its model, and then waits for the job's turn to hand that on.
pub(super) fn decode_in_turn<K>(
    job: &mut Job,
    turn: &mut Turn<'_, (Handover, K), Error>,
    decode: impl FnOnce(&mut Job) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut ready = Ok(());
    if job.block.header.flags.continues {
        let Some((handover, _)) = turn.sink() else { return Ok(()) };
        ready = handover.give(job);
    }
    let decoded = ready.and_then(|()| decode(job));
    turn.sink().map_or(Ok(()), |(handover, _)| handover.take(job, decoded))
}
