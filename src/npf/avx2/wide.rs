//! Both directions at D=12, 16 and 20, with eight chunks in the 32-bit elements of a vector.
//!
//! Eight chunks are D bytes, and each half of the vector takes half of them. To encode, converting
//! to a float finds each code's length, and neighbouring codes are merged into [`Runs`]. To decode,
//! one multiplication adds up the eight lengths, which says where each code starts in PL; four
//! codes always lie within the 16 bytes that a shuffle can reach.

use std::arch::x86_64::*;

use super::lookup::table;
use super::runs::{self, Runs};
use crate::cpu::vector::{cast, load};
use crate::npf::coder::Parts;
use crate::npf::simd::appender::{Appender, append};
use crate::npf::simd::substitute;

/// How many vectors a pass of decoding takes, and half those of a pass of encoding.
const BATCH: usize = 32;
/// The bytes that the two loads or stores for eight chunks may touch.
const REACH: usize = 32;
/// A power of two above the bytes of PL that a batch of decoding can take.
const BATCH_REACH: usize = (20 * BATCH).next_power_of_two();

/// Codes whole batches from the start of `data`, and returns how many bytes that was.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn split<const D: u32>(
    data: &[u8],
    forward: Option<&[u32]>,
    parts: &mut Parts,
) -> usize {
    let batch_bytes = 2 * BATCH * D as usize;
    let (mut pl, mut di) = ([Runs::empty(); 2 * BATCH], [Runs::empty(); 2 * BATCH]);
    let mut spare = [Runs::empty(); 2 * BATCH];
    let mut done = 0;
    while let Some(batch) = data.get(done..done + batch_bytes + REACH) {
        let chunks = |index: usize| chunks::<D>(&batch[index * D as usize..][..REACH]);
        if let Some(table) = forward {
            let mut values =
                std::array::from_fn::<[u32; 8], { 2 * BATCH }, _>(|index| cast(chunks(index)));
            substitute::<D>(values.as_flattened_mut(), table);
            for (index, values) in values.iter().enumerate() {
                (pl[index], di[index]) = codes::<D>(cast(*values));
            }
        } else {
            for index in 0..2 * BATCH {
                (pl[index], di[index]) = codes::<D>(chunks(index));
            }
        }
        if D == 20 {
            append(&pl, &mut parts.pl, Appender::push_short);
        } else {
            // Four codes always fit a run.
            for index in 0..BATCH {
                pl[index] = pl[2 * index].merged_with(pl[2 * index + 1]);
            }
            match D {
                12 => append(&pl[..BATCH], &mut parts.pl, Appender::push_short),
                _ => append(&pl[..BATCH], &mut parts.pl, Appender::push),
            }
        }
        // Even for random data, the DI of sixteen codes nearly always fits a run.
        runs::merge_and_append(&di, &mut spare[..BATCH + BATCH / 2 + BATCH / 4], &mut parts.di);
        done += batch_bytes;
    }
    done
}

/// The first eight chunks of `data`.
#[inline]
#[target_feature(enable = "avx2")]
fn chunks<const D: u32>(data: &[u8]) -> __m256i {
    let halves = halves(data, D as usize / 2);
    if D == 16 {
        return _mm256_unpacklo_epi16(halves, _mm256_setzero_si256());
    }
    // Each element gets the four bytes from its chunk's first; every other chunk starts mid-byte.
    let words = _mm256_shuffle_epi8(halves, table!(|byte| byte / 4 * D / 8 + 3 - byte % 4));
    let aligned = _mm256_sllv_epi32(words, _mm256_set1_epi64x(4 << 32));
    _mm256_srlv_epi32(aligned, _mm256_set1_epi32(32 - D as i32))
}

