//! Encodes eight values at a time, where each has at most four bytes and 31 bits.
//!
//! Every element gets four bytes, as if its value needed them, and a shuffle drops the extra ones.

use std::arch::x86_64::*;

use super::encode_wide;
use crate::cpu::vector::cast;
use crate::emod::schedule::Schedule;
use crate::emod::simd::Appender;
use crate::emod::simd::encode::{PACK, encode_in_runs, limits, needs_only_shifts, reciprocal};

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn encode(schedule: &Schedule, values: &[u64], bytes: &mut Vec<u8>) -> usize {
    match values.as_chunks().0 {
        [] => 0,
        groups if needs_only_shifts(schedule) => 8 * encode_groups::<true>(schedule, groups, bytes),
        groups => 8 * encode_groups::<false>(schedule, groups, bytes),
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn encode_groups<const SHIFTS: bool>(
    schedule: &Schedule,
    groups: &[[u64; 8]],
    bytes: &mut Vec<u8>,
) -> usize {
    let limits = limits(schedule);
    let positions = std::array::from_fn(|at| Position::new(schedule.tables.moduli[at], limits[at]));
    encode_in_runs(
        schedule,
        limits[3],
        groups,
        bytes,
        |run, bytes| encode_run::<SHIFTS>(&positions, run, bytes),
        |group, bytes| encode_wide::encode(schedule, group, bytes),
    )
}

/// Returns how many groups come before the first with a value too large for an element.
///
/// Inlined among the calls of the outer loop, it would keep most of its constants on the stack.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn encode_run<const SHIFTS: bool>(
    positions: &[Position; 4],
    groups: &[[u64; 8]],
    bytes: &mut Vec<u8>,
) -> usize {
    let mut appender = Appender::new(bytes, 32 * groups.len());
    for (index, &group) in groups.iter().enumerate() {
        let [a, b, c, d]: [__m128i; 4] = cast(group);
        let (first, second) = (_mm256_set_m128i(c, a), _mm256_set_m128i(d, b));
        let values = _mm256_castps_si256(_mm256_shuffle_ps::<0x88>(cast(first), cast(second)));
        let over = positions.each_ref().map(|position| _mm256_cmpgt_epi32(values, position.max));
        let high_bits = _mm256_and_si256(_mm256_or_si256(first, second), cast([u64::MAX << 31; 4]));
        let unfit = _mm256_or_si256(high_bits, over[3]);
        if _mm256_testz_si256(unfit, unfit) == 0 {
            return index;
        }
        let (byte_0, rest) = positions[0].split::<SHIFTS>(values, over[0]);
        let (byte_1, rest) = positions[1].split::<SHIFTS>(rest, over[1]);
        let (byte_2, rest) = positions[2].split::<SHIFTS>(rest, over[2]);
        let byte_3 = _mm256_sub_epi32(rest, positions[3].upper);
        let elements = _mm256_or_si256(
            _mm256_or_si256(byte_0, _mm256_slli_epi32::<8>(byte_1)),
            _mm256_or_si256(_mm256_slli_epi32::<16>(byte_2), _mm256_slli_epi32::<24>(byte_3)),
        );
        let odd = _mm256_xor_si256(_mm256_xor_si256(over[0], over[1]), over[2]);
        let bits = _mm256_packs_epi32(odd, over[1]);
        let indices = _mm256_movemask_epi8(_mm256_packs_epi16(bits, bits));
        let halves: [__m128i; 2] = cast(elements);
        for (half, index) in [(halves[0], indices as u8), (halves[1], (indices >> 24) as u8)] {
            let packed = _mm_shuffle_epi8(half, cast(PACK.0[usize::from(index)]));
            // SAFETY: a shuffle keeps at most its 16 bytes, and each group has room for two.
            unsafe {
                appender.put_unchecked::<16>(cast(packed), PACK.1[usize::from(index)].into())
            };
        }
    }
    groups.len()
}

/// One byte position, in every element.
struct Position {
    modulus: __m256i,
    upper: __m256i,
    /// The largest value that ends here or sooner.
    max: __m256i,
    /// A 31-bit number times this, shifted, is its quotient.
    reciprocal: __m256i,
    shift: __m256i,
}

impl Position {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(modulus: u16, limit: i32) -> Self {
        let (reciprocal, shift) = reciprocal(modulus);
        Self {
            modulus: _mm256_set1_epi32(modulus.into()),
            upper: _mm256_set1_epi32(256 - i32::from(modulus)),
            max: _mm256_set1_epi32(limit - 1),
            reciprocal: cast([reciprocal; 4]),
            shift: cast([shift; 8]),
        }
    }

    /// Each value's byte here, and for those that continue, what is left for the next position.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn split<const SHIFTS: bool>(&self, values: __m256i, continues: __m256i) -> (__m256i, __m256i) {
        // For a value that ends here this is negative, and its low byte is the one to write.
        let rest = _mm256_sub_epi32(values, self.upper);
        let low_byte = _mm256_set1_epi32(0xff);
        if SHIFTS {
            // With a power of two, the terminal byte values have exactly the high bits that a
            // remainder lacks.
            let kept = _mm256_xor_si256(low_byte, _mm256_and_si256(self.upper, continues));
            return (_mm256_and_si256(rest, kept), _mm256_srlv_epi32(rest, self.shift));
        }
        let even = _mm256_srli_epi64::<31>(_mm256_mul_epu32(rest, self.reciprocal));
        let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(rest), self.reciprocal);
        let scaled = _mm256_blend_epi32::<0xaa>(even, _mm256_add_epi64(odd, odd));
        let quotient = _mm256_srlv_epi32(scaled, self.shift);
        let divided = _mm256_mullo_epi16(quotient, _mm256_and_si256(self.modulus, continues));
        (_mm256_and_si256(_mm256_sub_epi32(rest, divided), low_byte), quotient)
    }
}
