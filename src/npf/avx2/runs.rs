//! Merging runs of codes, four to a vector.

use std::arch::x86_64::*;

use crate::bits::{BitWriter, MAX_BITS};
use crate::npf::simd::appender::{self, Appender, append};

pub(super) type Runs = appender::Runs<__m256i>;

impl Runs {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn empty() -> Self {
        Self { bits: _mm256_setzero_si256(), lengths: _mm256_setzero_si256() }
    }

    /// Merges neighbours among these runs and the `next`. A result of over 64 bits is wrong.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn merged_with(self, next: Self) -> Self {
        let shifts = _mm256_unpackhi_epi64(self.lengths, next.lengths);
        let first = _mm256_sllv_epi64(_mm256_unpacklo_epi64(self.bits, next.bits), shifts);
        let bits = _mm256_or_si256(first, _mm256_unpackhi_epi64(self.bits, next.bits));
        let lengths = _mm256_add_epi64(_mm256_unpacklo_epi64(self.lengths, next.lengths), shifts);
        let in_order = |vector| _mm256_permute4x64_epi64::<0b11_01_10_00>(vector);
        Self { bits: in_order(bits), lengths: in_order(lengths) }
    }
}

/// Whether no element of `lengths` is above `most`.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn fit(lengths: __m256i, most: u32) -> bool {
    _mm256_movemask_epi8(_mm256_cmpgt_epi64(lengths, _mm256_set1_epi64x(most.into()))) == 0
}

/// Writes `runs`, after merging neighbours as often as they fit and `spare` has room for.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn merge_and_append<'a>(
    mut runs: &'a [Runs],
    mut spare: &'a mut [Runs],
    writer: &mut BitWriter,
) {
    while let Some(merged) = spare.split_off_mut(..runs.len() / 2).filter(|room| !room.is_empty()) {
        let mut longest = _mm256_setzero_si256();
        for (merged, [first, second]) in merged.iter_mut().zip(runs.as_chunks().0) {
            *merged = first.merged_with(*second);
            longest = _mm256_max_epu32(longest, merged.lengths);
        }
        if !fit(longest, MAX_BITS) {
            break;
        }
        runs = merged;
    }
    append(runs, writer, Appender::push_short);
}
