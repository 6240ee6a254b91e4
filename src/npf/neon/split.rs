//! Encoding.
//!
//! Neighbouring codes are merged within the vector, from 8 bits to 16, 32 and 64, which leaves one
//! run for eight codes. Each eight chunks are first reversed, so that the later of two neighbours
//! is always the low half of an element. A shift reads only the low byte of its count, and so takes
//! the later one's length with no masking.

use std::arch::aarch64::*;

use super::lookup::{Substitution, lookup};
use crate::bits::{BitWriter, MAX_BITS};
use crate::cpu::vector::cast;
use crate::npf::coder::Parts;
use crate::npf::simd::appender::{Appender, Runs, append};
use crate::npf::width::length_code;

/// How many groups of 32 chunks are merged before their codes are appended.
const BATCH: usize = 32;

/// Codes the whole batches in `data`, and returns how many bytes that was.
#[target_feature(enable = "neon")]
pub(super) fn split(data: &[u8], forward: Option<&Substitution>, parts: &mut Parts) -> usize {
    let empty = Runs { bits: [vdupq_n_u64(0); 2], lengths: [vdupq_n_u64(0); 2] };
    let (mut pl, mut di) = ([empty; BATCH], [empty; BATCH]);
    let batches = data.as_chunks::<32>().0.as_chunks::<BATCH>().0;
    let mut substituted;
    for mut batch in batches {
        if let Some(forward) = forward {
            substituted = *batch;
            forward.apply(&mut substituted);
            batch = &substituted;
        }
        let mut longest = vdupq_n_u8(0);
        for (index, &group) in batch.iter().enumerate() {
            let [first, second] = cast::<_, [uint8x16_t; 2]>(group).map(|values| codes(values));
            (pl[index], di[index]) = (four(first.0, second.0), four(first.1, second.1));
            longest = longer(longest, &pl[index]);
        }
        if fits(longest) {
            append(&pl, &mut parts.pl, Appender::push_short);
        } else {
            append(&pl, &mut parts.pl, Appender::push);
        }
        merge_and_append(&di, &mut parts.di);
    }
    size_of_val(batches)
}

/// The bits of two runs, and their lengths.
type Two = (uint64x2_t, uint64x2_t);
type Four = Runs<[uint64x2_t; 2]>;

#[inline(always)]
fn four(first: Two, second: Two) -> Four {
    Runs { bits: [first.0, second.0], lengths: [first.1, second.1] }
}

/// The PL and the DI of 16 values.
#[inline]
#[target_feature(enable = "neon")]
fn codes(values: uint8x16_t) -> (Two, Two) {
    let raised = vaddq_u8(vrev64q_u8(values), vdupq_n_u8(2));
    let zeros = vclzq_u8(raised);
    let bits = vandq_u8(raised, lookup!(zeros, |zeros| (1_u32 << length(zeros)) - 1));
    let pl = merge(bits, lookup!(zeros, |zeros| length(zeros)));
    let bits = lookup!(zeros, |zeros| length_code(8, length(zeros)).0);
    (pl, merge(bits, lookup!(zeros, |zeros| length_code(8, length(zeros)).1)))
}

/// A code's length, by the leading zeros of its value plus 2. The top two values wrap to 0 and 1.
const fn length(zeros: u32) -> u32 {
    if zeros < 7 { 7 - zeros } else { 8 }
}

/// Merges the codes in each eight bytes, of which the last is lowest.
#[inline]
#[target_feature(enable = "neon")]
fn merge(codes: uint8x16_t, lengths: uint8x16_t) -> Two {
    let first = vshlq_u16(vshrq_n_u16::<8>(cast(codes)), cast(lengths));
    let pairs = vorrq_u16(first, vandq_u16(cast(codes), vdupq_n_u16(0xff)));
    let lengths = vpaddlq_u8(lengths);
    let first = vshlq_u32(vshrq_n_u32::<16>(cast(pairs)), cast(lengths));
    let fours = vorrq_u32(first, vandq_u32(cast(pairs), vdupq_n_u32(0xffff)));
    let lengths = vpaddlq_u16(lengths);
    let first = vshlq_u64(vshrq_n_u64::<32>(cast(fours)), cast(lengths));
    (vorrq_u64(first, vandq_u64(cast(fours), vdupq_n_u64(0xffff_ffff))), vpaddlq_u32(lengths))
}

/// Writes runs of DI, in pairs if all of those fit.
#[inline]
#[target_feature(enable = "neon")]
fn merge_and_append(runs: &[Four; BATCH], writer: &mut BitWriter) {
    let halve = |Runs { bits: [a, b], lengths: [c, d] }: Four| {
        let shifts = vuzp2q_u64(c, d);
        let first = vshlq_u64(vuzp1q_u64(a, b), cast(shifts));
        (vorrq_u64(first, vuzp2q_u64(a, b)), vpaddq_u64(c, d))
    };
    let mut longest = vdupq_n_u8(0);
    let merged: [Four; BATCH / 2] = std::array::from_fn(|index| {
        let merged = four(halve(runs[2 * index]), halve(runs[2 * index + 1]));
        longest = longer(longest, &merged);
        merged
    });
    append(if fits(longest) { &merged } else { runs }, writer, Appender::push_short);
}

/// Raises `longest` to the lengths of `runs`, each of which is one byte.
#[inline]
#[target_feature(enable = "neon")]
fn longer(longest: uint8x16_t, runs: &Four) -> uint8x16_t {
    vmaxq_u8(longest, vmaxq_u8(cast(runs.lengths[0]), cast(runs.lengths[1])))
}

#[inline]
#[target_feature(enable = "neon")]
fn fits(longest: uint8x16_t) -> bool {
    u32::from(vmaxvq_u8(longest)) <= MAX_BITS
}
