//! Both directions at D=12, 16 and 20, with sixteen chunks in the 32-bit elements of a vector.
//!
//! Sixteen chunks are 2D bytes. To encode, counting leading zeros gives each code's length. To
//! decode, PL is read in runs of two codes, which never exceed 40 bits.

use std::arch::x86_64::*;

use super::payload::read_runs;
use crate::bits::avx512::{Packer, Runs};
use crate::cpu::avx512::byte_vector;
use crate::cpu::vector::{cast, load};
use crate::npf::simd::substitute;

/// How many vectors of values are permuted in one pass.
const PASS: usize = 32;

/// Codes 64 chunks at a time, and returns how many bytes that was.
#[inline]
#[target_feature(enable = "avx512cd,avx512vbmi,avx512vbmi2,popcnt")]
pub(super) fn split<const D: u32>(
    data: &[u8],
    forward: Option<&[u32]>,
    pl: &mut Packer,
    di: &mut Packer,
) -> usize {
    let vector_bytes = 2 * D as usize;
    let data = &data[..data.len() - data.len() % (4 * vector_bytes)];
    let mut values = [[0; 16]; PASS];
    for pass in data.chunks(PASS * vector_bytes) {
        let values = &mut values[..pass.len() / vector_bytes];
        for (values, bytes) in values.iter_mut().zip(pass.chunks_exact(vector_bytes)) {
            *values = cast(chunks::<D>(bytes));
        }
        if let Some(table) = forward {
            substitute::<D>(values.as_flattened_mut(), table);
        }
        for group in values.as_chunks::<4>().0 {
            let codes = |index: usize| codes::<D>(cast(group[index]));
            let (a, b, c, d) = (codes(0), codes(1), codes(2), codes(3));
            if D == 20 {
                for runs in [a.0, b.0, c.0, d.0] {
                    pl.push::<2>(runs);
                }
            } else {
                pl.push::<4>(a.0.merged_with(b.0));
                pl.push::<4>(c.0.merged_with(d.0));
            }
            // The DI of eight codes nearly always fits a run, unless the chunks are mostly small.
            let eights = a.1.merged_with(b.1).merged_with(c.1.merged_with(d.1));
            if eights.fit() {
                di.push::<8>(eights);
            } else {
                for runs in [a.1, b.1, c.1, d.1] {
                    di.push::<2>(runs);
                }
            }
        }
    }
    data.len()
}

/// The sixteen chunks of `data`.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn chunks<const D: u32>(data: &[u8]) -> __m512i {
    if D == 16 {
        return _mm512_cvtepu16_epi32(load(data, 0));
    }
    let mut bytes = [0; 64];
    bytes[..2 * D as usize].copy_from_slice(data);
    // Each element gets the four bytes from its chunk's first; every other chunk starts mid-byte.
    let places = byte_vector!(|byte| byte / 4 * D / 8 + 3 - byte % 4);
    let words = _mm512_permutexvar_epi8(places, cast(bytes));
    let aligned = _mm512_sllv_epi32(words, _mm512_set1_epi64(4 << 32));
    _mm512_srlv_epi32(aligned, _mm512_set1_epi32(32 - D as i32))
}

/// The PL and the DI of sixteen values, in runs of two codes.
#[inline]
#[target_feature(enable = "avx512bw,avx512cd")]
fn codes<const D: u32>(values: __m512i) -> (Runs, Runs) {
    let one = _mm512_set1_epi32(1);
    let raised = _mm512_add_epi32(values, _mm512_set1_epi32(2));
    let lengths = _mm512_xor_si512(_mm512_lzcnt_epi32(raised), _mm512_set1_epi32(31));
    let pl = Runs::from_u32(_mm512_xor_si512(raised, _mm512_sllv_epi32(one, lengths)), lengths);

    // A full-width code is short of D by 0, and is marked by D−1 zeros with no one after them.
    let short_by = _mm512_sub_epi32(_mm512_set1_epi32(D as i32), lengths);
    let marks = _mm512_min_epu32(_mm512_sub_epi32(short_by, one), _mm512_set1_epi32(D as i32 - 2));
    (pl, Runs::from_u32(_mm512_min_epu32(short_by, one), _mm512_add_epi32(marks, one)))
}

/// Decodes sixteen chunks at a time while it can, and returns how many, or `None` for a bad code.
#[inline]
#[target_feature(enable = "avx512vbmi,avx512vbmi2")]
pub(super) fn join<const D: u32>(
    lengths: &[u8],
    pl: &[u8],
    position: &mut u64,
    inverse: Option<&[u32]>,
    data: &mut [u8],
) -> Option<usize> {
    let (mut done, mut seen) = (0, _mm512_setzero_si512());
    let mut values = [[0; 16]; PASS];
    for pass in lengths.as_chunks::<16>().0.chunks(PASS) {
        let mut count = 0;
        for (&lengths, values) in pass.iter().zip(&mut values) {
            let Some(found) = read_values(cast(lengths), pl, position) else { break };
            seen = _mm512_or_si512(seen, found);
            (*values, count) = (cast(found), count + 1);
        }
        let values = &mut values[..count];
        if let Some(table) = inverse {
            substitute::<D>(values.as_flattened_mut(), table);
        }
        let targets = data[done * 2 * D as usize..].chunks_exact_mut(2 * D as usize);
        for (&values, target) in values.iter().zip(targets) {
            target.copy_from_slice(&cast::<_, [u8; 64]>(pack::<D>(cast(values)))[..2 * D as usize]);
        }
        done += count;
        if count < PASS {
            break;
        }
    }
    (_mm512_test_epi32_mask(seen, _mm512_set1_epi32(-1 << D)) == 0).then_some(16 * done)
}

/// The values of the sixteen codes from bit `position` of `pl`, as [`read_runs`] allows.
#[inline]
#[target_feature(enable = "avx512vbmi,avx512vbmi2")]
fn read_values(lengths: __m128i, pl: &[u8], position: &mut u64) -> Option<__m512i> {
    let lengths = _mm512_cvtepu8_epi32(lengths);
    let runs = read_runs(pl, position, _mm512_sad_epu8(lengths, _mm512_setzero_si512()))?;
    // Both codes of a run go to the top of their elements, and then below the one that PL omits.
    let second = _mm512_rolv_epi64(runs, lengths);
    let codes = _mm512_mask_shuffle_epi32::<_MM_PERM_DDBB>(second, 0x5555, runs);
    let raised = _mm512_shldv_epi32(_mm512_set1_epi32(1), codes, lengths);
    Some(_mm512_sub_epi32(raised, _mm512_set1_epi32(2)))
}

/// The inverse of [`chunks`].
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn pack<const D: u32>(values: __m512i) -> __m512i {
    if D == 16 {
        return _mm512_castsi256_si512(_mm512_cvtepi32_epi16(values));
    }
    let pairs = Runs::from_u32(values, _mm512_set1_epi32(D as i32)).bits;
    let places = byte_vector!(|byte| byte / (D / 4) * 8 + D / 4 - 1 - byte % (D / 4));
    _mm512_permutexvar_epi8(places, pairs)
}
