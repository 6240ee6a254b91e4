//! Tables that are precomputed for a schedule, so that no coder divides by moduli or multiplies
//! them together.

use std::num::NonZero;

use super::moduli::entry;

/// No value of this many bytes can overflow.
pub(super) const SHORT: usize = 8;

/// Division by a modulus: a shift, or else Granlund and Montgomery's multiplication.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Divider {
    pub(super) modulus: u64,
    /// The multiplier, which a power of two does not need.
    reciprocal: Option<NonZero<u64>>,
    shift: u32,
}

impl Divider {
    fn new(modulus: u16) -> Self {
        // Nothing is ever divided by modulus 0.
        let divisor = u128::from(modulus.max(1));
        let excess = divisor.next_power_of_two() - divisor;
        let reciprocal = NonZero::new((excess << 64).div_ceil(divisor) as u64);
        Self { modulus: modulus.into(), reciprocal, shift: divisor.ilog2() }
    }

    #[inline]
    pub(super) fn quotient(self, value: u64) -> u64 {
        let Some(reciprocal) = self.reciprocal else { return value >> self.shift };
        let high = ((u128::from(value) * u128::from(reciprocal.get())) >> 64) as u64;
        (high + ((value - high) >> 1)) >> self.shift
    }
}

/// The precomputed tables of one schedule.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Tables {
    pub(super) dividers: Box<[Divider]>,
    /// The moduli of the first bytes.
    pub(super) moduli: [u16; SHORT],
    /// The weight of a digit in each of those bytes.
    pub(super) weights: [u64; SHORT],
    /// The bit pattern of each modulus's reciprocal, as an `f64`.
    #[cfg(target_arch = "x86_64")]
    pub(super) inverses: [u64; SHORT],
}

impl Tables {
    pub(super) fn new(entries: &[u16]) -> Self {
        let moduli: [u16; SHORT] = std::array::from_fn(|position| entry(entries, position));
        let weight = |position| moduli[..position].iter().copied().map(u64::from).product();
        let dividers = entries.iter().copied().map(Divider::new).collect();
        Self {
            dividers,
            moduli,
            weights: std::array::from_fn(weight),
            #[cfg(target_arch = "x86_64")]
            inverses: moduli.map(|modulus| f64::from(modulus.max(1)).recip().to_bits()),
        }
    }
}
