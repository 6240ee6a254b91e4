//! The reference implementation, which codes a byte at a time as the format describes.
//!
//! The optimised decoders also fall back on it for long values and for those that span two reads.

use super::error::Damage;
use super::moduli::{MAX_LEN, entry};

/// Appends `value`, which the schedule must hold.
#[cfg(test)]
pub(super) fn encode(moduli: &[u16], mut value: u64, bytes: &mut Vec<u8>) {
    for position in 0.. {
        let modulus = u64::from(entry(moduli, position));
        let upper = 256 - modulus;
        if value < upper {
            return bytes.push((modulus + value) as u8);
        }
        bytes.push(((value - upper) % modulus) as u8);
        value = (value - upper) / modulus;
    }
}

/// The bytes of one value so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Partial {
    pub(super) sum: u64,
    /// The weight of the next byte's digit: the product of the moduli so far, saturating at 2^64.
    pub(super) weight: u128,
    pub(super) len: usize,
}

impl Partial {
    pub(super) const EMPTY: Self = Self { sum: 0, weight: 1, len: 0 };

    /// Takes bytes until the value ends, and returns it if it does.
    #[inline]
    pub(super) fn feed(&mut self, moduli: &[u16], bytes: &[u8]) -> Result<Option<u64>, Damage> {
        for byte in bytes.iter().copied().map(u16::from) {
            let modulus = entry(moduli, self.len);
            let ends = byte >= modulus;
            let digit = if ends { byte - modulus } else { byte + (256 - modulus) };
            let sum = u128::from(self.sum) + u128::from(digit) * self.weight;
            self.sum = sum.try_into().map_err(|_| Damage::Overflow)?;
            self.len += 1;
            if ends {
                return Ok(Some(self.sum));
            }
            if self.len == MAX_LEN {
                return Err(Damage::TooLong);
            }
            self.weight = (self.weight * u128::from(modulus)).min(1 << 64);
        }
        Ok(None)
    }
}
