//! The step that turns floats such as 39.02 into integers such as 3902.
//!
//! Beside each integer goes a correction: the float's bits less those that the integer gives back.
//! It is zero for an exact decimal, and keeps any other value, −0.0 and every NaN included. Only one
//! IEEE multiplication or division of finite numbers is relied on, which is the same everywhere.

use super::transform::{BIG_ENDIAN, Nested, Outputs, Transform};
use crate::bits::BitWriter;
use crate::cpu;
use crate::huff::auto::table::{Pool, Table};
use crate::huff::auto::transpose;
use crate::huff::auto::words::{get, put, with_word};
use crate::huff::payload::{Fields, PayloadError};

const MULTIPLIES: u8 = 2;

/// Adding this to a double of magnitude below 2^51 rounds it to an integer, which the low bits of
/// the sum then hold.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// How integers become floats of 4 or 8 bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::huff::auto) struct Decimals {
    pub(in crate::huff::auto) big_endian: bool,
    /// Whether an integer is multiplied by `scale`, as some programs do, or else divided.
    pub(in crate::huff::auto) multiplies: bool,
    /// A normal double: not zero, subnormal, infinite or NaN.
    pub(in crate::huff::auto) scale: f64,
}

/// The value of a float of `width` bytes.
#[inline(always)]
pub(in crate::huff::auto) fn value(bits: u64, width: usize) -> f64 {
    if width == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
}

impl Decimals {
    /// The integer for a float's `bits`, or 0 if that would be out of range.
    #[inline(always)]
    pub(in crate::huff::auto) fn integer(self, bits: u64, width: usize) -> u64 {
        let factor = if self.multiplies { 1.0 / self.scale } else { self.scale };
        let (scaled, limit) =
            (value(bits, width) * factor, if width == 4 { 1u64 << 30 } else { 1 << 50 });
        let scaled = if scaled.abs() < limit as f64 { scaled } else { 0.0 };
        (scaled + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits())
    }

    /// Returns the bits of the float for an integer, whose low 32 or 52 bits are a signed number.
    #[inline(always)]
    pub(in crate::huff::auto) fn float(self, integer: u64, width: usize) -> u64 {
        let number = if width == 4 {
            f64::from(integer as i32)
        } else {
            f64::from_bits((integer % (1 << 52)) ^ ROUNDER.to_bits()) - ROUNDER
        };
        let value = if self.multiplies { number * self.scale } else { number / self.scale };
        if width == 4 { (value as f32).to_bits().into() } else { value.to_bits() }
    }
}

/// The step makes a table of little-endian integers, and one of corrections.
impl Transform for Decimals {
    fn write_parameters(&self, _: usize, payload: &mut BitWriter) {
        payload.extend(&[
            BIG_ENDIAN * u8::from(self.big_endian) + MULTIPLIES * u8::from(self.multiplies)
        ]);
        payload.extend(&self.scale.to_le_bytes());
    }

    fn apply(&self, table: Table<'_>, pool: &mut Pool) -> Outputs {
        let (len, width) = (table.bytes.len(), table.width);
        let [mut integers, mut corrections, mut words] = [len; 3].map(|len| pool.take(len));
        transpose::join(table.bytes, width, &mut words);
        self.to_integers(width, &mut words, &mut integers);
        transpose::split(&integers, width, &mut corrections);
        transpose::split(&words, width, &mut integers);
        pool.give(words);
        Outputs(vec![(integers, width), (corrections, width)])
    }

    fn read(
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
        nested: &mut dyn Nested,
    ) -> Result<(), PayloadError> {
        if !matches!(width, 4 | 8) {
            return Err(PayloadError::Range("a step"));
        }
        let (flags, scale) = (fields.byte()?, f64::from_bits(fields.number(8)?));
        if flags > BIG_ENDIAN | MULTIPLIES || !scale.is_normal() {
            return Err(PayloadError::Range("the scale of decimals"));
        }
        let [mut words, mut corrections] = [table.len(); 2].map(|len| nested.pool().take(len));
        for records in [&mut words, &mut corrections] {
            nested.read(fields, width, table)?;
            transpose::join(table, width, records);
        }
        let (big_endian, multiplies) = (flags & BIG_ENDIAN > 0, flags & MULTIPLIES > 0);
        Self { big_endian, multiplies, scale }.to_floats(width, &mut words, &corrections);
        transpose::split(&words, width, table);
        nested.pool().give(corrections);
        nested.pool().give(words);
        Ok(())
    }
}

impl Decimals {
    fn to_integers(self, width: usize, floats: &mut [u8], corrections: &mut [u8]) {
        cpu::with_best_instructions!(with_word!(
            width,
            self.big_endian,
            apply(self, floats, corrections)
        ));
    }

    fn to_floats(self, width: usize, integers: &mut [u8], corrections: &[u8]) {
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
                step.to_integers(width, &mut words, &mut corrections);
                step.to_floats(width, &mut words, &corrections);
                assert_eq!(words, floats);
            }
        });
    }

    #[test]
    fn exact_decimals_need_no_correction() {
        let step = Decimals { big_endian: true, multiplies: false, scale: 100.0 };
        let (mut words, mut corrections) = ([39.02f64, -0.07].map(f64::to_be_bytes), [1; 16]);
        step.to_integers(8, words.as_flattened_mut(), &mut corrections);
        assert_eq!((words.map(i64::from_le_bytes), corrections), ([3902, -7], [0; 16]));
    }
}
