//! The AVX2 kernels. They avoid `pext` and `pdep`, which AMD microcoded before Zen 3.
//!
//! Each takes the common cases only, and leaves the rest and all errors to the portable code.
#![allow(unsafe_code)]

mod decode;
mod encode;
mod encode_wide;

use super::schedule::Schedule;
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
