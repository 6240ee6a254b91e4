//! Table-driven decoding of canonical Huffman codes.
//!
//! One lookup decodes any codeword that fits the index. A longer one is found by comparing it with
//! the last codeword of each length, which works because canonical codewords ascend.

use super::code::MAX_LEN;
use crate::bits::{BitReader, Refill};

/// An entry is a symbol above a length of this many bits.
const LEN_BITS: u32 = 6;
/// The entry for a codeword that is longer than the index, or unassigned.
const ESCAPE: u16 = u16::MAX;

/// The lengths describe more codewords than exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OverSubscribed;

/// Decodes up to `SYMBOLS` symbols (below 1023). Most take one lookup in a table of `ENTRIES`, a
/// power of two.
#[derive(Clone, Debug)]
pub(crate) struct Table<const ENTRIES: usize, const SYMBOLS: usize> {
    entries: [u16; ENTRIES],
    /// The number of index bits. It is at most the longest length, so that a small code's table is
    /// quick to build.
    index_bits: u32,
    /// The symbols in the order of their codes.
    sorted: [u16; SYMBOLS],
    /// For each length, where its symbols end in `sorted`.
    ends: [u16; MAX_LEN + 1],
    /// For each length, where its codewords end, padded to `MAX_LEN` bits.
    limits: [u32; MAX_LEN + 1],
}

impl<const ENTRIES: usize, const SYMBOLS: usize> Table<ENTRIES, SYMBOLS> {
    /// Creates a table in which no codeword is assigned.
    pub(crate) fn new() -> Self {
        Self {
            entries: [ESCAPE; ENTRIES],
            index_bits: 0,
            sorted: [0; SYMBOLS],
            ends: [0; MAX_LEN + 1],
            limits: [0; MAX_LEN + 1],
        }
    }

    /// Builds the table for a single symbol, whose codeword has no bits.
    pub(crate) fn build_lone(&mut self, symbol: u16) {
        (self.entries[0], self.index_bits) = (symbol << LEN_BITS, 0);
    }

    /// Builds the table for `used`: ascending symbols, each with a length from 1 to 16.
    pub(crate) fn build(&mut self, used: &[(u16, u8)]) -> Result<(), OverSubscribed> {
        let longest = self.sort(used)?;
        self.fill(longest.min(ENTRIES.ilog2()));
        Ok(())
    }

    /// Prepares for [`decode_complete`](Self::decode_complete), given each symbol's length in a
    /// complete code whose longest word fits the index.
    #[inline(always)]
    pub(crate) fn build_complete(&mut self, lengths: &[u8; SYMBOLS]) {
        let (mut used, mut count) = ([(0, 0); SYMBOLS], 0);
        for (symbol, &len) in (0..).zip(lengths) {
            used[count] = (symbol, len);
            count += usize::from(len > 0);
        }
        self.sort(&used[..count]).expect("the code is complete");
        self.fill(ENTRIES.ilog2());
    }

    /// Puts the symbols in the order of their codes, and returns the longest length.
    #[inline(always)]
    fn sort(&mut self, used: &[(u16, u8)]) -> Result<u32, OverSubscribed> {
        let mut counts = [0u16; MAX_LEN + 1];
        for &(_, len) in used {
            counts[usize::from(len)] += 1;
        }
        let (mut start, mut limit, mut longest) = (0, 0, 0);
        for (len, &count) in counts.iter().enumerate().skip(1) {
            limit += u32::from(count) << (MAX_LEN - len);
            (self.ends[len], self.limits[len]) = (start, limit);
            start += count;
            longest = if count > 0 { len as u32 } else { longest };
        }
        if limit > 1 << MAX_LEN {
            return Err(OverSubscribed);
        }
        for &(symbol, len) in used {
            let end = &mut self.ends[usize::from(len)];
            self.sorted[usize::from(*end)] = symbol;
            *end += 1;
        }
        Ok(longest)
    }

    #[inline(always)]
    fn fill(&mut self, index_bits: u32) {
        self.index_bits = index_bits;
        let mut unfilled = &mut self.entries[..1 << self.index_bits];
        for len in 1..=self.index_bits as usize {
            let symbols =
                &self.sorted[usize::from(self.ends[len - 1])..usize::from(self.ends[len])];
            let entries = symbols.iter().map(|symbol| symbol << LEN_BITS | len as u16);
            unfilled = match 1 << (self.index_bits as usize - len) {
                1 => repeat_each(entries, 1, unfilled),
                2 => repeat_each(entries, 2, unfilled),
                4 => repeat_each(entries, 4, unfilled),
                8 => repeat_each(entries, 8, unfilled),
                times => repeat_each(entries, times, unfilled),
            };
        }
        unfilled.fill(ESCAPE);
    }

    /// Takes one symbol, with no branch, from enough refilled bits.
    #[inline(always)]
    pub(crate) fn decode_complete(&self, bits: &mut Refill) -> u16 {
        let entry = self.entries[bits.peek(ENTRIES.ilog2()) as usize];
        bits.consume(u32::from(entry) % (1 << LEN_BITS));
        entry >> LEN_BITS
    }

    /// Takes one symbol from a reader that has 16 refilled bits. `None` is an unassigned word.
    #[inline(always)]
    pub(crate) fn decode(&self, reader: &mut BitReader<'_>) -> Option<u16> {
        let mut entry = self.entries[reader.peek(self.index_bits) as usize % ENTRIES];
        if entry == ESCAPE {
            entry = self.long_entry(reader.peek(MAX_LEN as u32) as u32)?;
        }
        reader.consume(u32::from(entry) % (1 << LEN_BITS));
        Some(entry >> LEN_BITS)
    }

    #[cold]
    fn long_entry(&self, word: u32) -> Option<u16> {
        let len = (self.index_bits as usize + 1..=MAX_LEN).find(|&len| word < self.limits[len])?;
        let from_last = (self.limits[len] - 1 - word) >> (MAX_LEN - len);
        let symbol = self.sorted[usize::from(self.ends[len]) - 1 - from_last as usize];
        Some(symbol << LEN_BITS | len as u16)
    }
}

/// Inlined so that a constant `times` becomes a single store. Returns the rest of `target`.
#[inline(always)]
fn repeat_each(
    entries: impl ExactSizeIterator<Item = u16>,
    times: usize,
    target: &mut [u16],
) -> &mut [u16] {
    let (filled, rest) = target.split_at_mut(entries.len() * times);
    filled.chunks_exact_mut(times).zip(entries).for_each(|(run, entry)| run.fill(entry));
    rest
}
