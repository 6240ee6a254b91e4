//! The AVX2 kernel. It avoids `pext` and `pdep`, which AMD microcoded before Zen 3.
//!
//! Up to D=8 a chunk is a byte of a vector, and above that a 32-bit element. What is left at the
//! edges takes the portable loops, built with BMI2.
#![allow(unsafe_code)]

mod join;
mod lengths;
mod lookup;
mod runs;
mod split;
mod wide;

use self::lookup::Substitution;
use super::coder::{Kernel, Parts};
use super::portable::Portable;
use super::width::Width;
use crate::bits::BitReader;
use crate::cpu::Avx2;

/// The AVX2 kernel. Making one takes the token that proves AVX2 is available.
pub(super) struct Avx2Kernel {
    portable: Portable,
    forward: Option<Substitution>,
    inverse: Option<Substitution>,
}

impl Avx2Kernel {
    pub(super) fn new(_: Avx2, portable: Portable) -> Self {
        let alphabet = &portable.alphabet;
        let (forward, inverse) = match alphabet.width {
            Width::D4 | Width::D8 => (alphabet.forward(), alphabet.inverse()),
            _ => (None, None),
        };
        let (forward, inverse) = (forward.map(Substitution::new), inverse.map(Substitution::new));
        Self { portable, forward, inverse }
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    fn split_all(&self, data: &[u8], count: usize, parts: &mut Parts) {
        let (width, forward) = (self.portable.alphabet.width, self.forward.as_ref());
        let (table, whole) = (self.portable.alphabet.forward(), count * width as usize / 8);
        let whole = &data[..whole.min(data.len())];
        let done = match width {
            Width::D4 => split::split::<4>(whole, forward, parts),
            Width::D8 => split::split::<8>(whole, forward, parts),
            Width::D12 => wide::split::<12>(whole, table, parts),
            Width::D16 => wide::split::<16>(whole, table, parts),
            Width::D20 => wide::split::<20>(whole, table, parts),
        };
        self.portable.split_inline(&data[done..], count - width.chunks_in(done), parts);
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    fn join_all(
        &self,
        mut lengths: &[u8],
        pl: &[u8],
        mut position: u64,
        mut data: &mut [u8],
    ) -> Option<u64> {
        let (width, inverse) = (self.portable.alphabet.width, self.inverse.as_ref());
        let table = self.portable.alphabet.inverse();
        while !lengths.is_empty() {
            let done = match width {
                Width::D4 => join::join::<4>(lengths, pl, &mut position, inverse, data),
                Width::D8 => join::join::<8>(lengths, pl, &mut position, inverse, data),
                Width::D12 => wide::join::<12>(lengths, pl, &mut position, table, data),
                Width::D16 => wide::join::<16>(lengths, pl, &mut position, table, data),
                Width::D20 => wide::join::<20>(lengths, pl, &mut position, table, data),
            }?;
            // The vector loops stop near the ends of PL and the data, and where many codes in a row
            // are long.
            let end = lengths.len().min(done + 64);
            let (passed, rest) = data.split_at_mut(width.bytes_in(end));
            let (reader, gap) = (BitReader::at(pl, position), &mut passed[width.bytes_in(done)..]);
            position = self.portable.join_inline(&lengths[done..end], reader, gap)?;
            (lengths, data) = (&lengths[end..], rest);
        }
        Some(position)
    }
}

impl Kernel for Avx2Kernel {
    fn split(&self, data: &[u8], count: usize, parts: &mut Parts) {
        // SAFETY: `self` exists only if the processor has the features.
        unsafe { self.split_all(data, count, parts) }
    }

    fn lengths(&self, di: &[u8], zeros: &mut u8, lengths: &mut [u8]) -> usize {
        // SAFETY: `self` exists only if the processor has the features.
        unsafe { lengths::lengths(&self.portable, di, zeros, lengths) }
    }

    fn join(&self, lengths: &[u8], pl: &[u8], start: u64, data: &mut [u8]) -> Option<u64> {
        // SAFETY: `self` exists only if the processor has the features.
        unsafe { self.join_all(lengths, pl, start, data) }
    }
}
