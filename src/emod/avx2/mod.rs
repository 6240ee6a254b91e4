//! The AVX2 kernels. They avoid `pext` and `pdep`, which AMD microcoded before Zen 3.
//!
//! Each takes the common cases only, and leaves the rest and all errors to the portable code.
#![allow(unsafe_code)]

mod decode;
mod encode;
mod encode_wide;

use super::schedule::Schedule;
use crate::cpu::Avx2;

/// Encodes a prefix of `values`, and returns its length.
pub(super) fn encode(_: Avx2, schedule: &Schedule, values: &[u64], bytes: &mut Vec<u8>) -> usize {
    // SAFETY: the caller gave proof of the features.
    unsafe { encode::encode(schedule, values, bytes) }
}

/// Decodes a prefix of `bytes`, and returns its length.
pub(super) fn decode(_: Avx2, schedule: &Schedule, bytes: &[u8], values: &mut Vec<u64>) -> usize {
    // SAFETY: the caller gave proof of the features.
    unsafe { decode::decode(schedule, bytes, values) }
}
