//! The kernels as table lookups, from a table of indices for each 8 bits of a bitmap.
//!
//! Each checks its slices once. A list's cursor moves by at most 16 for each 16 symbols, so the
//! unchecked loads and stores stay within what was checked.
#![allow(unsafe_code)]

use std::arch::aarch64::*;

use super::kernels::{Bits, GROUP, Group, Kernels, vectors, vectors_mut};
use super::shuffles::{self, COMPACT, MERGE, REVERSE, SPREAD};
use crate::cpu::Neon;
use crate::cpu::vector::{cast, load, store};

impl Kernels for Neon {
    fn translate(self, table: &[u8; 256], symbols: &[Group], ranks: &mut [Group]) {
        // SAFETY: `self` proves NEON.
        unsafe { translate(table, symbols, ranks) }
    }

    fn partition(self, list: &mut [u8], split: u8, bitmap: &mut [Bits], right: &mut [u8]) -> usize {
        // SAFETY: `self` proves NEON.
        unsafe { partition(list, split, bitmap, right) }
    }

    fn merge(self, bitmap: &[Bits], lists: &[u8], right: usize, target: &mut [Group]) {
        // SAFETY: `self` proves NEON.
        unsafe { merge(bitmap, lists, right, target) }
    }

    fn pack(self, ranks: &[Group], first: u8, bits: usize, fields: &mut [u8]) {
        // SAFETY: `self` proves NEON.
        unsafe { pack(ranks, first, bits, fields) }
    }

    fn unpack(self, fields: &[u8], bits: usize, leaves: &[u8], target: &mut [Group]) {
        // SAFETY: `self` proves NEON.
        unsafe {
            match bits {
                ..=6 => unpack::<1>(fields, bits, leaves, target),
                _ => unpack::<2>(fields, bits, leaves, target),
            }
        }
    }
}

/// Looks in a table of `N` times 64 entries.
#[inline]
#[target_feature(enable = "neon")]
fn look_up<const N: usize>(quarters: &[uint8x16x4_t; N], indices: uint8x16_t) -> uint8x16_t {
    let mut found = vqtbl4q_u8(quarters[0], indices);
    for (at, &quarter) in (0..).zip(quarters).skip(1) {
        found = vqtbx4q_u8(found, quarter, vsubq_u8(indices, vdupq_n_u8(64 * at)));
    }
    found
}

#[target_feature(enable = "neon")]
fn translate(table: &[u8; 256], symbols: &[Group], ranks: &mut [Group]) {
    let quarters = cast(*table);
    for (ranks, &symbols) in vectors_mut::<16>(ranks).iter_mut().zip(vectors::<16>(symbols)) {
        *ranks = cast(look_up::<4>(&quarters, cast(symbols)));
    }
}

#[target_feature(enable = "neon")]
fn partition(list: &mut [u8], split: u8, bitmap: &mut [Bits], right: &mut [u8]) -> usize {
    let len = GROUP * bitmap.len();
    let (list, start) = (list[..len].as_mut_ptr(), right[..len].as_mut_ptr());
    let (weights, mut left, mut right) = (cast([0x8040_2010_0804_0201u64; 2]), list, start);
    for (index, bits) in bitmap.iter_mut().enumerate() {
        // SAFETY: neither list has more ranks than came before these 16, so each store ends within
        // `len`. A store to `list` ends before the ranks that are still to be loaded.
        unsafe {
            let ranks: [uint8x16_t; 4] = cast(vld1q_u8_x4(list.add(GROUP * index)));
            let marks = |at: usize| vandq_u8(vcgeq_u8(ranks[at], vdupq_n_u8(split)), weights);
            let sums = vpaddq_u8(vpaddq_u8(marks(0), marks(1)), vpaddq_u8(marks(2), marks(3)));
            *bits = cast(vget_low_u8(vpaddq_u8(sums, sums)));
            let words: [u16; 4] = cast(*bits);
            for (ranks, bits) in ranks.into_iter().zip(words) {
                let [ends, middle] = shuffles::partition_indices(bits);
                let both = vqtbl1q_u8(ranks, vorrq_u8(cast(*ends), cast(*middle)));
                vst1q_u8(left, both);
                vst1q_u8(right, vqtbl1q_u8(both, cast(REVERSE.0)));
                let ones = bits.count_ones() as usize;
                (left, right) = (left.add(16 - ones), right.add(ones));
            }
        }
    }
    right.addr() - start.addr()
}

