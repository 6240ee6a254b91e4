//! 16-bit symbols: pairs of bytes, with the first as the high byte.
//!
//! Tens of thousands of nodes can share a weight, so nothing here searches among them. Each rule
//! has a table that says, for every weight, how many nodes are ahead; raising a node changes one
//! entry. A frame's model covers at most 4 MiB, which keeps that table within 8 MiB.

mod fgk;
mod rule;
mod vitter;

pub(in crate::huff) use self::fgk::Fgk;
pub(super) use self::rule::PairModel;
pub(in crate::huff) use self::vitter::Vitter;
use super::block::{Coder, Stopped};
use super::shape::{Shape, Stop};
use crate::bits::{BitReader, BitWriter};

/// After this many bytes, allocating a new model is cheap compared with the coding.
const LARGE: usize = 256 << 10;

/// Codes blocks of any length. If a block boundary splits a pair, each half is sent as a literal
/// byte, so that the later pairs stay aligned.
#[derive(Default)]
pub(in crate::huff) struct Pairs<M> {
    model: M,
    /// The bytes in the model's blocks so far.
    seen: usize,
}

impl<M> Pairs<M> {
    /// Moves on by a block of `len` bytes. Returns how many of them end a pair that was cut.
    fn advance(&mut self, len: usize) -> usize {
        let head = (self.seen % 2).min(len);
        self.seen += len;
        head
    }
}

impl<M: PairModel> Coder for Pairs<M> {
    type Symbol = u16;

    fn reset(&mut self) {
        self.model.clear();
        self.seen = 0;
    }

    fn is_large(&self) -> bool {
        self.seen > LARGE
    }

    fn write(&mut self, data: &[u8], writer: &mut BitWriter) {
        let (head, rest) = data.split_at(self.advance(data.len()));
        let (pairs, tail) = rest.as_chunks();
        head.iter().for_each(|&half| writer.write(half.into(), 8));
        pairs.iter().for_each(|&pair| self.model.encode(u16::from_be_bytes(pair), writer));
        tail.iter().for_each(|&half| writer.write(half.into(), 8));
    }

    fn read(&mut self, reader: &mut BitReader<'_>, data: &mut [u8]) -> Result<(), Stopped<u16>> {
        let start = self.advance(data.len());
        let (head, rest) = data.split_at_mut(start);
        let (pairs, tail) = rest.as_chunks_mut();
        read_half(reader, head, 0)?;
        for (index, pair) in pairs.iter_mut().enumerate() {
            let symbol = self.model.shape().read_symbol(reader);
            let symbol = symbol.map_err(|why| Stopped { done: start + 2 * index, why })?;
            *pair = symbol.to_be_bytes();
            self.model.update(symbol);
        }
        read_half(reader, tail, start + 2 * pairs.len())
    }

    fn learn(&mut self, data: &[u8]) {
        let (pairs, _) = data[self.advance(data.len())..].as_chunks();
        pairs.iter().for_each(|&pair| self.model.update(u16::from_be_bytes(pair)));
    }
}

/// Fills `half`, which has one byte or none and comes after `done` others.
fn read_half(reader: &mut BitReader<'_>, half: &mut [u8], done: usize) -> Result<(), Stopped<u16>> {
    half.fill_with(|| reader.read(8) as u8);
    if reader.remaining() < 0 { Err(Stopped { done, why: Stop::OutOfBits }) } else { Ok(()) }
}
