//! Prints four numbers at a time, eight digits to a lane.

use std::arch::x86_64::*;

use super::vector::{Tail, cast};
use crate::emod::Integer;

/// A lane holds the digits of numbers below this.
const LANE_LIMIT: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes(*b"00000000");
/// How many groups of four values share one reservation.
const RUN: usize = 256;
/// A sign, three lanes and a line feed.
const LINE_ROOM: usize = 26;

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn print<T: Integer>(values: &[T], text: &mut Vec<u8>) -> usize {
    let (groups, _) = values.as_chunks::<4>();
    for run in groups.chunks(RUN) {
        let mut tail = Tail::new(text, 4 * LINE_ROOM * run.len());
        for group in run {
            let bits = group.map(T::to_bits);
            let size = |bits: u64| if T::SIGNED { (bits as i64).unsigned_abs() } else { bits };
            let sizes = bits.map(size);
            let sign = |tail: &mut Tail<'_, u8>, lane: usize| {
                if T::SIGNED {
                    tail.put([b'-'], (bits[lane] >> 63) as usize);
                }
            };
            if sizes[0].max(sizes[1]).max(sizes[2].max(sizes[3])) < LANE_LIMIT {
                for (lane, digits) in digits(sizes).into_iter().enumerate() {
                    sign(&mut tail, lane);
                    put_leading(&mut tail, digits);
                    tail.put([b'\n'], 1);
                }
                continue;
            }
            let low = digits(sizes.map(|size| size % LANE_LIMIT));
            let middle = digits(sizes.map(|size| size / LANE_LIMIT % LANE_LIMIT));
            let high = digits(sizes.map(|size| size / (LANE_LIMIT * LANE_LIMIT)));
            for lane in 0..4 {
                sign(&mut tail, lane);
                put_long(&mut tail, [high[lane], middle[lane], low[lane]]);
                tail.put([b'\n'], 1);
            }
        }
    }
    4 * groups.len()
}

/// Appends eight digits without their leading zeros, but at least the last.
#[inline(always)]
fn put_leading(tail: &mut Tail<'_, u8>, digits: u64) {
    let zeros = (digits | 1 << 56).trailing_zeros() as usize / 8;
    tail.put(((digits | ZEROS) >> (8 * zeros)).to_le_bytes(), 8 - zeros);
}

#[inline(always)]
fn put_long(tail: &mut Tail<'_, u8>, words: [u64; 3]) {
    let first = words[..2].iter().take_while(|&&word| word == 0).count();
    put_leading(tail, words[first]);
    words[first + 1..].iter().for_each(|word| tail.put((word | ZEROS).to_le_bytes(), 8));
}

/// The eight digits of each number, first digit in the lowest byte.
#[inline]
#[target_feature(enable = "avx2")]
fn digits(numbers: [u64; 4]) -> [u64; 4] {
    // Each step divides by multiplying, and puts the remainder above the quotient.
    let numbers = cast(numbers);
    let high = _mm256_srli_epi64::<40>(_mm256_mul_epu32(numbers, cast([109_951_163_u64; 4])));
    let low = _mm256_sub_epi64(numbers, _mm256_mul_epu32(high, cast([10_000_u64; 4])));
    let fours = _mm256_or_si256(high, _mm256_slli_epi64::<32>(low));

    let high = _mm256_srli_epi16::<3>(_mm256_mulhi_epu16(fours, _mm256_set1_epi16(5243)));
    let low = _mm256_sub_epi16(fours, _mm256_mullo_epi16(high, _mm256_set1_epi16(100)));
    let pairs = _mm256_or_si256(high, _mm256_slli_epi32::<16>(low));

    let high = _mm256_mulhi_epu16(pairs, _mm256_set1_epi16(6554));
    let low = _mm256_sub_epi16(pairs, _mm256_mullo_epi16(high, _mm256_set1_epi16(10)));
    cast(_mm256_or_si256(high, _mm256_slli_epi16::<8>(low)))
}