/// The PL and the DI of eight values, in runs of two codes.
#[inline]
#[target_feature(enable = "avx2")]
fn codes<const D: u32>(values: __m256i) -> (Runs, Runs) {
    let (one, d) = (_mm256_set1_epi32(1), _mm256_set1_epi32(D as i32));
    let raised = _mm256_add_epi32(values, _mm256_set1_epi32(2));
    let exponents = _mm256_srli_epi32::<23>(_mm256_castps_si256(_mm256_cvtepi32_ps(raised)));
    let lengths = _mm256_sub_epi32(exponents, _mm256_set1_epi32(127));
    let pl = pairs(_mm256_xor_si256(raised, _mm256_sllv_epi32(one, lengths)), lengths);

    // A full-width code is short of D by 0, and is marked by D−1 zeros with no one after them.
    let short_by = _mm256_sub_epi32(d, lengths);
    let marks = _mm256_min_epu32(_mm256_sub_epi32(short_by, one), _mm256_set1_epi32(D as i32 - 2));
    (pl, pairs(_mm256_min_epu32(short_by, one), _mm256_add_epi32(marks, one)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn pairs(bits: __m256i, lengths: __m256i) -> Runs {
    let zero = _mm256_setzero_si256();
    let first =
        _mm256_sllv_epi64(_mm256_blend_epi32::<0xaa>(bits, zero), _mm256_srli_epi64::<32>(lengths));
    Runs {
        bits: _mm256_or_si256(first, _mm256_srli_epi64::<32>(bits)),
        lengths: _mm256_sad_epu8(lengths, zero),
    }
}

/// Decodes eight chunks at a time until PL nears its end, and returns how many, or `None` for a bad code.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn join<const D: u32>(
    lengths: &[u8],
    pl: &[u8],
    position: &mut u64,
    inverse: Option<&[u32]>,
    data: &mut [u8],
) -> Option<usize> {
    let batch_bytes = BATCH * D as usize;
    let (mut done, mut seen) = (0, _mm256_setzero_si256());
    let mut values = [[0; 8]; BATCH];
    for lengths in lengths.as_chunks::<8>().0.chunks(BATCH) {
        let Some(ahead) = pl.get((*position / 8) as usize..).and_then(<[u8]>::first_chunk) else {
            break;
        };
        let mut start = *position % 8;
        for (lengths, values) in lengths.iter().zip(&mut values) {
            let found = read_values(lengths, ahead, &mut start);
            seen = _mm256_or_si256(seen, found);
            *values = cast(found);
        }
        *position = *position / 8 * 8 + start;

        let values = &mut values[..lengths.len()];
        if let Some(table) = inverse {
            substitute::<D>(values.as_flattened_mut(), table);
        }
        let target = &mut data[done * D as usize..];
        if let Some(target) = target.get_mut(..batch_bytes + REACH) {
            write_chunks::<D>(values, target);
        } else {
            let (mut spare, len) = ([0; 20 * BATCH + REACH], values.len() * D as usize);
            write_chunks::<D>(values, &mut spare);
            target[..len].copy_from_slice(&spare[..len]);
        }
        done += values.len();
    }
    (_mm256_testz_si256(seen, _mm256_set1_epi32(-1 << D)) == 1).then_some(8 * done)
}

/// The values of the eight codes from bit `start` of `pl`, which moves past them.
#[inline]
#[target_feature(enable = "avx2")]
fn read_values(lengths: &[u8; 8], pl: &[u8; BATCH_REACH + 2 * REACH], start: &mut u64) -> __m256i {
    const EACH_BYTE: u64 = u64::MAX / 255;
    let lengths = u64::from_le_bytes(*lengths);
    let ends = lengths.wrapping_mul(EACH_BYTE);
    let starts = (ends << 8) + *start % 8 * EACH_BYTE;
    let windows = halves(&pl[(*start / 8) as usize % BATCH_REACH..], (starts >> 35) as usize % 16);
    *start += ends >> 56;

    // Each element gets its start in all four bytes, less the bytes that its window has skipped.
    let starts = starts - (starts & 0xf8 << 32) * 0x0101_0101;
    let spread = cast::<[u8; 32], _>(
        const {
            let (mut places, mut byte) = ([0; 32], 0);
            while byte < 32 {
                (places[byte], byte) = (byte as u8 / 4, byte + 1);
            }
            places
        },
    );
    let starts = _mm256_shuffle_epi8(_mm256_set1_epi64x(starts as i64), spread);
    let places = _mm256_and_si256(_mm256_srli_epi16::<3>(starts), _mm256_set1_epi8(15));
    let words = _mm256_shuffle_epi8(windows, _mm256_add_epi8(places, table!(|byte| 3 - byte % 4)));

    // The one that PL leaves out goes on top of the code, and both move down together.
    let codes = _mm256_sllv_epi32(words, _mm256_and_si256(starts, _mm256_set1_epi32(7)));
    let raised = _mm256_or_si256(_mm256_srli_epi32::<1>(codes), _mm256_set1_epi32(i32::MIN));
    let lengths = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(lengths as i64));
    let raised = _mm256_srlv_epi32(raised, _mm256_xor_si256(lengths, _mm256_set1_epi32(31)));
    _mm256_sub_epi32(raised, _mm256_set1_epi32(2))
}

/// Writes the chunks to the start of `target`, and may overwrite [`REACH`] bytes after them.
#[inline]
#[target_feature(enable = "avx2")]
fn write_chunks<const D: u32>(values: &[[u32; 8]], target: &mut [u8]) {
    for (index, values) in values.iter().enumerate().take(BATCH) {
        let packed: [u8; 32] = cast(pack::<D>(cast(*values)));
        target[index * D as usize..][..16].copy_from_slice(&packed[..16]);
        target[index * D as usize + D as usize / 2..][..16].copy_from_slice(&packed[16..]);
    }
}

/// The inverse of [`chunks`]: each half starts with the bytes of its four.
#[inline]
#[target_feature(enable = "avx2")]
fn pack<const D: u32>(values: __m256i) -> __m256i {
    if D == 16 {
        return _mm256_packus_epi32(values, values);
    }
    let pairs = pairs(values, _mm256_set1_epi32(D as i32)).bits;
    _mm256_shuffle_epi8(pairs, table!(|byte| byte / (D / 4) * 8 + D / 4 - 1 - byte % (D / 4)))
}

/// The 16 bytes from the start of `data`, and those from `second`.
#[inline]
#[target_feature(enable = "avx2")]
fn halves(data: &[u8], second: usize) -> __m256i {
    _mm256_set_m128i(load(data, second), load(data, 0))
}
