//! The AVX2 kernels. They avoid `pext` and `pdep`, which AMD microcoded before Zen 3.
//!
//! Each takes the common cases only, and leaves the rest and all errors to the portable code.
#![allow(unsafe_code)]

mod decode;
mod encode;
mod encode_wide;
#[cfg(any(feature = "cli", fuzzing))]
mod parse;
#[cfg(any(feature = "cli", fuzzing))]
mod print;
mod vector;

use super::schedule::Schedule;
#[cfg(any(feature = "cli", fuzzing))]
use super::{integer::Integer, numbers::tokens::Separator};
use crate::cpu::{self, Level};

/// Holding one proves that the processor has [`Level::Avx2`].
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        (cpu::level() >= Level::Avx2).then_some(Self(()))
    }

    /// Encodes some of the first values, and returns how many.
    pub(super) fn encode(self, schedule: &Schedule, values: &[u64], bytes: &mut Vec<u8>) -> usize {
        // SAFETY: `self` proves the features.
        unsafe { encode::encode(schedule, values, bytes) }
    }

    /// Decodes some of the first values, and returns how many bytes they took.
    pub(super) fn decode(self, schedule: &Schedule, bytes: &[u8], values: &mut Vec<u64>) -> usize {
        // SAFETY: `self` proves the features.
        unsafe { decode::decode(schedule, bytes, values) }
    }
}

#[cfg(any(feature = "cli", fuzzing))]
impl Avx2 {
    /// Appends every number in `text`, which is whole tokens, or else none. Returns which.
    pub(super) fn parse<T: Integer>(
        self,
        text: &[u8],
        extra: Separator,
        values: &mut Vec<T>,
    ) -> bool {
        // SAFETY: `self` proves the features.
        unsafe { parse::parse(text, extra, values) }
    }

    /// Prints some of the first values, one a line, and returns how many.
    pub(super) fn print<T: Integer>(self, values: &[T], text: &mut Vec<u8>) -> usize {
        // SAFETY: `self` proves the features.
        unsafe { print::print(values, text) }
    }
}
