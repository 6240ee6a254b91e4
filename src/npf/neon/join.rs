//! Decoding.
//!
//! Running sums of sixteen lengths say where each code starts, which is always within 16 bytes of
//! PL. Lookups fetch the byte in which it starts and the next, and shifts line the code up.

use std::arch::aarch64::*;

use super::lookup::{Substitution, lookup};
use crate::cpu::Neon;
use crate::cpu::vector::{cast, load, store};

/// The bytes of PL that the loads for 32 codes may touch.
const REACH: usize = 16 + 17;

/// Decodes 32 chunks at a time until PL nears its end. Returns how many, or `None` for a bad code.
#[target_feature(enable = "neon")]
pub(super) fn join(
    neon: Neon,
    lengths: &[u8],
    pl: &[u8],
    position: &mut u64,
    inverse: Option<&Substitution>,
    data: &mut [u8],
) -> Option<usize> {
    let groups = data.as_chunks_mut::<32>().0;
    let (mut start, mut done, mut bad) = (*position as usize, 0, vdupq_n_u8(0));
    for (lengths, group) in lengths.as_chunks::<32>().0.iter().zip(groups.iter_mut()) {
        let Some(ahead) = pl.get(start / 8..start / 8 + REACH) else { break };
        let mut bit = start % 8;
        for half in [0, 16] {
            let lengths = load(lengths, half);
            let ends = neon.running_sums(lengths);
            let starts = vaddq_u8(vsubq_u8(ends, lengths), vdupq_n_u8(bit as u8 % 8));
            let leading = bytes_starting_at(&ahead[(bit / 8).min(16)..], starts);
            bit += usize::from(vgetq_lane_u8::<15>(ends));

            let codes = vshlq_u8(leading, cast(vsubq_u8(lengths, vdupq_n_u8(8))));
            let values = vaddq_u8(codes, lookup!(lengths, |bits| (1_u32 << bits).wrapping_sub(2)));
            // Only a bad code takes its value past 255.
            bad = vorrq_u8(bad, vcltq_u8(values, codes));
            store(group, half, values);
        }
        (start, done) = (start / 8 * 8 + bit, done + 1);
    }
    if let Some(inverse) = inverse {
        inverse.apply(&mut groups[..done]);
    }
    *position = start as u64;
    (vmaxvq_u8(bad) == 0).then_some(32 * done)
}

/// The eight bits of `pl` from each of `starts`, which are below 128.
#[inline]
#[target_feature(enable = "neon")]
fn bytes_starting_at(pl: &[u8], starts: uint8x16_t) -> uint8x16_t {
    let (places, shifts) = (vshrq_n_u8::<3>(starts), vandq_u8(starts, vdupq_n_u8(7)));
    let first = vshlq_u8(vqtbl1q_u8(load(pl, 0), places), cast(shifts));
    // A negative count shifts to the right.
    let shifts = vsubq_u8(shifts, vdupq_n_u8(8));
    vorrq_u8(first, vshlq_u8(vqtbl1q_u8(load(pl, 1), places), cast(shifts)))
}
