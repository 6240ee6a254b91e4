use super::MAX_BITS;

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
        let start = (self.position / 8) as usize;
        let word = match self.bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
            Some(word) => *word,
            None => padded_tail(self.bytes, start),
        };
        self.window = u64::from_be_bytes(word) << (self.position % 8);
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

#[cold]
fn padded_tail(bytes: &[u8], start: usize) -> [u8; 8] {
    let tail = bytes.get(start..).unwrap_or_default();
    let mut word = [0; 8];
    word[..tail.len()].copy_from_slice(tail);
    word
}
