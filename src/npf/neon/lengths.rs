//! The table indices of 32 bytes of DI.

use std::arch::aarch64::*;

use super::lookup::lookup;
use crate::cpu::vector::{cast, load};
use crate::npf::portable::Portable;
use crate::npf::simd;
use crate::npf::width::Width;

/// As [`simd::lengths::lengths`].
#[target_feature(enable = "neon")]
pub(super) fn lengths(portable: &Portable, di: &[u8], zeros: &mut u8, lengths: &mut [u8]) -> usize {
    assert_eq!(portable.alphabet.width, Width::D8);
    let locate = |window: &[u8; 34]| {
        let runs = [0, 16].map(|start| zero_runs(load(window, start), load(window, start + 1)));
        let last_run = u16::from_be_bytes(load(window, 32)).trailing_zeros() as u8;
        if vmaxvq_u8(vmaxq_u8(runs[0], runs[1])) == 16 || last_run == 16 {
            return None;
        }
        let indices = [0, 1].map(|half| {
            let (bytes, rows) = (load(window, 16 * half + 2), lookup!(runs[half], |run| run % 7));
            [vzip1q_u8(bytes, rows), vzip2q_u8(bytes, rows)]
        });
        Some((cast(indices), last_run % 7))
    };
    // SAFETY: every row is below 7, which is D - 1.
    unsafe { simd::lengths::lengths(portable, di, zeros, lengths, locate) }
}

/// How many zero bits end each two bytes.
#[inline]
#[target_feature(enable = "neon")]
fn zero_runs(first: uint8x16_t, second: uint8x16_t) -> uint8x16_t {
    let trailing_zeros = |bytes| vclzq_u8(vrbitq_u8(bytes));
    vaddq_u8(trailing_zeros(second), vandq_u8(trailing_zeros(first), vceqzq_u8(second)))
}
