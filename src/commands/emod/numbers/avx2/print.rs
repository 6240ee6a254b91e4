//! Prints four numbers at a time, eight digits to an element.

use std::arch::x86_64::*;

use crate::cpu::vector::cast;
use crate::emod::Integer;
use crate::emod::simd::Appender;

/// An element holds the digits of numbers below this.
const ELEMENT_LIMIT: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes(*b"00000000");
/// How many groups of four values are printed at one width.
const RUN: usize = 32;
/// A sign, three elements and a line feed.
const LINE_ROOM: usize = 26;

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn print<T: Integer>(values: &[T], text: &mut Vec<u8>) -> usize {
    let (groups, _) = values.as_chunks::<4>();
    for run in groups.chunks(RUN) {
        // No magnitude is above this.
        let bound = run.as_flattened().iter().fold(0, |all, &value| all | magnitude(value));
        match bound {
            ..ELEMENT_LIMIT => print_run::<T, 1>(run, text),
            _ if bound < ELEMENT_LIMIT * ELEMENT_LIMIT => print_run::<T, 2>(run, text),
            _ => print_run::<T, 3>(run, text),
        }
    }
    4 * groups.len()
}

/// Prints numbers of up to `WORDS` times eight digits, with no branch on their lengths.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn print_run<T: Integer, const WORDS: usize>(groups: &[[T; 4]], text: &mut Vec<u8>) {
    let mut all_digits = [[[0; 4]; WORDS]; RUN];
    for (group, words) in groups.iter().zip(&mut all_digits) {
        let mut rest = group.map(magnitude);
        for word in words[1..].iter_mut().rev() {
            *word = digits(rest.map(|number| number % ELEMENT_LIMIT));
            rest = rest.map(|number| number / ELEMENT_LIMIT);
        }
        words[0] = digits(rest);
    }
    let mut appender = Appender::new(text, 4 * LINE_ROOM * groups.len());
    for (group, words) in groups.iter().zip(&all_digits) {
        for (element, value) in group.iter().enumerate() {
            if T::SIGNED {
                // SAFETY: each line has room for this store and those below.
                unsafe { appender.put_unchecked([b'-'], (value.to_bits() >> 63) as usize) };
            }
            let mut begun = false;
            for (index, word) in words.iter().map(|word| word[element]).enumerate() {
                // Leading zeros are dropped, except for the last digit.
                let significant = word | u64::from(begun) | u64::from(index == WORDS - 1) << 56;
                let zeros = significant.trailing_zeros() / 8;
                let shown = (word | ZEROS).wrapping_shr(8 * zeros).to_le_bytes();
                // SAFETY: as above, and a word has at most eight zeros.
                unsafe { appender.put_unchecked(shown, 8 - zeros as usize) };
                begun |= word != 0;
            }
            // SAFETY: as above.
            unsafe { appender.put_unchecked([b'\n'], 1) };
        }
    }
}

#[inline(always)]
fn magnitude<T: Integer>(value: T) -> u64 {
    if T::SIGNED { (value.to_bits() as i64).unsigned_abs() } else { value.to_bits() }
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
