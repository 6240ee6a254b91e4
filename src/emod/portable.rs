//! One value at a time, without division.
//!
//! Whether or not a byte ends its value, its digit is the byte less the modulus, modulo 256. The
//! value is the sum of the digits, each times the product of the moduli before it.

use std::num::NonZero;

use super::plain::Partial;
use super::schedule::entry;
use super::{Damage, Schedule};

/// No value of this many bytes can overflow.
pub(super) const SHORT: usize = 8;

/// Division by a modulus: a shift, or else Granlund and Montgomery's multiplication.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Divider {
    modulus: u64,
    /// None is needed for a power of two.
    reciprocal: Option<NonZero<u64>>,
    shift: u32,
}

impl Divider {
    fn new(modulus: u16) -> Self {
        // Nothing is ever divided by modulus 0.
        let divisor = u128::from(modulus.max(1));
        let excess = divisor.next_power_of_two() - divisor;
        let reciprocal = NonZero::new((excess << 64).div_ceil(divisor) as u64);
        Self { modulus: modulus.into(), reciprocal, shift: divisor.ilog2() }
    }

    #[inline]
    fn quotient(self, value: u64) -> u64 {
        let Some(reciprocal) = self.reciprocal else { return value >> self.shift };
        let high = ((u128::from(value) * u128::from(reciprocal.get())) >> 64) as u64;
        (high + ((value - high) >> 1)) >> self.shift
    }
}

/// What a schedule works out once.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Tables {
    dividers: Box<[Divider]>,
    /// The moduli of the first bytes.
    pub(super) moduli: [u16; SHORT],
    /// What a digit in each of those bytes is worth.
    pub(super) weights: [u64; SHORT],
    /// The bits of one over each modulus, as a double.
    #[cfg(target_arch = "x86_64")]
    pub(super) inverses: [u64; SHORT],
}

impl Tables {
    pub(super) fn new(entries: &[u16]) -> Self {
        let moduli: [u16; SHORT] = std::array::from_fn(|position| entry(entries, position));
        let weight = |position| moduli[..position].iter().copied().map(u64::from).product();
        let dividers = entries.iter().copied().map(Divider::new).collect();
        Self {
            dividers,
            moduli,
            weights: std::array::from_fn(weight),
            #[cfg(target_arch = "x86_64")]
            inverses: moduli.map(|modulus| f64::from(modulus.max(1)).recip().to_bits()),
        }
    }
}

/// Appends `value`, which the schedule must hold.
#[inline]
pub(super) fn encode(schedule: &Schedule, mut value: u64, bytes: &mut Vec<u8>) {
    let mut dividers = schedule.tables.dividers.iter();
    let mut divider = dividers.next().expect("a schedule has an entry");
    while let Some(rest) = value.checked_sub(256 - divider.modulus) {
        value = divider.quotient(rest);
        bytes.push((rest - value * divider.modulus) as u8);
        divider = dividers.next().unwrap_or(divider);
    }
    bytes.push((divider.modulus + value) as u8);
}

/// The first value in `bytes`, and its length.
#[inline(always)]
pub(super) fn decode(schedule: &Schedule, bytes: &[u8]) -> Result<(u64, usize), Damage> {
    let Some(head) = bytes.first_chunk::<SHORT>() else {
        return finish(schedule, Partial::EMPTY, bytes);
    };
    let Tables { moduli, weights, .. } = &schedule.tables;
    let mut sum = 0;
    for (position, &byte) in head.iter().enumerate() {
        sum += u64::from(byte.wrapping_sub(moduli[position] as u8)) * weights[position];
        if u16::from(byte) >= moduli[position] {
            return Ok((sum, position + 1));
        }
    }
    let weight = u128::from(weights[SHORT - 1]) * u128::from(moduli[SHORT - 1]);
    finish(schedule, Partial { sum, weight, len: SHORT }, &bytes[SHORT..])
}

#[inline(never)]
fn finish(schedule: &Schedule, mut partial: Partial, rest: &[u8]) -> Result<(u64, usize), Damage> {
    let value = partial.feed(schedule.moduli(), rest)?.ok_or(Damage::Truncated)?;
    Ok((value, partial.len))
}
