//! The step that turns floats such as 39.02 into integers such as 3902.
//!
//! Beside each integer goes a correction: the float's bits less those that the integer gives back.
//! It is zero for an exact decimal, and keeps any other value, −0.0 and every NaN included. Only one
//! IEEE multiplication or division of finite numbers is relied on, which is the same everywhere.

use super::words::{get, put, with_word};
use crate::cpu;

/// Adding this to a double of magnitude below 2^51 rounds it to an integer, which the low bits of
/// the sum then hold.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// How integers become floats of 4 or 8 bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Decimals {
    pub(super) big_endian: bool,
    /// Whether an integer is multiplied by `scale`, as some programs do, or else divided.
    pub(super) multiplies: bool,
    /// A normal double: not zero, subnormal, infinite or NaN.
    pub(super) scale: f64,
}

/// The value of a float of `width` bytes.
#[inline(always)]
pub(super) fn value(bits: u64, width: usize) -> f64 {
    if width == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
}

impl Decimals {
    /// The integer for a float's `bits`, or 0 if that would be out of range.
    #[inline(always)]
    pub(super) fn integer(self, bits: u64, width: usize) -> u64 {
        let factor = if self.multiplies { 1.0 / self.scale } else { self.scale };
        let (scaled, limit) =
            (value(bits, width) * factor, if width == 4 { 1u64 << 30 } else { 1 << 50 });
        let scaled = if scaled.abs() < limit as f64 { scaled } else { 0.0 };
        (scaled + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits())
    }

    /// Returns the bits of the float for an integer, whose low 32 or 52 bits are a signed number.
    #[inline(always)]
    pub(super) fn float(self, integer: u64, width: usize) -> u64 {
        let number = if width == 4 {
            f64::from(integer as i32)
        } else {
            f64::from_bits((integer % (1 << 52)) ^ ROUNDER.to_bits()) - ROUNDER
        };
        let value = if self.multiplies { number * self.scale } else { number / self.scale };
        if width == 4 { (value as f32).to_bits().into() } else { value.to_bits() }
    }

    /// Turns `floats` into little-endian integers, and fills `corrections`.
    pub(super) fn apply(self, width: usize, floats: &mut [u8], corrections: &mut [u8]) {
        cpu::with_best_instructions!(with_word!(
            width,
            self.big_endian,
            apply(self, floats, corrections)
        ));
    }

    /// The inverse of [`apply`](Self::apply).
    pub(super) fn restore(self, width: usize, integers: &mut [u8], corrections: &[u8]) {
        cpu::with_best_instructions!(with_word!(
            width,
            self.big_endian,
            restore(self, integers, corrections)
        ));
    }
}

#[inline(always)]
fn apply<const W: usize, const BIG_ENDIAN: bool>(
    step: Decimals,
    words: &mut [u8],
    corrections: &mut [u8],
) {
    for (word, correction) in words.as_chunks_mut().0.iter_mut().zip(corrections.as_chunks_mut().0)
    {
        let bits = get::<W, BIG_ENDIAN>(*word);
        let integer = step.integer(bits, W);
        *word = put::<W, false>(integer);
        *correction = put::<W, false>(bits.wrapping_sub(step.float(integer, W)));
    }
}

#[inline(always)]
fn restore<const W: usize, const BIG_ENDIAN: bool>(
    step: Decimals,
    words: &mut [u8],
    corrections: &[u8],
) {
    for (word, &correction) in words.as_chunks_mut().0.iter_mut().zip(corrections.as_chunks().0) {
        let bits = step.float(get::<W, false>(*word), W);
        *word = put::<W, BIG_ENDIAN>(bits.wrapping_add(get::<W, false>(correction)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_bit_pattern_comes_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        let odd = [-0.0, f64::NAN, -f64::NAN, f64::INFINITY, f64::MAX, 5e-324, 1125899906842623.9];
        cpu::on_every_level(|| {
            for _ in 0..200 {
                let scale = rng.choice([1.0, 100.0, 1e-7, 1e300, 1e-300]).unwrap();
                let step = Decimals { big_endian: rng.bool(), multiplies: rng.bool(), scale };
                let noise = Vec::from_iter((0..8 * rng.usize(..40)).map(|_| rng.u8(..)));
                let floats = [odd.map(f64::to_le_bytes).as_flattened(), &noise].concat();
                let (width, mut words, mut corrections) =
                    (4 << rng.u8(..2), floats.clone(), floats.clone());
                step.apply(width, &mut words, &mut corrections);
                step.restore(width, &mut words, &corrections);
                assert_eq!(words, floats);
            }
        });
    }

    #[test]
    fn exact_decimals_need_no_correction() {
        let step = Decimals { big_endian: true, multiplies: false, scale: 100.0 };
        let (mut words, mut corrections) = ([39.02f64, -0.07].map(f64::to_be_bytes), [1; 16]);
        step.apply(8, words.as_flattened_mut(), &mut corrections);
        assert_eq!((words.map(i64::from_le_bytes), corrections), ([3902, -7], [0; 16]));
    }
}
