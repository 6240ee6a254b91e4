//! Fetches eight runs of codes from PL at once.
//!
//! A prefix sum of their lengths says where each starts. No run is longer than 64 bits, so each lies
//! within two neighbouring words of a 72-byte window, and a funnel shift joins those.

use std::arch::x86_64::*;

use crate::bits::avx512::prefix_sums;
use crate::cpu::avx512::byte_vector;
use crate::cpu::vector::{cast, load};

/// The runs from bit `position` on, each at the top of its element, and moves `position` past them.
/// Gives `None` near the end of `pl`.
#[inline]
#[target_feature(enable = "avx512vbmi,avx512vbmi2")]
pub(super) fn read_runs(pl: &[u8], position: &mut u64, lengths: __m512i) -> Option<__m512i> {
    let window: &[u8; 72] = pl.get((*position / 8) as usize..)?.first_chunk()?;
    let (starts, total) = prefix_sums(lengths);
    let starts = _mm512_add_epi64(starts, _mm512_set1_epi64((*position % 8) as i64));
    *position += cast::<_, [u64; 8]>(total)[0];
    let words = |offset: usize| {
        let words = _mm512_shuffle_epi8(load(window, offset), byte_vector!(|byte| byte ^ 7));
        _mm512_permutexvar_epi64(_mm512_srli_epi64::<6>(starts), words)
    };
    Some(_mm512_shldv_epi64(words(0), words(8), starts))
}
