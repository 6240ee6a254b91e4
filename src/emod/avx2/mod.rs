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

use super::schedule::Schedule;
#[cfg(any(feature = "cli", fuzzing))]
use super::{integer::Integer, numbers::tokens::Separator};
use crate::cpu::Avx2;

/// Encodes some of the first values, and returns how many.
pub(super) fn encode(_: Avx2, schedule: &Schedule, values: &[u64], bytes: &mut Vec<u8>) -> usize {
    // SAFETY: the caller gave proof of the features.
    unsafe { encode::encode(schedule, values, bytes) }
}

/// Decodes some of the first values, and returns how many bytes they took.
pub(super) fn decode(_: Avx2, schedule: &Schedule, bytes: &[u8], values: &mut Vec<u64>) -> usize {
    // SAFETY: the caller gave proof of the features.
    unsafe { decode::decode(schedule, bytes, values) }
}

/// Appends every number in `text`, which is whole tokens, or else none. Returns which.
#[cfg(any(feature = "cli", fuzzing))]
pub(super) fn parse<T: Integer>(
    _: Avx2,
    text: &[u8],
    extra: Separator,
    values: &mut Vec<T>,
) -> bool {
    // SAFETY: the caller gave proof of the features.
    unsafe { parse::parse(text, extra, values) }
}

/// Prints some of the first values, one a line, and returns how many.
#[cfg(any(feature = "cli", fuzzing))]
pub(super) fn print<T: Integer>(_: Avx2, values: &[T], text: &mut Vec<u8>) -> usize {
    // SAFETY: the caller gave proof of the features.
    unsafe { print::print(values, text) }
}
