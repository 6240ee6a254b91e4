//! Splits and joins 16 words at a time, by NEON's interleaving loads and stores.
//!
//! Those give or take a vector for each plane, so every transform is done along the planes. Each
//! has a loop of its own, which has no branch but its end.
#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::array::from_fn;

use crate::cpu::Neon;
use crate::cpu::vector::cast;
use crate::huff::planes::layout::Transform;

pub(super) fn split<const W: usize>(
    neon: Neon,
    transform: Transform,
    bytes: &[u8],
    neighbours: &[u8],
    planes: [&mut [u8]; W],
) {
    // SAFETY: `neon` proves the instructions that the closures use.
    unsafe {
        match transform {
            Transform::None => deal(neon, bytes, neighbours, planes, |bytes, _| bytes),
            Transform::Delta => {
                deal(neon, bytes, neighbours, planes, |bytes, before| vsubq_u8(bytes, before));
            }
            _ => deal(neon, bytes, neighbours, planes, |bytes, neighbours| {
                vsriq_n_u8::<7>(vaddq_u8(bytes, bytes), neighbours)
            }),
        }
    }
}

/// Whether [`join`] gains anything. Compilers give the portable code the same stores up to 4 bytes.
pub(super) fn joins_faster(width: usize, transform: Transform) -> bool {
    width > 4 || transform == Transform::Delta
}

/// `before` is the word ahead of `bytes`.
pub(super) fn join<const W: usize>(
    neon: Neon,
    transform: Transform,
    planes: [&[u8]; W],
    neighbours: [&[u8]; W],
    before: [u8; W],
    bytes: &mut [u8],
) {
    // SAFETY: `neon` proves the instructions that the closures use.
    unsafe {
        let mut last = before.map(|byte| vdupq_n_u8(byte));
        match transform {
            _ if !joins_faster(W, transform) => unreachable!("the portable code is as fast"),
            Transform::None => gather(neon, planes, neighbours, bytes, |_, bytes, _| bytes),
            Transform::Delta => gather(neon, planes, neighbours, bytes, |plane, bytes, _| {
                last[plane] = vaddq_u8(neon.running_sums(bytes), vdupq_laneq_u8::<15>(last[plane]));
                last[plane]
            }),
            _ => gather(neon, planes, neighbours, bytes, |_, bytes, neighbours| {
                vsliq_n_u8::<7>(vshrq_n_u8::<1>(bytes), neighbours)
            }),
        }
    }
}

#[inline(always)]
fn deal<const W: usize>(
    neon: Neon,
    bytes: &[u8],
    neighbours: &[u8],
    planes: [&mut [u8]; W],
    apply: impl Fn(uint8x16_t, uint8x16_t) -> uint8x16_t,
) {
    let groups = bytes.as_chunks().0.as_chunks().0.as_chunks::<2>().0;
    let neighbours = &neighbours.as_chunks().0.as_chunks().0.as_chunks::<2>().0[..groups.len()];
    let mut planes = planes.map(|plane| plane.as_chunks_mut::<16>().0.as_chunks_mut::<2>().0);
    assert!(planes.iter().all(|plane| plane.len() == groups.len()));
    for (index, ([first, second], [near_first, near_second])) in
        groups.iter().zip(neighbours).enumerate()
    {
        let (first, near_first) = (neon.load_planes::<W>(first), neon.load_planes::<W>(near_first));
        let (second, near_second) =
            (neon.load_planes::<W>(second), neon.load_planes::<W>(near_second));
        for (at, plane) in planes.iter_mut().enumerate() {
            plane[index] =
                cast([apply(first[at], near_first[at]), apply(second[at], near_second[at])]);
        }
    }
}

/// `undo` gets a plane's number, 16 of its bytes and their neighbours.
#[inline(always)]
fn gather<const W: usize>(
    neon: Neon,
    planes: [&[u8]; W],
    neighbours: [&[u8]; W],
    bytes: &mut [u8],
    mut undo: impl FnMut(usize, uint8x16_t, uint8x16_t) -> uint8x16_t,
) {
    let groups = bytes.as_chunks_mut().0.as_chunks_mut().0.as_chunks_mut::<2>().0;
    let planes = planes.map(|plane| plane.as_chunks::<16>().0.as_chunks::<2>().0);
    let neighbours = neighbours.map(|plane| plane.as_chunks::<16>().0.as_chunks::<2>().0);
    assert!(
        (0..W).all(|at| planes[at].len() == groups.len() && neighbours[at].len() == groups.len())
    );
    for (index, group) in groups.iter_mut().enumerate() {
        for (half, words) in group.iter_mut().enumerate() {
            let undone =
                |at| undo(at, cast(planes[at][index][half]), cast(neighbours[at][index][half]));
            neon.store_planes::<W>(words, from_fn(undone));
        }
    }
}
