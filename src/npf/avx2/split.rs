//! Encoding at D=4 and 8.
//!
//! Neighbouring codes are merged within the vector, from 8 bits to 16, 32 and 64, which leaves one
//! run for eight codes of PL or sixteen of DI.

use std::arch::x86_64::*;

use super::lookup::{Substitution, high_nibbles, lookup, low_nibbles, table};
use super::runs::{self, Runs};
use crate::bits::MAX_BITS;
use crate::cpu::vector::load;
use crate::npf::coder::Parts;
use crate::npf::simd::appender::{Appender, append};
use crate::npf::width::length_code;

/// How many vectors of chunks are merged before their codes are appended.
const BATCH: usize = 32;

/// Codes the whole batches in `data`, and returns how many bytes that was.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn split<const D: u32>(
    data: &[u8],
    forward: Option<&Substitution>,
    parts: &mut Parts,
) -> usize {
    let vector_bytes = 4 * D as usize;
    let empty = Runs::empty();
    let (mut pl, mut di, mut spare) = ([empty; BATCH], [empty; BATCH], [empty; BATCH / 2]);
    let batches = data.chunks_exact(BATCH * vector_bytes);
    let done = data.len() - batches.remainder().len();
    for batch in batches {
        let mut longest = _mm256_setzero_si256();
        for (index, bytes) in batch.chunks_exact(vector_bytes).enumerate() {
            let mut values = chunks::<D>(bytes);
            if let Some(forward) = forward {
                values = forward.apply::<D>(values);
            }
            (pl[index], di[index]) = codes::<D>(values);
            longest = _mm256_max_epu32(longest, pl[index].lengths);
        }
        if D == 4 {
            runs::merge_and_append(&pl, &mut spare, &mut parts.pl);
        } else if runs::fit(longest, MAX_BITS) {
            append(&pl, &mut parts.pl, Appender::push_short);
        } else {
            append(&pl, &mut parts.pl, Appender::push);
        }
        runs::merge_and_append(&di, &mut spare, &mut parts.di);
    }
    done
}

/// The first 32 chunks, one in each byte.
#[inline]
#[target_feature(enable = "avx2")]
fn chunks<const D: u32>(bytes: &[u8]) -> __m256i {
    if D == 8 {
        return load(bytes, 0);
    }
    let spread = _mm256_cvtepu8_epi16(load(bytes, 0));
    low_nibbles(_mm256_or_si256(_mm256_srli_epi16::<4>(spread), _mm256_slli_epi16::<8>(spread)))
}

/// The PL and the DI of 32 values.
#[inline]
#[target_feature(enable = "avx2")]
fn codes<const D: u32>(values: __m256i) -> (Runs, Runs) {
    let ones = _mm256_set1_epi8(1);
    // A class is a code's length, but 0 for the two top values, which wrap round to 0 and 1.
    let mut raised = _mm256_add_epi8(values, _mm256_set1_epi8(2));
    let mut class = lookup(table!(|low| (low | 1).ilog2()), raised);
    if D == 8 {
        let by_high = table!(|high| (high << 4 | 1).ilog2());
        class = _mm256_max_epu8(class, lookup(by_high, high_nibbles(raised)));
    } else {
        raised = low_nibbles(raised);
    }

    // The first of a pair is multiplied by 2^length, which for 256 must be done as 255 + 1.
    let masks = lookup(table!(|class| (1u32 << length(D, class)) - 1), class);
    let bits = _mm256_and_si256(raised, masks);
    let scaled = _mm256_maddubs_epi16(_mm256_srli_epi16::<8>(masks), bits);
    let pairs = _mm256_add_epi16(scaled, _mm256_maddubs_epi16(ones, bits));
    let pl = merge(pairs, lookup(table!(|class| length(D, class)), class));

    let powers = lookup(table!(|class| 1 << di_length(D, class)), class);
    let factors = _mm256_or_si256(_mm256_srli_epi16::<8>(powers), _mm256_set1_epi16(0x100));
    let pairs = _mm256_maddubs_epi16(factors, _mm256_min_epu8(class, ones));
    (pl, merge(pairs, lookup(table!(|class| di_length(D, class)), class)))
}

const fn length(d: u32, class: u32) -> u32 {
    if class == 0 { d } else { class }
}

const fn di_length(d: u32, class: u32) -> u32 {
    length_code(d, length(d, class)).1
}

/// Merges 16-bit `pairs` of codes into runs of eight, given the length of each code.
#[inline]
#[target_feature(enable = "avx2")]
fn merge(pairs: __m256i, lengths: __m256i) -> Runs {
    let zero = _mm256_setzero_si256();
    let shifts = _mm256_srli_epi32::<16>(_mm256_maddubs_epi16(lengths, _mm256_set1_epi8(1)));
    let first = _mm256_sllv_epi32(_mm256_blend_epi16::<0xaa>(pairs, zero), shifts);
    let fours = _mm256_or_si256(first, _mm256_srli_epi32::<16>(pairs));
    let shifts = _mm256_sad_epu8(_mm256_blend_epi32::<0x55>(lengths, zero), zero);
    let first = _mm256_sllv_epi64(_mm256_blend_epi32::<0xaa>(fours, zero), shifts);
    let bits = _mm256_or_si256(first, _mm256_srli_epi64::<32>(fours));
    Runs { bits, lengths: _mm256_sad_epu8(lengths, zero) }
}
