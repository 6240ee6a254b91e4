//! The step that divides words by a common divisor, such as the nanoseconds in a minute.
//!
//! Multiplying by the inverse of the divisor's odd part, and rotating out its factors of two, divides
//! a multiple exactly. It is also a one-to-one map of all words, so a word that is no multiple only
//! gives a large quotient, and needs no exception.

use super::words::{get, put, unsigned, with_word};

/// Each word is `offset` plus a multiple of `divisor`, which is not 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Divisor {
    pub(super) big_endian: bool,
    pub(super) divisor: u64,
    pub(super) offset: u64,
}

impl Divisor {
    /// Turns `words` into little-endian quotients.
    pub(super) fn apply(self, width: usize, words: &mut [u8]) {
        with_word!(width, self.big_endian, apply(self, words));
    }

    /// The inverse of [`apply`](Self::apply).
    pub(super) fn restore(self, width: usize, quotients: &mut [u8]) {
        with_word!(width, self.big_endian, restore(self, quotients));
    }

    /// Returns the divisor's odd part, and how many factors of two it has.
    fn factors(self) -> (u64, u32) {
        (self.divisor >> self.divisor.trailing_zeros(), self.divisor.trailing_zeros())
    }
}

fn apply<const W: usize, const BIG_ENDIAN: bool>(step: Divisor, words: &mut [u8]) {
    let (odd, twos) = step.factors();
    // The start has three correct bits, and each round of Newton's method doubles that.
    let inverse =
        (0..5).fold(odd, |it, _| it.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(it))));
    for word in words.as_chunks_mut().0 {
        let product = get::<W, BIG_ENDIAN>(*word).wrapping_sub(step.offset).wrapping_mul(inverse);
        *word = put::<W, false>(rotate_left::<W>(product, 8 * W as u32 - twos));
    }
}

fn restore<const W: usize, const BIG_ENDIAN: bool>(step: Divisor, words: &mut [u8]) {
    let (odd, twos) = step.factors();
    for word in words.as_chunks_mut().0 {
        let multiple = rotate_left::<W>(get::<W, false>(*word), twos).wrapping_mul(odd);
        *word = put::<W, BIG_ENDIAN>(multiple.wrapping_add(step.offset));
    }
}

#[inline(always)]
fn rotate_left<const W: usize>(word: u64, bits: u32) -> u64 {
    let word = unsigned(word, W);
    if W == 8 { word.rotate_left(bits) } else { word << bits | word >> (8 * W as u32 - bits) }
}

#[test]
fn multiples_give_their_quotients_and_any_word_comes_back() {
    let minutes = Divisor { big_endian: false, divisor: 60_000_000_000, offset: 5 };
    let mut words = [5u64, 180_000_000_005].map(u64::to_le_bytes);
    minutes.apply(8, words.as_flattened_mut());
    assert_eq!(words.map(u64::from_le_bytes), [0, 3]);

    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let width = 2 << rng.u8(..3);
        let divisor = unsigned(rng.u64(..) << rng.u8(..64), width).max(1);
        let step = Divisor { big_endian: rng.bool(), divisor, offset: rng.u64(..) };
        let words = Vec::from_iter((0..64).map(|_| rng.u8(..)));
        let mut restored = words.clone();
        step.apply(width, &mut restored);
        step.restore(width, &mut restored);
        assert_eq!(restored, words, "{step:?}");
    }
}
