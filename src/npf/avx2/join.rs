//! Decoding at D=4 and 8.
//!
//! Running sums of sixteen lengths say where each code ends in a 16-byte window of PL. A shuffle
//! fetches the two bytes around that place, and a multiplication lines the code up.

use std::arch::x86_64::*;

use super::lookup::{Substitution, lookup, table};
use crate::cpu::vector::{cast, load};

/// The most bits that sixteen codes may take, so that they end inside their window.
const WINDOW_BITS: u64 = 120;

/// Decodes 32 chunks at a time while it can, and returns how many, or `None` for a bad code.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn join<const D: u32>(
    lengths: &[u8],
    pl: &[u8],
    position: &mut u64,
    inverse: Option<&Substitution>,
    data: &mut [u8],
) -> Option<usize> {
    let masks = table!(|length| (1u32 << length) - 1);
    let bases = table!(|length| (1u32 << length).wrapping_sub(2));
    let forbidden = table!(|length| if length == D { (1 << D) - 2 } else { 0 });
    let (mut start, mut done, mut bad) = (*position, 0, _mm256_setzero_si256());
    for (lengths, data) in
        lengths.as_chunks::<32>().0.iter().zip(data.chunks_exact_mut(4 * D as usize))
    {
        let lengths = cast(*lengths);
        let ends = running_sums(lengths);
        let sums: [u8; 32] = cast(ends);
        let (low_bits, high_bits) = (u64::from(sums[15]), u64::from(sums[31]));
        let Some(ahead) = pl.get((start / 8) as usize..).and_then(<[u8]>::first_chunk::<32>) else {
            break;
        };
        if low_bits > WINDOW_BITS || high_bits > WINDOW_BITS {
            break;
        }
        let middle = start % 8 + low_bits;
        let windows = _mm256_set_m128i(load(ahead, middle as usize / 8), load(ahead, 0));
        let skipped = _mm256_set1_epi16(((start % 8) | ((middle % 8) << 8)) as i16);
        let skipped = lookup(skipped, _mm256_set_m128i(_mm_set1_epi8(1), _mm_setzero_si128()));
        let codes = bytes_ending_at(windows, _mm256_add_epi8(ends, skipped));
        bad = _mm256_or_si256(bad, _mm256_and_si256(codes, lookup(forbidden, lengths)));
        let codes = _mm256_and_si256(codes, lookup(masks, lengths));
        let mut values = _mm256_add_epi8(codes, lookup(bases, lengths));
        if let Some(inverse) = inverse {
            values = inverse.apply::<D>(values);
        }
        if D == 4 {
            let pairs = _mm256_maddubs_epi16(values, _mm256_set1_epi16(0x0110));
            values = _mm256_permute4x64_epi64::<0b1000>(_mm256_packus_epi16(pairs, pairs));
        }
        data.copy_from_slice(&cast::<_, [u8; 32]>(values)[..4 * D as usize]);
        start += low_bits + high_bits;
        done += 32;
    }
    *position = start;
    (_mm256_testz_si256(bad, bad) == 1).then_some(done)
}

/// Each byte plus those before it in its half.
#[inline]
#[target_feature(enable = "avx2")]
fn running_sums(mut sums: __m256i) -> __m256i {
    sums = _mm256_add_epi8(sums, _mm256_slli_si256::<1>(sums));
    sums = _mm256_add_epi8(sums, _mm256_slli_si256::<2>(sums));
    sums = _mm256_add_epi8(sums, _mm256_slli_si256::<4>(sums));
    _mm256_add_epi8(sums, _mm256_slli_si256::<8>(sums))
}

/// The eight bits before each of `ends`, which are below 128, in its half's window.
#[inline]
#[target_feature(enable = "avx2")]
fn bytes_ending_at(windows: __m256i, ends: __m256i) -> __m256i {
    let places = _mm256_and_si256(_mm256_srli_epi16::<3>(ends), _mm256_set1_epi8(15));
    let (last, previous) =
        (lookup(windows, places), lookup(_mm256_slli_si256::<1>(windows), places));
    let factors = lookup(table!(|end| 1 << (end % 8)), ends);
    let zero = _mm256_setzero_si256();
    let line_up = |words, factors| _mm256_srli_epi16::<8>(_mm256_mullo_epi16(words, factors));
    _mm256_packus_epi16(
        line_up(_mm256_unpacklo_epi8(last, previous), _mm256_unpacklo_epi8(factors, zero)),
        line_up(_mm256_unpackhi_epi8(last, previous), _mm256_unpackhi_epi8(factors, zero)),
    )
}
