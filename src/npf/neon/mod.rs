//! The NEON kernel, for D=8. A chunk is a byte of a vector, and the edges take the portable loops.
#![allow(unsafe_code)]

mod join;
mod lengths;
mod lookup;
mod split;

use self::lookup::Substitution;
use super::coder::{Kernel, Parts};
use super::portable::Portable;
use super::width::Width;
use crate::cpu::Neon;

pub(super) struct NeonKernel {
    neon: Neon,
    portable: Portable,
    forward: Option<Substitution>,
    inverse: Option<Substitution>,
}

impl NeonKernel {
    pub(super) const WIDTH: Width = Width::D8;

    pub(super) fn new(neon: Neon, portable: Portable) -> Self {
        assert_eq!(portable.alphabet.width, Self::WIDTH);
        let forward = portable.alphabet.forward().map(Substitution::new);
        let inverse = portable.alphabet.inverse().map(Substitution::new);
        Self { neon, portable, forward, inverse }
    }
}

impl Kernel for NeonKernel {
    fn split(&self, data: &[u8], count: usize, parts: &mut Parts) {
        let whole = &data[..count.min(data.len())];
        // SAFETY: `self` holds the proof of NEON.
        let done = unsafe { split::split(whole, self.forward.as_ref(), parts) };
        self.portable.split(&data[done..], count - done, parts);
    }

    fn lengths(&self, di: &[u8], zeros: &mut u8, lengths: &mut [u8]) -> usize {
        // SAFETY: `self` holds the proof of NEON.
        unsafe { lengths::lengths(&self.portable, di, zeros, lengths) }
    }

    fn join(&self, lengths: &[u8], pl: &[u8], mut start: u64, data: &mut [u8]) -> Option<u64> {
        let inverse = self.inverse.as_ref();
        // SAFETY: `self` holds the proof of NEON.
        let done = unsafe { join::join(self.neon, lengths, pl, &mut start, inverse, data) }?;
        self.portable.join(&lengths[done..], pl, start, &mut data[done..])
    }
}
