//! The portable scalar coder, which handles one value at a time without division.
//!
//! Whether or not a byte ends its value, its digit is the byte less the modulus, modulo 256. The
//! value is the sum of the digits, each times the product of the moduli before it.

use super::error::Damage;
use super::reference::Partial;
use super::schedule::Schedule;
use super::tables::{SHORT, Tables};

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
