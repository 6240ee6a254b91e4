//! The NEON kernels for slices.
//!
//! Each takes the common cases only, and leaves the rest and all errors to the portable code.
#![allow(unsafe_code)]

mod decode;
mod encode;

use super::schedule::Schedule;
use crate::cpu::Neon;

/// Encodes a prefix of `values`, and returns its length.
pub(super) fn encode(_: Neon, schedule: &Schedule, values: &[u64], bytes: &mut Vec<u8>) -> usize {
    // SAFETY: the caller gave proof of NEON.
    unsafe { encode::encode(schedule, values, bytes) }
}

/// Decodes a prefix of `bytes`, and returns its length.
pub(super) fn decode(_: Neon, schedule: &Schedule, bytes: &[u8], values: &mut Vec<u64>) -> usize {
    // SAFETY: the caller gave proof of NEON.
    unsafe { decode::decode(schedule, bytes, values) }
}
