//! Merges neighbouring codes into runs, doubling the width of the elements at each step.
//!
//! A code is always in the low bits of its element, with zeros above it, and its length is in the
//! same element of a second vector. The earlier of two codes goes above the later.

use std::arch::x86_64::*;

use crate::cpu::avx512::byte_vector;

/// Eight runs of codes in order, one in each 64-bit element.
#[derive(Clone, Copy)]
pub(crate) struct Runs {
    pub(crate) bits: __m512i,
    pub(crate) lengths: __m512i,
}

impl Runs {
    /// Runs of eight, from 64 codes in 8-bit elements.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(crate) fn from_u8(bits: __m512i, lengths: __m512i) -> Self {
        let first = _mm512_and_si512(bits, _mm512_set1_epi16(0xff));
        let first = _mm512_sllv_epi16(first, _mm512_srli_epi16::<8>(lengths));
        let bits = _mm512_or_si512(first, _mm512_srli_epi16::<8>(bits));
        Self::from_u16(bits, _mm512_maddubs_epi16(lengths, _mm512_set1_epi8(1)))
    }

    /// Runs of four, from 32 codes in 16-bit elements.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(crate) fn from_u16(bits: __m512i, lengths: __m512i) -> Self {
        let first = _mm512_and_si512(bits, _mm512_set1_epi32(0xffff));
        let first = _mm512_sllv_epi32(first, _mm512_srli_epi32::<16>(lengths));
        let bits = _mm512_or_si512(first, _mm512_srli_epi32::<16>(bits));
        Self::from_u32(bits, _mm512_madd_epi16(lengths, _mm512_set1_epi16(1)))
    }

    /// Runs of two, from 16 codes in 32-bit elements.
    #[inline]
    #[target_feature(enable = "avx512bw")]
    pub(crate) fn from_u32(bits: __m512i, lengths: __m512i) -> Self {
        let first = _mm512_and_si512(bits, _mm512_set1_epi64(0xffff_ffff));
        let first = _mm512_sllv_epi64(first, _mm512_srli_epi64::<32>(lengths));
        Self {
            bits: _mm512_or_si512(first, _mm512_srli_epi64::<32>(bits)),
            lengths: _mm512_sad_epu8(lengths, _mm512_setzero_si512()),
        }
    }

    /// Merges neighbours among these runs and the `next`. The result must be checked to [`fit`].
    ///
    /// [`fit`]: Self::fit
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(crate) fn merged_with(self, next: Self) -> Self {
        let [first, second] = [0, 1].map(|parity| {
            let places = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14);
            let places = _mm512_add_epi64(places, _mm512_set1_epi64(parity));
            Self {
                bits: _mm512_permutex2var_epi64(self.bits, places, next.bits),
                lengths: _mm512_permutex2var_epi64(self.lengths, places, next.lengths),
            }
        });
        first.followed_by(second)
    }

    /// Each run with the one in the same element of `later` after it. Only the last 64 bits stay.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(super) fn followed_by(self, later: Self) -> Self {
        Self {
            bits: _mm512_or_si512(_mm512_sllv_epi64(self.bits, later.lengths), later.bits),
            lengths: _mm512_add_epi64(self.lengths, later.lengths),
        }
    }

    /// Whether no run is longer than its element.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(crate) fn fit(self) -> bool {
        _mm512_cmpgt_epu64_mask(self.lengths, _mm512_set1_epi64(64)) == 0
    }
}

/// For each 64-bit element, the sum of those before it, and then the sum of all eight. Each must
/// be below 256.
#[inline]
#[target_feature(enable = "avx512vbmi")]
pub(crate) fn prefix_sums(lengths: __m512i) -> (__m512i, __m512i) {
    const EARLIER: u64 = u64::from_le_bytes([0, 1, 3, 7, 15, 31, 63, 127]);
    let all = _mm512_permutexvar_epi8(byte_vector!(|byte| byte % 8 * 8), lengths);
    let sum = |bytes| _mm512_sad_epu8(bytes, _mm512_setzero_si512());
    (sum(_mm512_maskz_mov_epi8(EARLIER, all)), sum(all))
}
