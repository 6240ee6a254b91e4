//! Adds up the zero runs without expanding them, so that a file's size is known before its memory.
//!
//! The digit d in place k of a run counts (d + 1) × 2^k, and any other symbol counts one.

use super::options::MAX_SIZE;
use super::rank_index::plane;
use super::zero_runs::FIRST_RANK;
use crate::cpu;

/// Counts the ranks that symbols stand for.
#[derive(Default)]
pub(crate) struct Tally {
    /// The count so far. It is exact up to the longest possible program, and beyond that only known
    /// to be too large.
    pub(crate) total: u64,
    /// How many digits of an unfinished run came last.
    place: u32,
}

impl Tally {
    pub(crate) fn push(&mut self, symbols: &[u8]) {
        let (blocks, rest) = symbols.as_chunks();
        cpu::with_best_instructions!({
            for block in blocks {
                self.push_block(block, 64);
            }
        });
        let mut padded = [FIRST_RANK; 64];
        padded[..rest.len()].copy_from_slice(rest);
        self.push_block(&padded, rest.len() as u32);
    }

    /// Counts the first `len` symbols of a block. The rest of the block must not be run digits.
    #[inline(always)]
    fn push_block(&mut self, block: &[u8; 64], len: u32) {
        let (mut is_digit, mut is_one) = ([0; 64], [0; 64]);
        for (index, &symbol) in block.iter().enumerate() {
            (is_digit[index], is_one[index]) =
                (u8::from(symbol < FIRST_RANK), u8::from(symbol == 1));
        }
        let (digits, ones) = (plane(&is_digit, 0), plane(&is_one, 0));

        // Count the digits that continue the previous run, and then all digits of the same place
        // value at once.
        let leading = digits.trailing_ones();
        for &symbol in &block[..leading as usize] {
            self.add(1 + u32::from(symbol), self.place);
            self.place += 1;
        }
        self.add(len - digits.count_ones(), 0);
        let (mut remaining, mut place) = (digits & digits.wrapping_add(1), 0);
        while remaining != 0 {
            let lowest = remaining & !(remaining << 1);
            self.add(lowest.count_ones() + (lowest & ones).count_ones(), place);
            (remaining, place) = (remaining ^ lowest, place + 1);
        }
        if leading < len {
            self.place = (digits << (64 - len)).leading_ones();
        }
    }

    /// Adds `count` × 2^`place`, or enough to pass every limit.
    #[inline(always)]
    fn add(&mut self, count: u32, place: u32) {
        self.total = self.total.saturating_add(u64::from(count) << place.min(MAX_SIZE.ilog2() + 2));
    }
}
