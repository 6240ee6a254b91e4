//! Byte lookups.

use std::arch::x86_64::*;

use crate::cpu::vector::cast;

/// The sixteen entries of a [`lookup`] in both halves of a vector, worked out when compiling.
macro_rules! table {
    (|$index:ident| $entry:expr) => {
        $crate::cpu::vector::cast::<_, __m256i>($crate::npf::simd::entries!(32, |$index| $entry))
    };
}
pub(super) use table;

/// The entry for each byte's low nibble, or 0 where its top bit is set.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn lookup(table: __m256i, indices: __m256i) -> __m256i {
    _mm256_shuffle_epi8(table, indices)
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn low_nibbles(vector: __m256i) -> __m256i {
    _mm256_and_si256(vector, _mm256_set1_epi8(15))
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn high_nibbles(vector: __m256i) -> __m256i {
    low_nibbles(_mm256_srli_epi16::<4>(vector))
}

/// A permutation of 16 or 256 values, as rows of sixteen.
///
/// Each row is stored XORed with the one before it in its half of the table. Counting a value
/// down by sixteens looks up every row as far as its own, and the earlier ones cancel.
pub(super) struct Substitution([[u8; 32]; 16]);

impl Substitution {
    pub(super) fn new(table: &[u32]) -> Self {
        let entry = |index: usize| table[index % table.len()] as u8;
        Self(std::array::from_fn(|row| {
            std::array::from_fn(|column| {
                let index = 16 * row + column % 16;
                entry(index) ^ if row % 8 == 0 { 0 } else { entry(index - 16) }
            })
        }))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn apply<const D: u32>(&self, values: __m256i) -> __m256i {
        if D == 4 {
            return lookup(cast(self.0[0]), values);
        }
        let [mut low, mut high] = [_mm256_setzero_si256(); 2];
        let mut indices = _mm256_and_si256(values, _mm256_set1_epi8(127));
        for row in 0..8 {
            low = _mm256_xor_si256(low, lookup(cast(self.0[row]), indices));
            high = _mm256_xor_si256(high, lookup(cast(self.0[row + 8]), indices));
            indices = _mm256_subs_epi8(indices, _mm256_set1_epi8(16));
        }
        _mm256_blendv_epi8(low, high, values)
    }
}
