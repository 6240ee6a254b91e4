//! Finds LZ77 matches, and the parse that takes the fewest bits.

use std::ops::Range;

use super::alphabet::{MATCH_BIAS, MAX_MATCH, MIN_MATCH, POINTER_SYMBOLS, SYMBOLS};

/// The makers' software looks no further back, so old machines may not either.
const WINDOW: usize = 1024;
const HASH_BITS: u32 = 12;
/// Candidates tried at each position, which bounds the time on data of few values.
const MAX_CANDIDATES: usize = 128;
/// Lengths between this and a match's whole length are not tried: they hardly ever pay.
const MAX_SHORTENED: usize = 48;

/// A literal if `len` is 1, and otherwise a match.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Token {
    pub(super) len: u16,
    /// The byte, or the distance less one.
    pub(super) value: u16,
}

impl Token {
    pub(super) fn symbol(self) -> usize {
        if self.len == 1 { self.value.into() } else { usize::from(self.len) + MATCH_BIAS }
    }

    pub(super) fn pointer_symbol(self) -> Option<usize> {
        (self.len > 1).then(|| (u16::BITS - self.value.leading_zeros()) as usize)
    }
}

/// The bits that each symbol is expected to take.
pub(super) struct Prices {
    pub(super) symbols: [u32; SYMBOLS],
    pub(super) pointers: [u32; POINTER_SYMBOLS],
}

impl Prices {
    fn of(&self, token: Token) -> u32 {
        let pointer = token
            .pointer_symbol()
            .map(|bits| self.pointers[bits] + (bits as u32).saturating_sub(1));
        self.symbols[token.symbol()] + pointer.unwrap_or(0)
    }
}

/// For each position of a block, the nearest match of each length.
pub(super) struct Matches<'a> {
    block: &'a [u8],
    /// Each position's matches grow in length and in distance.
    found: Vec<Token>,
    ends: Vec<usize>,
}

impl<'a> Matches<'a> {
    pub(super) fn find(data: &'a [u8], block: Range<usize>) -> Self {
        let mut matches = Self { block: &data[block.clone()], found: Vec::new(), ends: Vec::new() };
        let (mut latest, mut earlier) = (vec![None; 1 << HASH_BITS], vec![None; WINDOW]);
        for at in block.start.saturating_sub(WINDOW)..block.end {
            let ahead = &data[at..block.end.min(at + MAX_MATCH)];
            if let [a, b, c, ..] = *ahead {
                let hash =
                    u32::from_le_bytes([a, b, c, 0]).wrapping_mul(0x9e37_79b1) >> (32 - HASH_BITS);
                let previous = latest[hash as usize].replace(at);
                if at >= block.start {
                    let chain = std::iter::successors(previous, |&from| earlier[from % WINDOW]);
                    let in_reach = chain.take_while(|&from| at - from <= WINDOW);
                    matches.add(ahead, in_reach.map(|from| (&data[from..], at - from)));
                }
                earlier[at % WINDOW] = previous;
            }
            if at >= block.start {
                matches.ends.push(matches.found.len());
            }
        }
        matches
    }

    fn add(&mut self, ahead: &[u8], candidates: impl Iterator<Item = (&'a [u8], usize)>) {
        let mut longest = MIN_MATCH - 1;
        for (source, distance) in candidates.take(MAX_CANDIDATES) {
            if source[longest] != ahead[longest] {
                continue;
            }
            let len = if source.starts_with(ahead) {
                ahead.len()
            } else {
                ahead.iter().zip(source).take_while(|(a, b)| a == b).count()
            };
            if len > longest {
                longest = len;
                self.found.push(Token { len: len as u16, value: distance as u16 - 1 });
            }
            if longest == ahead.len() {
                break;
            }
        }
    }

    /// The tokens that spell the block in the fewest bits.
    pub(super) fn cheapest(&self, prices: &Prices) -> Vec<Token> {
        // From each position to the end: the least price, and the first token on that way.
        let mut best = vec![(0, Token::default()); self.block.len() + 1];
        for at in (0..self.block.len()).rev() {
            let priced =
                |token: Token| (prices.of(token) + best[at + usize::from(token.len)].0, token);
            let mut choice = priced(Token { len: 1, value: self.block[at].into() });
            let mut shortest = MIN_MATCH as u16;
            let start = at.checked_sub(1).map_or(0, |before| self.ends[before]);
            for &whole in &self.found[start..self.ends[at]] {
                let too_long =
                    if usize::from(whole.len) == MAX_MATCH { 0 } else { MAX_SHORTENED as u16 };
                for len in (shortest..whole.len.min(too_long)).chain([whole.len]) {
                    let option = priced(Token { len, ..whole });
                    choice = if option.0 <= choice.0 { option } else { choice };
                }
                shortest = whole.len + 1;
            }
            best[at] = choice;
        }
        let starts = std::iter::successors(Some(0), |&at| Some(at + usize::from(best[at].1.len)));
        starts.take_while(|&at| at < self.block.len()).map(|at| best[at].1).collect()
    }
}
