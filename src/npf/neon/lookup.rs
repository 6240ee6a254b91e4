//! Byte lookups.

use std::arch::aarch64::*;

use crate::cpu::vector::cast;

/// Looks each byte of a vector up among sixteen entries that are worked out when compiling.
macro_rules! lookup {
    ($indices:expr, |$index:ident| $entry:expr) => {
        vqtbl1q_u8(
            $crate::cpu::vector::cast($crate::npf::simd::entries!(16, |$index| $entry)),
            $indices,
        )
    };
}
pub(super) use lookup;

/// A permutation of the 256 bytes, in the quarters that one instruction can look up.
pub(super) struct Substitution([uint8x16x4_t; 4]);

impl Substitution {
    pub(super) fn new(table: &[u32]) -> Self {
        Self(cast::<[u8; 256], _>(std::array::from_fn(|index| table[index] as u8)))
    }

    /// Replaces every byte. The table fills half the registers, so this is a pass of its own.
    #[inline(never)]
    #[target_feature(enable = "neon")]
    pub(super) fn apply(&self, groups: &mut [[u8; 32]]) {
        let [first, second, third, fourth] = self.0;
        for group in groups {
            *group = cast(cast::<_, [uint8x16_t; 2]>(*group).map(|values| {
                // An index outside its quarter leaves the byte as it was.
                let within = |start| veorq_u8(values, vdupq_n_u8(start));
                let found = vqtbx4q_u8(vqtbl4q_u8(first, values), second, within(64));
                vqtbx4q_u8(vqtbx4q_u8(found, third, within(128)), fourth, within(192))
            }));
        }
    }
}
