//! The decaying counts, and the code lengths that they give.

use super::format::MAX_CODE_LEN;
use crate::huffman;

const FIRST_INTERVAL: usize = 256;
pub(super) const LONGEST_INTERVAL: usize = 8192;
/// What one occurrence adds to a weight. It keeps a byte in the code for five intervals.
const OCCURRENCE: u32 = 16;
/// A code is kept if its average cost has changed by no more than one part in this many.
const TOLERANCE: u32 = 128;
/// The most intervals in a row for which a code is kept.
const MOST_KEPT: u32 = 7;

/// The byte counts of an interval. Several tables keep a run of one byte from stalling on a single
/// counter.
type Counts = [[u32; 256]; 4];

pub(super) struct Model {
    weights: [u32; 256],
    counts: Counts,
    pub(super) lengths: [u8; 256],
    /// The byte whose code stands for every byte that had no weight, if there is any.
    pub(super) escape: Option<u8>,
    /// The bits that each byte takes, its literal included.
    costs: [u32; 256],
    first_price: u32,
    times_kept: u32,
    seen: usize,
    interval_end: usize,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            weights: [1; 256],
            counts: [[0; 256]; _],
            lengths: [8; 256],
            escape: None,
            costs: [8; 256],
            first_price: 0,
            times_kept: 0,
            seen: 0,
            interval_end: FIRST_INTERVAL,
        }
    }
}

impl Model {
    /// How many of the next `available` bytes the present code covers.
    pub(super) fn piece_len(&self, available: usize) -> usize {
        available.min(self.interval_end - self.seen)
    }

    pub(super) fn is_escaped(&self, byte: usize) -> bool {
        self.costs[byte] != self.lengths[byte].into()
    }

    /// Counts a piece and moves past it. Returns whether the code was rebuilt.
    pub(super) fn advance(&mut self, piece: &[u8]) -> bool {
        count(piece, &mut self.counts);
        self.seen += piece.len();
        if self.seen < self.interval_end {
            return false;
        }
        self.interval_end += self.seen.min(LONGEST_INTERVAL);
        for (byte, weight) in self.weights.iter_mut().enumerate() {
            let count: u32 = self.counts.iter().map(|table| table[byte]).sum();
            *weight = *weight / 2 + OCCURRENCE * count;
        }
        self.counts = [[0; 256]; _];

        let is_steady = self.price().abs_diff(self.first_price) <= self.first_price / TOLERANCE;
        if is_steady && self.times_kept < MOST_KEPT && self.seen > LONGEST_INTERVAL {
            self.times_kept += 1;
            return false;
        }
        self.rebuild();
        true
    }

    /// What the code takes for an average byte of the weights, in 4096ths of a bit.
    #[inline(always)]
    fn price(&self) -> u32 {
        let bits: u32 =
            self.weights.iter().zip(&self.costs).map(|(weight, cost)| weight * cost).sum();
        let total: u32 = self.weights.iter().sum();
        (4096 * u64::from(bits) / u64::from(total)) as u32
    }

    fn rebuild(&mut self) {
        let mut coded = self.weights;
        self.escape = coded.iter().position(|&weight| weight == 0).map(|byte| byte as u8);
        if let Some(escape) = self.escape {
            coded[usize::from(escape)] = OCCURRENCE;
        }
        self.lengths = huffman::code_lengths(&coded, MAX_CODE_LEN as u8);
        let escaped = u32::from(self.lengths[usize::from(self.escape.unwrap_or_default())]) + 8;
        for (byte, cost) in self.costs.iter_mut().enumerate() {
            *cost = if self.weights[byte] == 0 { escaped } else { self.lengths[byte].into() };
        }
        (self.first_price, self.times_kept) = (self.price(), 0);
    }

    /// Counts and moves past bytes that were not coded.
    pub(super) fn learn(&mut self, mut data: &[u8]) {
        while !data.is_empty() {
            let (piece, rest) = data.split_at(self.piece_len(data.len()));
            self.advance(piece);
            data = rest;
        }
    }
}

/// Counts bytes in a separate pass, so that the coding loops keep all their registers.
#[inline(never)]
fn count(piece: &[u8], counts: &mut Counts) {
    let (words, tail) = piece.as_chunks::<8>();
    for word in words {
        let word = u64::from_le_bytes(*word);
        for index in 0..8 {
            counts[index % counts.len()][usize::from((word >> (8 * index)) as u8)] += 1;
        }
    }
    tail.iter().for_each(|&byte| counts[0][usize::from(byte)] += 1);
}
