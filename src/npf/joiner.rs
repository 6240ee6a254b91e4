//! Decoding a piece at a time, with the checks that both containers share.

use super::coder::{Kernel, find_bad_code};
use super::error::{Damage, PairError, Part};
use super::width::Width;
use crate::bits::BitReader;

/// How much DI is read at once: its lengths should stay in the first-level cache.
pub(super) const DI_PIECE: usize = 1024;
/// Chunks are decoded in multiples of this, which fill whole vectors and whole bytes.
const STRIDE: usize = 64;
/// The lengths held back until DI ends: two from its padding, and the last chunk's.
const HELD: usize = 3;

/// The lengths that were read and not yet used, and the place in PL.
pub(super) struct Joiner {
    width: Width,
    lengths: Vec<u8>,
    waiting: usize,
    zeros: u8,
    /// How many bits of PL are used.
    position: u64,
}

/// The part of PL that is in memory.
#[derive(Clone, Copy)]
pub(super) struct Payload<'a> {
    pub(super) bytes: &'a [u8],
    /// How many bytes came before.
    pub(super) offset: u64,
}

impl Joiner {
    pub(super) fn new(width: Width) -> Self {
        let lengths = vec![0; 8 * DI_PIECE + STRIDE + HELD];
        Self { width, lengths, waiting: 0, zeros: 0, position: 0 }
    }

    pub(super) fn reset(&mut self) {
        (self.waiting, self.zeros, self.position) = (0, 0, 0);
    }

    /// Takes up to [`DI_PIECE`] bytes. Returns how many chunks to [`join`](Self::join) next.
    pub(super) fn feed(&mut self, kernel: &dyn Kernel, di: &[u8]) -> usize {
        self.waiting += kernel.lengths(di, &mut self.zeros, &mut self.lengths[self.waiting..]);
        self.waiting.saturating_sub(HELD) / STRIDE * STRIDE
    }

    pub(super) fn waiting(&self) -> usize {
        self.waiting
    }

    /// Whether the last `skip` lengths and the zeros after them can be DI's padding.
    pub(super) fn ends_in_padding(&self, skip: usize) -> bool {
        let d = self.width as usize;
        let full_width = self.lengths[..self.waiting].iter().rev().take_while(|&&n| d == n.into());
        full_width.count() >= skip && skip * (d - 1) + usize::from(self.zeros) < 8
    }

    /// Whether `pl` has the next `count` chunks whatever their lengths, which need no summing then.
    pub(super) fn is_surely_within(&self, count: usize, pl: Payload) -> bool {
        self.position + (count * self.width as usize) as u64
            <= 8 * (pl.offset + pl.bytes.len() as u64)
    }

    /// The bytes of PL that the next `count` chunks touch.
    pub(super) fn reach(&self, count: usize) -> std::ops::Range<u64> {
        let bits: u32 = self.lengths[..count].iter().map(|&length| u32::from(length)).sum();
        self.position / 8..(self.position + u64::from(bits)).div_ceil(8)
    }

    /// Decodes the next `count` chunks into `data`, which has just enough bytes for them.
    pub(super) fn join(
        &mut self,
        kernel: &dyn Kernel,
        count: usize,
        pl: Payload,
        data: &mut [u8],
    ) -> Result<(), PairError> {
        let (lengths, start) = (&self.lengths[..count], self.position - 8 * pl.offset);
        let Some(end) = kernel.join(lengths, pl.bytes, start, data) else {
            let (bit, code) = find_bad_code(self.width, lengths, BitReader::at(pl.bytes, start));
            return Err(Part::Pl.corrupt(pl.offset + bit / 8, Damage::Code(code)));
        };
        if end > 8 * pl.bytes.len() as u64 {
            return Err(Part::Pl.corrupt(pl.offset + pl.bytes.len() as u64, Damage::ShortPayload));
        }
        self.position = 8 * pl.offset + end;
        self.lengths.copy_within(count..self.waiting, 0);
        self.waiting -= count;
        Ok(())
    }

    /// Checks that nothing but padding is left of PL.
    pub(super) fn finish(&self, pl: Payload) -> Result<(), PairError> {
        let mut rest = BitReader::at(pl.bytes, self.position - 8 * pl.offset);
        if rest.remaining() >= 8 {
            Err(Part::Pl.corrupt(self.position.div_ceil(8), Damage::LongPayload))
        } else if rest.read(8) != 0 {
            Err(Part::Pl.corrupt(self.position / 8, Damage::Padding))
        } else {
            Ok(())
        }
    }
}
