//! Stage 3: each letter becomes its rank in a list, and then moves to the front of it.

use super::alphabet::ALPHABET;

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

/// Returns the rank of each letter, all of which must be in `alphabet`. This is the reference
/// implementation of [`List`].
pub(crate) fn encode(letters: &[u8], alphabet: &[u8]) -> Vec<u8> {
    let mut list = alphabet.to_vec();
    let rank_of = |letter| {
        let rank = list.iter().position(|listed| listed == letter).expect("a known letter") as u8;
        promote(&mut list, rank);
        rank
    };
    letters.iter().map(rank_of).collect()
}

pub(crate) fn decode(ranks: &[u8], alphabet: &[u8]) -> Vec<u8> {
    let mut list = alphabet.to_vec();
    ranks.iter().map(|&rank| promote(&mut list, rank)).collect()
}

/// Moves the letter at `rank` to the front, and returns it.
pub(crate) fn promote(list: &mut [u8], rank: u8) -> u8 {
    list[..=usize::from(rank)].rotate_right(1);
    list[0]
}

/// The format's eight letters in one register, the front one lowest.
#[derive(Clone, Copy)]
pub(super) struct List(u64);

impl List {
    pub(super) const START: Self = Self(u64::from_le_bytes(ALPHABET));

    #[inline(always)]
    pub(super) fn rank_of(self, letter: u8) -> u8 {
        // This is the SWAR search for a zero byte. Letters are ASCII, so the lowest byte that
        // borrows is the match.
        let differences = self.0 ^ (EACH_BYTE * u64::from(letter));
        ((differences.wrapping_sub(EACH_BYTE) & EACH_BYTE << 7).trailing_zeros() / 8) as u8
    }

    /// Moves the letter at `rank` to the front, and returns it.
    #[inline(always)]
    pub(super) fn promote(&mut self, rank: u8) -> u8 {
        let letter = (self.0 >> (8 * rank)) as u8;
        let behind = !0xff << (8 * rank);
        self.0 = self.0 & behind | self.0 << 8 & !behind | u64::from(letter);
        letter
    }
}
