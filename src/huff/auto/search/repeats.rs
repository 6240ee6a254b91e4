//! Estimates how much of a block repeats at distances too long for a sample to show.
//!
//! Every 251st position goes into a hash table, and 251 consecutive positions of each chunk are
//! looked up. If a long repeat covers those, one of them matches a position in the table.

use std::ops::Range;

use crate::huff::auto::zstd::WINDOW;

const CHUNK: usize = 16 << 10;
const STRIDE: usize = 251;
/// The shortest repeat that counts, and the fewest distinct bytes in it, which excludes runs of
/// zeros.
const MIN_LEN: usize = 32;
const MIN_VARIETY: u32 = 10;
/// One more chunk is skipped after each this many that had no repeat.
const PATIENCE: usize = 4;
const SLOT_BITS: u32 = 12;
/// An entry has a position in these bits, and more of its hash above them.
const POSITION_BITS: u32 = 22;

#[derive(Default)]
pub(super) struct Repeats {
    table: Vec<u32>,
    /// Whether each chunk after the first starts with a repeat.
    found: Vec<bool>,
}

impl Repeats {
    pub(super) fn scan(&mut self, data: &[u8], max_skip: usize) {
        let (mut misses, mut next) = (0, 0);
        self.found.clear();
        self.table.clear();
        self.table.resize(if data.len() > CHUNK { 1 << SLOT_BITS } else { 0 }, u32::MAX);
        for start in (CHUNK..data.len().saturating_sub(STRIDE + MIN_LEN)).step_by(CHUNK) {
            for at in ((start - CHUNK).next_multiple_of(STRIDE)..start).step_by(STRIDE) {
                let (slot, tag) = hash(data, at);
                self.table[slot] = tag | at as u32;
            }
            let is_repeat = |at: usize| {
                let (slot, tag) = hash(data, at);
                let earlier = (self.table[slot] ^ tag) as usize;
                earlier < at && at - earlier <= WINDOW && is_match(&data[earlier..], &data[at..])
            };
            let is_found = start >= next && (start..start + STRIDE).any(is_repeat);
            if start >= next {
                misses = if is_found { 0 } else { misses + 1 };
                next = start + CHUNK * (1 + max_skip.min(misses / PATIENCE));
            }
            self.found.push(is_found);
        }
    }

    /// About how many of the bytes in `range` repeat.
    pub(super) fn within(&self, range: &Range<usize>) -> usize {
        let chunks =
            self.found.iter().take(range.end / CHUNK).skip((range.start / CHUNK).saturating_sub(1));
        (CHUNK * chunks.filter(|&&found| found).count()).min(range.len())
    }
}

#[inline(always)]
fn hash(data: &[u8], at: usize) -> (usize, u32) {
    let word = u64::from_le_bytes(*data[at..].first_chunk().expect("a margin is left"));
    let hash = word.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((hash >> (64 - SLOT_BITS)) as usize, ((hash >> 41) as u32) << POSITION_BITS)
}

#[cold]
fn is_match(earlier: &[u8], later: &[u8]) -> bool {
    let seen = || later[..MIN_LEN].iter().fold(0u64, |seen, &byte| seen | 1 << (byte % 64));
    earlier[..MIN_LEN] == later[..MIN_LEN] && seen().count_ones() >= MIN_VARIETY
}
