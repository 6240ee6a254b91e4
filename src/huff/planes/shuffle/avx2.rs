//! Splits and joins 32 words at a time.
//!
//! A byte shuffle works within each half of a vector, so the low halves of `W` vectors take 16
//! words and the high halves the next 16. Each plane's vector is then `W` shuffles ORed together,
//! one for each source, and the same holds the other way. The masks are constants of `W`.
//!
//! Undoing a delta is a running sum along each plane, so it is done before the planes are joined.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use crate::cpu::Avx2;
use crate::cpu::vector::{cast, load, store};
use crate::huff::planes::layout::Transform;

/// For each vector of a result and each source, the shuffle that takes what the source gives.
type Masks<const W: usize> = [[[u8; 16]; W]; W];

const fn masks<const W: usize>(splitting: bool) -> Masks<W> {
    let mut masks = [[[0x80; 16]; W]; W];
    let mut at = 0;
    while at < 16 * W {
        if splitting {
            masks[at % W][at / 16][at / W] = (at % 16) as u8;
        } else {
            masks[at / 16][at % W][at % 16] = (at / W) as u8;
        }
        at += 1;
    }
    masks
}

pub(super) fn split<const W: usize>(
    _: Avx2,
    transform: Transform,
    bytes: &[u8],
    neighbours: &[u8],
    planes: [&mut [u8]; W],
) {
    // SAFETY: the caller gave proof of AVX2.
    unsafe { split_groups(transform, bytes, neighbours, planes) }
}

/// `before` is the word ahead of `bytes`.
pub(super) fn join<const W: usize>(
    _: Avx2,
    transform: Transform,
    planes: [&[u8]; W],
    neighbours: [&[u8]; W],
    before: [u8; W],
    bytes: &mut [u8],
) {
    // SAFETY: the caller gave proof of AVX2.
    unsafe { join_groups(transform, planes, neighbours, before, bytes) }
}

#[target_feature(enable = "avx2")]
fn split_groups<const W: usize>(
    transform: Transform,
    bytes: &[u8],
    neighbours: &[u8],
    mut planes: [&mut [u8]; W],
) {
    let groups = bytes.chunks_exact(32 * W).zip(neighbours.chunks_exact(32 * W));
    for (group, (bytes, neighbours)) in groups.enumerate() {
        let mut vectors = [_mm256_setzero_si256(); W];
        for (index, vector) in vectors.iter_mut().enumerate() {
            let halves = |bytes: &[u8]| {
                _mm256_set_m128i(load(bytes, 16 * (W + index)), load(bytes, 16 * index))
            };
            let (bytes, neighbours) = (halves(bytes), halves(neighbours));
            *vector = match transform {
                Transform::None => bytes,
                Transform::Delta => _mm256_sub_epi8(bytes, neighbours),
                // The comparison gives -1 where the neighbour's top bit is set.
                _ => _mm256_sub_epi8(
                    _mm256_add_epi8(bytes, bytes),
                    _mm256_cmpgt_epi8(_mm256_setzero_si256(), neighbours),
                ),
            };
        }
        for (plane, masks) in planes.iter_mut().zip(&const { masks::<W>(true) }) {
            store(plane, 32 * group, pick(&vectors, masks));
        }
    }
}

#[target_feature(enable = "avx2")]
fn join_groups<const W: usize>(
    transform: Transform,
    planes: [&[u8]; W],
    neighbours: [&[u8]; W],
    before: [u8; W],
    bytes: &mut [u8],
) {
    let mut sums = before.map(|byte| _mm256_set1_epi8(byte as i8));
    for (group, bytes) in bytes.chunks_exact_mut(32 * W).enumerate() {
        let mut vectors = [_mm256_setzero_si256(); W];
        for (plane, vector) in vectors.iter_mut().enumerate() {
            let bytes = load(planes[plane], 32 * group);
            *vector = match transform {
                Transform::None => bytes,
                Transform::Delta => running_sum(bytes, &mut sums[plane]),
                _ => unshift(bytes, load(neighbours[plane], 32 * group)),
            };
        }
        for (index, masks) in const { masks::<W>(false) }.iter().enumerate() {
            let vector = pick(&vectors, masks);
            store(bytes, 16 * index, _mm256_castsi256_si128(vector));
            store(bytes, 16 * (W + index), _mm256_extracti128_si256::<1>(vector));
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn pick<const W: usize>(sources: &[__m256i; W], masks: &[[u8; 16]; W]) -> __m256i {
    let mut picked = _mm256_setzero_si256();
    for (&source, mask) in sources.iter().zip(masks) {
        let mask = _mm256_broadcastsi128_si256(cast(*mask));
        picked = _mm256_or_si256(picked, _mm256_shuffle_epi8(source, mask));
    }
    picked
}

#[inline]
#[target_feature(enable = "avx2")]
fn unshift(bytes: __m256i, neighbours: __m256i) -> __m256i {
    let low = _mm256_set1_epi8(0x7f);
    let top = _mm256_andnot_si256(low, _mm256_slli_epi16::<7>(neighbours));
    _mm256_or_si256(top, _mm256_and_si256(low, _mm256_srli_epi16::<1>(bytes)))
}

/// Adds to each byte all those before it and `sum`, whose bytes then all hold the last result.
#[inline]
#[target_feature(enable = "avx2")]
fn running_sum(mut bytes: __m256i, sum: &mut __m256i) -> __m256i {
    bytes = _mm256_add_epi8(bytes, _mm256_slli_si256::<1>(bytes));
    bytes = _mm256_add_epi8(bytes, _mm256_slli_si256::<2>(bytes));
    bytes = _mm256_add_epi8(bytes, _mm256_slli_si256::<4>(bytes));
    bytes = _mm256_add_epi8(bytes, _mm256_slli_si256::<8>(bytes));
    let totals = _mm256_shuffle_epi8(bytes, _mm256_set1_epi8(15));
    let low_total = _mm256_permute2x128_si256::<0x08>(totals, totals);
    let result = _mm256_add_epi8(_mm256_add_epi8(bytes, low_total), *sum);
    let both = _mm256_add_epi8(totals, _mm256_permute2x128_si256::<0x01>(totals, totals));
    *sum = _mm256_add_epi8(*sum, both);
    result
}
