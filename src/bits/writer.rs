//! Writes bits to a buffer, most significant first.

use super::word::MAX_BITS;

/// Collects bits in a buffer that grows as needed and can be reused.
///
/// A hot loop should move the writer into a local (`mem::take`), which keeps it in registers.
#[derive(Clone, Debug, Default)]
pub(crate) struct BitWriter {
    /// The buffer is longer than `len`, so that a spill is one eight-byte store.
    buffer: Vec<u8>,
    len: usize,
    /// Its low `pending` bits follow `buffer[..len]`; those above are stale.
    accumulator: u64,
    pending: u32,
}

impl BitWriter {
    /// Appends `value`, which must fit in `count` bits, at most [`MAX_BITS`].
    #[inline(always)]
    pub(crate) fn write(&mut self, value: u64, count: u32) {
        self.put(value, count);
        self.spill();
    }

    /// Like `write`, for up to [`MAX_BITS`] bits in all between spills.
    #[inline(always)]
    pub(crate) fn put(&mut self, value: u64, count: u32) {
        debug_assert!(self.pending + count < MAX_BITS + 8 && value >> count == 0);
        self.accumulator = self.accumulator << count | value;
        self.pending += count;
    }

    /// Moves the whole bytes that were `put` to the buffer.
    #[inline(always)]
    pub(crate) fn spill(&mut self) {
        let word = self.accumulator.wrapping_shl(self.pending.wrapping_neg()).to_be_bytes();
        match self.buffer.get_mut(self.len..self.len.wrapping_add(8)) {
            Some(slot) => slot.copy_from_slice(&word),
            None => self.buffer = grown(std::mem::take(&mut self.buffer), self.len, word),
        }
        self.len += (self.pending / 8) as usize;
        self.pending %= 8;
    }

    /// Fills the last byte with zeros and returns how many that took.
    pub(crate) fn pad(&mut self) -> u32 {
        let padding = self.pending.wrapping_neg() % 8;
        self.write(0, padding);
        padding
    }

    /// How many bits were written and not yet drained.
    pub(crate) fn bit_len(&self) -> u64 {
        self.len as u64 * 8 + u64::from(self.pending)
    }

    /// How many whole bytes were written and not yet drained.
    pub(crate) fn byte_len(&self) -> usize {
        self.len
    }

    /// Discards all but the first `len` bytes.
    pub(crate) fn truncate(&mut self, len: usize) {
        (self.len, self.pending) = (self.len.min(len), 0);
    }

    /// Frees the room that was lent and not used.
    pub(crate) fn shrink_to_fit(&mut self) {
        self.buffer.truncate(self.len);
        self.buffer.shrink_to_fit();
    }

    /// Removes `bytes`, and moves up those after them. The writer must be at a byte boundary.
    pub(crate) fn remove(&mut self, bytes: std::ops::Range<usize>) {
        self.buffer.copy_within(bytes.end..self.len, bytes.start);
        self.len -= bytes.len();
    }

    /// Puts `bytes` before all others. The writer must be at a byte boundary.
    pub(crate) fn prepend(&mut self, bytes: &[u8]) {
        let len = self.len;
        self.extend(bytes);
        self.buffer.copy_within(..len, bytes.len());
        self.buffer[..bytes.len()].copy_from_slice(bytes);
    }

    /// Appends whole bytes. The writer must be at a byte boundary.
    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        debug_assert_eq!(self.pending, 0);
        self.lend(bytes.len()).0[..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }

    /// Lets a kernel store bytes itself, and then call [`resume`](Self::resume).
    ///
    /// Returns a buffer of at least `bytes` plus eight, and the bits of the partial byte with their
    /// count.
    pub(crate) fn lend(&mut self, bytes: usize) -> (&mut [u8], u64, u32) {
        if self.buffer.len() < self.len + bytes + 8 {
            self.buffer.resize(self.len + bytes + 8, 0);
        }
        (&mut self.buffer[self.len..], self.accumulator & ((1 << self.pending) - 1), self.pending)
    }

    /// Continues after a kernel wrote `written` bytes of that buffer, with the low `pending` bits
    /// of `part` still to follow.
    pub(crate) fn resume(&mut self, written: usize, part: u64, pending: u32) {
        debug_assert!(pending < 8);
        (self.len, self.accumulator, self.pending) = (self.len + written, part, pending);
    }

    /// Hands over the whole bytes so far. A partial byte stays in the writer.
    pub(crate) fn drain(&mut self) -> &[u8] {
        &self.buffer[..std::mem::take(&mut self.len)]
    }

    /// Pads the last byte and returns all that was not drained.
    pub(crate) fn into_bytes(mut self) -> Vec<u8> {
        self.pad();
        self.buffer.truncate(self.len);
        self.buffer
    }
}

/// Takes the buffer by value so that the writer's address never escapes a hot loop.
#[cold]
#[inline(never)]
fn grown(mut buffer: Vec<u8>, len: usize, word: [u8; 8]) -> Vec<u8> {
    buffer.resize(len + len / 4 + 256, 0);
    buffer[len..len + 8].copy_from_slice(&word);
    buffer
}
