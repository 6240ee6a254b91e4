//! Encodes eight values at a time, where each has at most four bytes and 31 bits.
//!
//! Every element gets four bytes, as if its value needed them, and a shuffle drops the extra ones.

use std::arch::x86_64::*;

use super::encode_wide;
use crate::cpu::vector::cast;
use crate::emod::moduli::thresholds;
use crate::emod::portable;
use crate::emod::schedule::Schedule;
use crate::emod::tail::Tail;

/// How many groups of eight values share one reservation.
const RUN: usize = 64;
const LIMIT: u128 = i32::MAX as u128;

/// A shuffle that packs four elements, and the bytes that it keeps. The index has the low bit of each
/// element's length less one, and then each high bit.
static PACK: ([[u8; 16]; 256], [u8; 256]) = {
    let (mut shuffles, mut lens) = ([[0; 16]; 256], [0; 256]);
    let mut entry = 0;
    while entry < 256 * 16 {
        let (index, byte) = (entry / 16, entry % 16);
        let bits = index >> (byte / 4);
        if byte % 4 <= (bits & 1) + (bits >> 3 & 2) {
            shuffles[index][lens[index] as usize] = byte as u8;
            lens[index] += 1;
        }
        entry += 1;
    }
    (shuffles, lens)
};

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn encode(schedule: &Schedule, values: &[u64], bytes: &mut Vec<u8>) -> usize {
    match values.as_chunks().0 {
        [] => 0,
        groups if schedule.moduli().iter().take(3).all(|modulus| modulus.count_ones() <= 1) => {
            8 * encode_groups::<true>(schedule, groups, bytes)
        }
        groups => 8 * encode_groups::<false>(schedule, groups, bytes),
    }
}

/// Returns how many groups come before the first with a value that the schedule does not hold.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn encode_groups<const SHIFTS: bool>(
    schedule: &Schedule,
    groups: &[[u64; 8]],
    bytes: &mut Vec<u8>,
) -> usize {
    let mut limits = thresholds(schedule.moduli());
    let mut limit = 0;
    let positions: [Position; 4] = std::array::from_fn(|index| {
        limit = limits.next().map_or(limit, |next| next.min(LIMIT) as i32);
        Position::new(schedule.tables.moduli[index], limit)
    });
    let mut done = 0;
    while done < groups.len() {
        let run = &groups[done..groups.len().min(done + RUN)];
        done += encode_run::<SHIFTS>(&positions, run, bytes);
        while let Some(group) = groups.get(done)
            && let Some(max) = group.iter().copied().max().filter(|&max| max >= limit as u64)
        {
            if max > schedule.max_value() {
                return done;
            }
            if !encode_wide::encode(schedule, group, bytes) {
                group.iter().for_each(|&value| portable::encode(schedule, value, bytes));
            }
            done += 1;
        }
    }
    done
}

/// Returns how many groups come before the first with a value too large for an element.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn encode_run<const SHIFTS: bool>(
    positions: &[Position; 4],
    groups: &[[u64; 8]],
    bytes: &mut Vec<u8>,
) -> usize {
    let mut tail = Tail::new(bytes, 32 * groups.len());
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
            unsafe { tail.put_unchecked::<16>(cast(packed), PACK.1[usize::from(index)].into()) };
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
        let divisor = u64::from(modulus.max(1));
        let bits = divisor.next_power_of_two().ilog2();
        Self {
            modulus: _mm256_set1_epi32(modulus.into()),
            upper: _mm256_set1_epi32(256 - i32::from(modulus)),
            max: _mm256_set1_epi32(limit - 1),
            reciprocal: cast([(1_u64 << (31 + bits)).div_ceil(divisor); 4]),
            shift: cast([bits; 8]),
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
            // The upper range of a power of two has just the bits that a remainder lacks.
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
