//! Reads bits from a slice, most significant first.

use super::word::MAX_BITS;

/// Reads bits from a slice. Past its end come zeros, so a hot loop need only check
/// [`remaining`](Self::remaining) afterwards.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    position: u64,
    /// The bits from `position` on, the next one on top.
    window: u64,
}

impl<'a> BitReader<'a> {
    #[inline(always)]
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self::at(bytes, 0)
    }

    /// Starts `position` bits into `bytes`.
    #[inline(always)]
    pub(crate) fn at(bytes: &'a [u8], position: u64) -> Self {
        let mut reader = Self { bytes, position, window: 0 };
        reader.refill();
        reader
    }

    /// Makes the next [`MAX_BITS`] bits available to `peek` and `consume`.
    #[inline(always)]
    pub(crate) fn refill(&mut self) {
        self.window = word_at(self.bytes, self.position) << (self.position % 8);
    }

    /// The next `count` refilled bits, without consuming them.
    #[inline(always)]
    pub(crate) fn peek(&self, count: u32) -> u64 {
        debug_assert!(count <= MAX_BITS);
        self.window >> 1 >> (63 - count)
    }

    #[inline(always)]
    pub(crate) fn consume(&mut self, count: u32) {
        self.window <<= count;
        self.position += u64::from(count);
    }

    /// Refills, then takes up to [`MAX_BITS`] bits.
    #[inline(always)]
    pub(crate) fn read(&mut self, count: u32) -> u64 {
        self.refill();
        let value = self.peek(count);
        self.consume(count);
        value
    }

    /// How many bits lie before the next one.
    #[inline(always)]
    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// How many bits are left; negative once more were consumed than there are.
    #[inline(always)]
    pub(crate) fn remaining(&self) -> i64 {
        self.bytes.len() as i64 * 8 - self.position as i64
    }
}

/// The bits of one refill in a single register, for a loop that reads too many streams to keep a
/// [`BitReader`] for each in registers.
///
/// A sentinel 1 follows the bits, and its position shows how many were consumed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Refill(u64);

impl Refill {
    /// The [`MAX_BITS`] bits from `position` on.
    #[inline(always)]
    pub(crate) fn at(bytes: &[u8], position: u64) -> Self {
        Self((word_at(bytes, position) | 1) << (position % 8))
    }

    /// The next `count` bits, at least one, without consuming them.
    #[inline(always)]
    pub(crate) fn peek(self, count: u32) -> u64 {
        self.0 >> (64 - count)
    }

    #[inline(always)]
    pub(crate) fn consume(&mut self, count: u32) {
        self.0 <<= count;
    }

    /// The position of the next bit, given the one that it was made [`at`](Self::at).
    #[inline(always)]
    pub(crate) fn position(self, start: u64) -> u64 {
        start / 8 * 8 + u64::from(self.0.trailing_zeros())
    }
}

/// The eight bytes from the one that holds bit `position`.
#[inline(always)]
fn word_at(bytes: &[u8], position: u64) -> u64 {
    let start = (position / 8) as usize;
    u64::from_be_bytes(match bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
        Some(word) => *word,
        None => padded_tail(bytes, start),
    })
}

#[cold]
fn padded_tail(bytes: &[u8], start: usize) -> [u8; 8] {
    let tail = bytes.get(start..).unwrap_or_default();
    let mut word = [0; 8];
    word[..tail.len()].copy_from_slice(tail);
    word
}
