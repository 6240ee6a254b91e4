//! The AVX2 kernel. It avoids `pext` and `pdep`, which AMD microcoded before Zen 3.
//!
//! Up to D=8 a chunk is a byte lane. Wider chunks take the portable loops, built with BMI2.
#![allow(unsafe_code)]

mod join;
mod lengths;
mod split;
mod vector;

use self::vector::Substitution;
use super::Width;
use super::coder::{Kernel, Parts};
use super::portable::Portable;
use crate::bits::BitReader;
use crate::cpu::{self, Level};

/// Holding one proves that the processor has [`Level::Avx2`].
pub(super) struct Avx2 {
    portable: Portable,
    forward: Option<Substitution>,
    inverse: Option<Substitution>,
}

impl Avx2 {
    /// Hands `portable` back if it is the best that can run.
    pub(super) fn new(portable: Portable) -> Result<Self, Box<Portable>> {
        if cpu::level() < Level::Avx2 {
            return Err(Box::new(portable));
        }
        let alphabet = &portable.alphabet;
        let (forward, inverse) = match alphabet.width {
            Width::D4 | Width::D8 => (alphabet.forward(), alphabet.inverse()),
            _ => (None, None),
        };
        let (forward, inverse) = (forward.map(Substitution::new), inverse.map(Substitution::new));
        Ok(Self { portable, forward, inverse })
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    fn split_all(&self, data: &[u8], count: usize, parts: &mut Parts) {
        let (width, forward) = (self.portable.alphabet.width, self.forward.as_ref());
        let done = match width {
            Width::D4 => split::split::<4>(&data[..count / 2], forward, parts),
            Width::D8 => split::split::<8>(&data[..count], forward, parts),
            _ => 0,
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
        while !lengths.is_empty() {
            let (done, slow) = match width {
                Width::D4 => (join::join::<4>(lengths, pl, &mut position, inverse, data)?, 64),
                Width::D8 => (join::join::<8>(lengths, pl, &mut position, inverse, data)?, 64),
                _ => (0, lengths.len()),
            };
            // The vector loop stops near the end of PL and at a crowd of full-width codes.
            let end = lengths.len().min(done + slow);
            let (passed, rest) = data.split_at_mut(width.bytes_in(end));
            let (reader, gap) = (BitReader::at(pl, position), &mut passed[width.bytes_in(done)..]);
            position = self.portable.join_inline(&lengths[done..end], reader, gap)?;
            (lengths, data) = (&lengths[end..], rest);
        }
        Some(position)
    }
}

impl Kernel for Avx2 {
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
