//! Reads DI 64 bytes at a time, at any width.
//!
//! A code of DI ends at a one bit, or after D−1 zeros. Shifts and masks mark the ends of the second
//! kind in eight words at once. Each word of ends is then the mask that compresses a vector of bit
//! positions, and the distance from each end to the one before gives a length.
//!
//! The zeros left unused before a word follow from the word before it, unless that is all zeros.

use std::arch::x86_64::*;

use crate::cpu::avx512::byte_vector;
use crate::cpu::vector::{cast, store};
use crate::npf::coder::Kernel;
use crate::npf::portable::Portable;

/// As [`Kernel::lengths`].
#[target_feature(enable = "avx512cd,avx512vbmi,avx512vbmi2,gfni,popcnt")]
pub(super) fn lengths<const D: u32>(
    portable: &Portable,
    mut di: &[u8],
    zeros: &mut u8,
    lengths: &mut [u8],
) -> usize {
    let mut count = 0;
    while !di.is_empty() {
        let (room, unused) = (&mut lengths[count..], *zeros);
        let found = write_ends::<D>(&mut di, zeros, room);
        ends_to_lengths::<D>(&mut room[..found.next_multiple_of(64)], unused);
        let (passed, rest) = di.split_at(di.len().min(64));
        count += found + portable.lengths(passed, zeros, &mut room[found..]);
        di = rest;
    }
    count
}

/// Writes a byte for each code, and returns how many. It is twice the position of the code's last
/// bit within its word, plus one if that bit is zero. Stops at a vector that has a word of zeros.
#[inline]
#[target_feature(enable = "avx512cd,avx512vbmi,avx512vbmi2,gfni,popcnt")]
fn write_ends<const D: u32>(di: &mut &[u8], zeros: &mut u8, room: &mut [u8]) -> usize {
    let (mut count, mut left) = (0, _mm512_set1_epi64((*zeros).into()));
    while let Some((&bytes, rest)) = di.split_first_chunk::<64>() {
        // Reversing the bits of each byte puts the first bit of each word lowest.
        let ones =
            _mm512_gf2p8affine_epi64_epi8::<0>(cast(bytes), byte_vector!(|row| 1 << (row % 8)));
        if _mm512_testn_epi64_mask(ones, ones) != 0 {
            break;
        }
        let remainders = byte_vector!(|run| run % (D - 1));
        let after = _mm512_permutexvar_epi8(_mm512_lzcnt_epi64(ones), remainders);
        let ends = mark_ends::<D>(ones, _mm512_alignr_epi64::<7>(after, left));
        // Loading the masks from memory is quicker than extracting them from registers.
        let masks: [[u64; 8]; 2] = cast([ones, ends]);
        let [ones, ends] = std::hint::black_box(&masks);
        for (&ones, &ends) in ones.iter().zip(ends) {
            let places = _mm512_mask_blend_epi8(
                ones,
                byte_vector!(|bit| 2 * bit + 1),
                byte_vector!(|bit| 2 * bit),
            );
            store(room, count, _mm512_maskz_compress_epi8(ends, places));
            count += ends.count_ones() as usize;
        }
        (*di, left) = (rest, after);
    }
    *zeros = cast::<_, [u64; 8]>(left)[7] as u8;
    count
}

/// The last bit of every code, in words that each follow so many unused `zeros`.
#[inline]
#[target_feature(enable = "avx512f")]
fn mark_ends<const D: u32>(ones: __m512i, zeros: __m512i) -> __m512i {
    let shift = |words, bits: u32| _mm512_sllv_epi64(words, _mm512_set1_epi64(bits.into()));
    // A bit of `blocked` is set if any of the `span` bits that end there is a one.
    let (mut blocked, mut span) = (ones, 1);
    while span < D - 1 {
        let step = span.min(D - 1 - span);
        (blocked, span) = (_mm512_or_si512(blocked, shift(blocked, step)), span + step);
    }
    let first = _mm512_srlv_epi64(_mm512_set1_epi64(1 << (D - 2)), zeros);
    let mut ends = _mm512_or_si512(ones, _mm512_andnot_si512(blocked, first));
    // Each round doubles the number of codes of all zeros that can be found in a row.
    while span < 64 {
        ends = _mm512_or_si512(ends, _mm512_andnot_si512(blocked, shift(ends, span)));
        (blocked, span) = (_mm512_or_si512(blocked, shift(blocked, span)), 2 * span);
    }
    ends
}

/// Turns what [`write_ends`] wrote into lengths, given the unused `zeros` before the first code.
///
/// No code has 32 bits, so the distances can be taken modulo 32, across the edges of words.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn ends_to_lengths<const D: u32>(ends: &mut [u8], zeros: u8) {
    let lengths = byte_vector!(|key| if key % 2 == 1 { D } else { D.saturating_sub(key / 2) });
    let mut earlier = _mm512_set1_epi8(-2 * (zeros as i8 + 1));
    for bytes in ends.as_chunks_mut::<64>().0 {
        let ends = cast(*bytes);
        let previous = _mm512_permutex2var_epi8(earlier, byte_vector!(|byte| byte + 63), ends);
        let keys = _mm512_sub_epi8(ends, _mm512_and_si512(previous, _mm512_set1_epi8(!1)));
        (*bytes, earlier) = (cast(_mm512_permutexvar_epi8(keys, lengths)), ends);
    }
}
