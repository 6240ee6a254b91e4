//! Decodes the values of a block, given where they start.
//!
//! Each value's bytes go to an element, and neighbouring digits are merged by multiplication.

use std::arch::x86_64::*;

use crate::cpu::vector::{cast, load};
use crate::emod::schedule::Schedule;
use crate::emod::simd::Appender;
use crate::emod::simd::decode::{BLOCK, SPREAD, Window, decode_blocks, next_words, suits};

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn decode(schedule: &Schedule, bytes: &[u8], values: &mut Vec<u64>) -> usize {
    if !suits(schedule, bytes) {
        return 0;
    }
    let (narrow, wide) = (Digits::new::<4>(schedule), Digits::new::<8>(schedule));
    decode_blocks(
        schedule,
        bytes,
        values,
        |window, least| reaching(window, least),
        |window, starts, values| decode_narrow(&narrow, window, starts, values),
        |window, starts, values| decode_wide(&wide, window, starts, values),
    )
}

/// A bit for each byte of the block that is at least `least`.
#[inline]
#[target_feature(enable = "avx2")]
fn reaching(window: &Window, least: u8) -> u64 {
    let least = _mm256_set1_epi8(least as i8);
    let bits = |half| u64::from(_mm256_movemask_epi8(at_least(load(window, half), least)) as u32);
    bits(0) | bits(32) << 32
}

/// Values of up to four bytes: all that start among eight bytes at once.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn decode_narrow(digits: &Digits, window: &Window, starts: u64, values: &mut Vec<u64>) {
    let mut appender = Appender::new(values, BLOCK);
    for (index, starts) in starts.to_le_bytes().into_iter().enumerate() {
        let bytes = _mm256_broadcastsi128_si256(load(window, 8 * index));
        let elements = _mm256_shuffle_epi8(bytes, cast(SPREAD[usize::from(starts)]));
        let ends = digits.ends(elements);
        let own = _mm256_xor_si256(ends, _mm256_add_epi32(ends, _mm256_set1_epi32(-1)));
        let [low, high]: [__m128i; 2] = cast(digits.sums_of_four(elements, own));
        let widened = [_mm256_cvtepu32_epi64(low), _mm256_cvtepu32_epi64(high)];
        // SAFETY: a byte has at most eight bits, and there is room for eight stores of eight.
        unsafe { appender.put_unchecked::<8>(cast(widened), starts.count_ones() as usize) };
    }
}

/// Values of up to eight bytes, four at once.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn decode_wide(digits: &Digits, window: &Window, mut starts: u64, values: &mut Vec<u64>) {
    let mut appender = Appender::new(values, BLOCK);
    while starts != 0 {
        let (words, count) = next_words(window, &mut starts);
        let ends = digits.ends(cast(words));
        let own = _mm256_xor_si256(ends, _mm256_add_epi64(ends, _mm256_set1_epi64x(-1)));
        let halves = digits.sums_of_four(cast(words), own);
        let high = _mm256_mul_epu32(_mm256_srli_epi64::<32>(halves), digits.half_weight);
        let low = _mm256_blend_epi32::<0xaa>(halves, _mm256_setzero_si256());
        appender.put::<4>(cast(_mm256_add_epi64(low, high)), count);
    }
}

/// A schedule's first positions, repeated for each element.
struct Digits {
    moduli: __m256i,
    /// The top bit of each byte whose modulus is not 256.
    can_end: __m256i,
    /// The weight of the upper half of each 16, 32 and 64 bits, relative to its lower half.
    byte_weights: __m256i,
    pair_weights: __m256i,
    half_weight: __m256i,
}

impl Digits {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new<const ELEMENT: usize>(schedule: &Schedule) -> Self {
        use std::array::from_fn;
        let modulus = |byte: usize| schedule.tables.moduli[byte % ELEMENT];
        let pair = |byte: usize| u32::from(modulus(byte)) * u32::from(modulus(byte + 1));
        Self {
            moduli: cast::<[u8; 32], _>(from_fn(|byte| modulus(byte) as u8)),
            can_end: cast::<[u8; 32], _>(from_fn(|byte| u8::from(modulus(byte) < 256) << 7)),
            byte_weights: cast::<[u16; 16], _>(from_fn(|index| modulus(2 * index))),
            pair_weights: cast::<[u32; 8], _>(from_fn(|index| pair(4 * index))),
            half_weight: cast([schedule.tables.weights[4]; 4]),
        }
    }

    /// The top bit of each byte that would end a value in its position.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn ends(&self, elements: __m256i) -> __m256i {
        _mm256_and_si256(at_least(elements, self.moduli), self.can_end)
    }

    /// Returns the weighted sum of each four digits, counting only the bytes in `own`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn sums_of_four(&self, elements: __m256i, own: __m256i) -> __m256i {
        let digits = _mm256_and_si256(_mm256_sub_epi8(elements, self.moduli), own);
        let high = _mm256_mullo_epi16(_mm256_srli_epi16::<8>(digits), self.byte_weights);
        let pairs = _mm256_add_epi16(_mm256_and_si256(digits, _mm256_set1_epi16(0xff)), high);
        let high = _mm256_mullo_epi32(_mm256_srli_epi32::<16>(pairs), self.pair_weights);
        _mm256_add_epi32(_mm256_and_si256(pairs, _mm256_set1_epi32(0xffff)), high)
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn at_least(bytes: __m256i, least: __m256i) -> __m256i {
    _mm256_cmpeq_epi8(_mm256_max_epu8(bytes, least), bytes)
}