#[target_feature(enable = "neon")]
fn merge(bitmap: &[Bits], lists: &[u8], right: usize, target: &mut [Group]) {
    let (mut left, mut right) = (lists.as_ptr(), lists[right..][..size_of_val(target)].as_ptr());
    for (vector, &[early, late]) in
        vectors_mut::<16>(target).iter_mut().zip(bitmap.as_flattened().as_chunks().0)
    {
        let (early, late) = (usize::from(early), usize::from(late));
        let indices = vaddq_u8(cast(MERGE[0].0[early]), cast(MERGE[1].0[late]));
        // The last index of a first entry is the number of ones in its byte.
        let ones = usize::from(MERGE[0].0[early][15]) + usize::from(MERGE[0].0[late][15]);
        // SAFETY: both lists have room for all of `target`, and neither is further on than it is.
        unsafe {
            let rights = vqtbl1q_u8(vld1q_u8(right), indices);
            *vector = cast(vqtbx1q_u8(rights, vld1q_u8(left), vmvnq_u8(indices)));
            (left, right) = (left.add(16 - ones), right.add(ones));
        }
    }
}

/// Each of three rounds moves the high half of an element down to the end of its low half.
#[target_feature(enable = "neon")]
fn pack(ranks: &[Group], first: u8, bits: usize, fields: &mut [u8]) {
    let width = bits as i16;
    for (index, &ranks) in vectors::<16>(ranks).iter().enumerate() {
        let ones: uint16x8_t = cast(vsubq_u8(cast(ranks), vdupq_n_u8(first)));
        let high = vshlq_u16(vshrq_n_u16::<8>(ones), vdupq_n_s16(width));
        let twos: uint32x4_t = cast(vorrq_u16(vandq_u16(ones, vdupq_n_u16(0xff)), high));
        let high = vshlq_u32(vshrq_n_u32::<16>(twos), vdupq_n_s32((2 * width).into()));
        let fours: uint64x2_t = cast(vorrq_u32(vandq_u32(twos, vdupq_n_u32(0xffff)), high));
        let high = vshlq_u64(vshrq_n_u64::<32>(fours), vdupq_n_s64((4 * width).into()));
        let eights = vorrq_u64(vandq_u64(fours, vdupq_n_u64(0xffff_ffff)), high);
        store(fields, 2 * bits * index, vqtbl1q_u8(cast(eights), cast(COMPACT.0[bits])));
    }
}

/// Each field is gathered into 16 bits, and shifted down to their low byte.
#[target_feature(enable = "neon")]
fn unpack<const N: usize>(fields: &[u8], bits: usize, leaves: &[u8], target: &mut [Group]) {
    let (quarters, mask) = (load::<[_; N]>(leaves, 0), vdupq_n_u8(((1 << bits) - 1) as u8));
    let spread: [uint8x16_t; 2] = [0, 1].map(|parity| cast(SPREAD[parity].0[bits]));
    let shifts = [0, 1].map(|parity| vnegq_s16(cast(shuffles::offsets(bits, parity))));
    for (index, vector) in vectors_mut::<16>(target).iter_mut().enumerate() {
        let bytes = load(fields, 2 * bits * index);
        let lowered = |parity: usize| {
            cast(vshlq_u16(cast(vqtbl1q_u8(bytes, spread[parity])), shifts[parity]))
        };
        *vector = cast(look_up(&quarters, vandq_u8(vtrn1q_u8(lowered(0), lowered(1)), mask)));
    }
}
