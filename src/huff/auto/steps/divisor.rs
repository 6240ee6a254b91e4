//! The step that divides words by a common divisor, such as the nanoseconds in a minute.
//!
//! Multiplying by the inverse of the divisor's odd part, and rotating out its factors of two, divides
//! a multiple exactly. It is also a one-to-one map of all words, so a word that is no multiple only
//! gives a large quotient, and needs no exception.

use super::transform::{BIG_ENDIAN, Nested, Outputs, Transform};
use crate::bits::BitWriter;
use crate::huff::auto::table::{Pool, Table};
use crate::huff::auto::transpose;
use crate::huff::auto::words::{WIDTHS, get, put, unsigned, with_word};
use crate::huff::payload::{Fields, PayloadError};

/// Each word is `offset` plus a multiple of `divisor`, which is not 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::huff::auto) struct Divisor {
    pub(in crate::huff::auto) big_endian: bool,
    pub(in crate::huff::auto) divisor: u64,
    pub(in crate::huff::auto) offset: u64,
}

impl Transform for Divisor {
    fn write_parameters(&self, width: usize, payload: &mut BitWriter) {
        payload.extend(&[BIG_ENDIAN * u8::from(self.big_endian)]);
        payload.extend(&self.divisor.to_le_bytes()[..width]);
        payload.extend(&self.offset.to_le_bytes()[..width]);
    }

    fn apply(&self, table: Table<'_>, pool: &mut Pool) -> Outputs {
        let [mut quotients, mut words] = [table.bytes.len(); 2].map(|len| pool.take(len));
        transpose::join(table.bytes, table.width, &mut words);
        self.divide(table.width, &mut words);
        transpose::split(&words, table.width, &mut quotients);
        pool.give(words);
        Outputs(vec![(quotients, table.width)])
    }

    fn read(
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
        nested: &mut dyn Nested,
    ) -> Result<(), PayloadError> {
        if !WIDTHS.contains(&width) {
            return Err(PayloadError::Range("a step"));
        }
        let (flags, divisor, offset) =
            (fields.byte()?, fields.number(width)?, fields.number(width)?);
        if flags > BIG_ENDIAN || divisor == 0 {
            return Err(PayloadError::Range("a divisor"));
        }
        nested.read(fields, width, table)?;
        let mut words = nested.pool().take(table.len());
        transpose::join(table, width, &mut words);
        Self { big_endian: flags == BIG_ENDIAN, divisor, offset }.multiply(width, &mut words);
        transpose::split(&words, width, table);
        nested.pool().give(words);
        Ok(())
    }
}

impl Divisor {
    /// Turns `words` into little-endian quotients.
    fn divide(self, width: usize, words: &mut [u8]) {
        with_word!(width, self.big_endian, apply(self, words));
    }

    /// The inverse of [`divide`](Self::divide).
    fn multiply(self, width: usize, quotients: &mut [u8]) {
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
    minutes.divide(8, words.as_flattened_mut());
    assert_eq!(words.map(u64::from_le_bytes), [0, 3]);

    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let width = 2 << rng.u8(..3);
        let divisor = unsigned(rng.u64(..) << rng.u8(..64), width).max(1);
        let step = Divisor { big_endian: rng.bool(), divisor, offset: rng.u64(..) };
        let words = Vec::from_iter((0..64).map(|_| rng.u8(..)));
        let mut restored = words.clone();
        step.divide(width, &mut restored);
        step.multiply(width, &mut restored);
        assert_eq!(restored, words, "{step:?}");
    }
}
