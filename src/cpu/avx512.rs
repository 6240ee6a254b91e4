//! A token that proves that AVX-512 is available, and the tables of bytes that its kernels use.

use std::arch::x86_64::*;

use super::avx2::Avx2;
use super::vector::cast;

/// Proof that the processor has what [`Avx2`] proves, GFNI, and AVX-512 with BW, CD, DQ, VBMI and
/// VBMI2. Intel has had these since Ice Lake, and AMD since Zen 4.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(Avx2);

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("gfni");
        Avx2::detect().filter(|_| present).map(Self)
    }

    pub(crate) fn avx2(self) -> Avx2 {
        self.0
    }
}

/// A vector whose 64 bytes are worked out from their indices when compiling.
macro_rules! byte_vector {
    (|$index:ident| $byte:expr) => {
        $crate::cpu::vector::cast::<_, __m512i>(
            const {
                let (mut bytes, mut $index) = ([0_u8; 64], 0_u32);
                while $index < 64 {
                    bytes[$index as usize] = $byte as u8;
                    $index += 1;
                }
                bytes
            },
        )
    };
}
pub(crate) use byte_vector;

/// A byte for each value of a byte, held in four vectors.
#[derive(Clone, Copy)]
pub(crate) struct ByteTable([__m512i; 4]);

impl ByteTable {
    pub(crate) fn new(entry: impl Fn(u8) -> u8) -> Self {
        Self(cast::<[u8; 256], _>(std::array::from_fn(|index| entry(index as u8))))
    }

    /// The entry for each of 64 bytes.
    #[inline]
    #[target_feature(enable = "avx512vbmi")]
    pub(crate) fn lookup(&self, indices: __m512i) -> __m512i {
        let low = _mm512_permutex2var_epi8(self.0[0], indices, self.0[1]);
        let high = _mm512_permutex2var_epi8(self.0[2], indices, self.0[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high)
    }
}
