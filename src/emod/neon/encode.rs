//! Encodes eight values at a time, where each has at most four bytes and 31 bits.
//!
//! Every element gets four bytes, as if its value needed them, and a lookup drops the extra ones.
//! A value that has ended has a quotient of 0, so no step needs to know which have.

use std::arch::aarch64::*;

use crate::cpu::vector::cast;
use crate::emod::schedule::Schedule;
use crate::emod::simd::Appender;
use crate::emod::simd::encode::{PACK, encode_in_runs, limits, needs_only_shifts, reciprocal};

#[target_feature(enable = "neon")]
pub(super) fn encode(schedule: &Schedule, values: &[u64], bytes: &mut Vec<u8>) -> usize {
    match values.as_chunks().0 {
        [] => 0,
        groups if needs_only_shifts(schedule) => 8 * encode_groups::<true>(schedule, groups, bytes),
        groups => 8 * encode_groups::<false>(schedule, groups, bytes),
    }
}

#[target_feature(enable = "neon")]
fn encode_groups<const SHIFTS: bool>(
    schedule: &Schedule,
    groups: &[[u64; 8]],
    bytes: &mut Vec<u8>,
) -> usize {
    let (limits, moduli) = (limits(schedule), schedule.tables.moduli);
    let positions = [0, 1, 2].map(|index| Position::new(moduli[index], limits[index]));
    let low_bytes = cast([[0, 1, 2, 3].map(|index| moduli[index] as u8); 4]);
    let encode_run = |groups: &[[u64; 8]], bytes: &mut Vec<u8>| {
        let mut appender = Appender::new(bytes, 32 * groups.len());
        for (index, &group) in groups.iter().enumerate() {
            let halves: [[uint64x2_t; 2]; 2] = cast(group);
            let halves = halves.map(|[low, high]| vqmovn_high_u64(vqmovn_u64(low), high));
            if vmaxvq_u32(vmaxq_u32(halves[0], halves[1])) >= limits[3] as u32 {
                return index;
            }
            for values in halves {
                // Each byte is still short of its modulus, modulo 256.
                let elements = vaddq_u8(cast(digits::<SHIFTS>(&positions, values)), low_bytes);
                let index = usize::from(pack_index(&positions, values));
                let packed = vqtbl1q_u8(elements, cast(PACK.0[index]));
                // SAFETY: a lookup keeps at most its 16 bytes, and each group has room for two.
                unsafe { appender.put_unchecked::<16>(cast(packed), PACK.1[index].into()) };
            }
        }
        groups.len()
    };
    encode_in_runs(schedule, limits[3], groups, bytes, encode_run, |_, _| false)
}

/// The four digits of each value, the first lowest.
#[inline]
#[target_feature(enable = "neon")]
fn digits<const SHIFTS: bool>(positions: &[Position; 3], values: uint32x4_t) -> uint32x4_t {
    let (first, rest) = positions[0].split::<SHIFTS>(values);
    let (second, rest) = positions[1].split::<SHIFTS>(rest);
    let (third, fourth) = positions[2].split::<SHIFTS>(rest);
    vsliq_n_u32::<16>(vsliq_n_u32::<8>(first, second), vsliq_n_u32::<8>(third, fourth))
}

/// The entry of [`PACK`] for four values.
#[inline]
#[target_feature(enable = "neon")]
fn pack_index(positions: &[Position; 3], values: uint32x4_t) -> u8 {
    let [two, three, four] = positions.each_ref().map(|at| vcgeq_u32(values, at.limit));
    let low_bits = veorq_u32(veorq_u32(two, three), four);
    let bits = vbslq_u32(vdupq_n_u32(0x0f), low_bits, three);
    vaddvq_u32(vandq_u32(bits, cast([0x11_u32, 0x22, 0x44, 0x88]))) as u8
}

/// One byte position, in every element.
struct Position {
    modulus: uint32x4_t,
    upper: uint32x4_t,
    /// The least value that does not end here or sooner.
    limit: uint32x4_t,
    /// The [`reciprocal`] less its top bit, which a signed multiplication has no room for.
    fraction: int32x4_t,
    /// The shift is negative, which NEON takes as a shift to the right.
    shift: int32x4_t,
}

impl Position {
    #[inline]
    #[target_feature(enable = "neon")]
    fn new(modulus: u16, limit: i32) -> Self {
        let (reciprocal, shift) = reciprocal(modulus);
        Self {
            modulus: vdupq_n_u32(modulus.into()),
            upper: vdupq_n_u32(256 - u32::from(modulus)),
            limit: vdupq_n_u32(limit as u32),
            fraction: vdupq_n_s32((reciprocal - (1 << 31)) as i32),
            shift: vdupq_n_s32(-(shift as i32)),
        }
    }

    /// Each value's digit here, and what is left for the next position.
    #[inline]
    #[target_feature(enable = "neon")]
    fn split<const SHIFTS: bool>(&self, values: uint32x4_t) -> (uint32x4_t, uint32x4_t) {
        let mut scaled = vqsubq_u32(values, self.upper);
        if !SHIFTS {
            scaled = vaddq_u32(scaled, cast(vqdmulhq_s32(cast(scaled), self.fraction)));
        }
        let quotient = vshlq_u32(scaled, self.shift);
        (vmlsq_u32(values, quotient, self.modulus), quotient)
    }
}
