//! What the strict and the recovering scanner share.

use std::ops::Range;

use super::codec::Descriptor;
use super::error::{Damage, Error};
use super::format::{BlockHeader, MAX_BLOCK_SIZE, crc32, extend_chain};
use crate::buffer::Buffer;

/// What a reader knows of the stream that it is in.
#[derive(Clone)]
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

    /// How much data the model has seen before `block`.
    pub(super) fn seen_before(&self, block: &BlockHeader) -> usize {
        self.modelled.filter(|_| block.flags.continues).unwrap_or(0)
    }

    pub(super) fn advance(&mut self, block: &BlockHeader, record_bytes: &[u8]) {
        let seen = self.seen_before(block);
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
    /// The part of its data that was asked for. It is empty if only the model is needed.
    pub(super) wanted: Range<usize>,
    pub(super) buffer: Buffer,
}

impl Block {
    pub(super) fn payload(&self) -> &[u8] {
        &self.buffer[..self.header.payload_len]
    }

    /// Where the payload lies in the input.
    pub(super) fn extent(&self) -> Range<u64> {
        let start = self.offset + self.header_len as u64;
        start..start + self.header.payload_len as u64
    }

    /// Checks the payload's checksum. This is separate from scanning, so that it can run in
    /// parallel.
    pub(super) fn verify(&self, payload: &[u8]) -> Result<(), Error> {
        let intact = crc32(0, payload) == self.header.payload_crc;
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
