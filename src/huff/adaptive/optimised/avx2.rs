//! The gaps in four AVX2 registers.
#![allow(unsafe_code)]

use std::arch::x86_64::{__m256i, _mm256_add_epi16, _mm256_movemask_epi8, _mm256_or_si256};

use super::gaps::{Gaps, Kernel};
use crate::cpu::Avx2;
use crate::cpu::vector::cast;

impl Kernel for Avx2 {
    type Held = [__m256i; 4];

    #[inline(always)]
    fn load(self, gaps: &Gaps) -> Self::Held {
        cast(gaps.0)
    }

    #[inline(always)]
    fn store(self, held: Self::Held) -> Gaps {
        Gaps(cast(held))
    }

    #[inline(always)]
    fn add(self, held: Self::Held, change: &Gaps) -> Option<Self::Held> {
        const HIGH_BYTES: u32 = 0xaaaa_aaaa;
        let change = self.load(change);
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            let a = _mm256_add_epi16(held[0], change[0]);
            let b = _mm256_add_epi16(held[1], change[1]);
            let c = _mm256_add_epi16(held[2], change[2]);
            let d = _mm256_add_epi16(held[3], change[3]);
            let signs = _mm256_or_si256(_mm256_or_si256(a, b), _mm256_or_si256(c, d));
            (_mm256_movemask_epi8(signs) as u32 & HIGH_BYTES == 0).then_some([a, b, c, d])
        }
    }
}
