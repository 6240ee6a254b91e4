//! The table indices of 32 bytes of DI, at any width.

use std::arch::x86_64::*;

use super::lookup::{high_nibbles, lookup, low_nibbles, table};
use crate::cpu::vector::{cast, load};
use crate::npf::portable::Portable;
use crate::npf::simd;
use crate::npf::width::{Width, specialise};

/// As [`simd::lengths::lengths`].
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn lengths(portable: &Portable, di: &[u8], zeros: &mut u8, lengths: &mut [u8]) -> usize {
    let unused = specialise!(portable.alphabet.width, D => table!(|run| run % (D - 1)));
    let locate = |window: &[u8; 34]| {
        let at = |start: usize| load::<__m256i>(window, start);
        let current = at(2);
        // The rows of the bytes that follow `current`, and of `current` itself.
        let (after, before) = (zero_runs(at(1), current), zero_runs(at(0), at(1)));
        let unknown = _mm256_slli_epi16::<3>(_mm256_or_si256(before, after));
        if _mm256_movemask_epi8(unknown) != 0 {
            return None;
        }
        let rows = lookup(unused, before);
        let low = _mm256_unpacklo_epi8(current, rows);
        let high = _mm256_unpackhi_epi8(current, rows);
        let indices = [
            _mm256_permute2x128_si256::<0x20>(low, high),
            _mm256_permute2x128_si256::<0x31>(low, high),
        ];
        Some((cast(indices), cast::<_, [u8; 32]>(lookup(unused, after))[31]))
    };
    // SAFETY: every row is an entry of `unused`, and so below D - 1.
    unsafe { simd::lengths::lengths(portable, di, zeros, lengths, locate) }
}

/// How many zero bits end each two bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn zero_runs(first: __m256i, second: __m256i) -> __m256i {
    let reaches_first = _mm256_cmpeq_epi8(second, _mm256_setzero_si256());
    _mm256_add_epi8(trailing_zeros(second), _mm256_and_si256(trailing_zeros(first), reaches_first))
}

#[inline]
#[target_feature(enable = "avx2")]
fn trailing_zeros(bytes: __m256i) -> __m256i {
    let low = lookup(table!(|low| (low as u8).trailing_zeros()), low_nibbles(bytes));
    let high = lookup(table!(|high| ((high << 4) as u8).trailing_zeros()), high_nibbles(bytes));
    _mm256_min_epu8(low, high)
}
