//! Transforms a segment and splits it into planes, and back, in one pass each way.
//!
//! A transform needs only a byte and one neighbour, at a fixed distance, so the kernels load the
//! same run twice and combine. They get whole groups of words that have a word on either side; the
//! edges, where a neighbour wraps round or is missing, are done here byte by byte.
//!
//! [`split`] and [`join`] are never inlined, so that the benchmark can count their instructions.
#![cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(unused_variables))]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;

use std::ops::Range;

use super::layout::{Layout, Transform, unshift, with_width};
use crate::cpu::Level;

/// The words that a kernel takes at once.
const GROUP: usize = 32;

/// Fills the start of each of the layout's planes from `data`.
#[inline(never)]
pub(super) fn split(level: Level, layout: Layout, data: &[u8], planes: &mut [&mut [u8]]) {
    with_width!(layout.width, split_words(level, layout, data, planes));
}

/// The inverse of [`split`].
#[inline(never)]
pub(super) fn join(level: Level, layout: Layout, planes: &[&[u8]], data: &mut [u8]) {
    with_width!(layout.width, join_words(level, layout.transform, planes, data));
}

/// The words that the kernels get, of a segment of at least two groups.
fn inner_words(words: usize) -> Range<usize> {
    GROUP..GROUP.max((words - 1) / GROUP * GROUP)
}

fn split_words<const W: usize>(
    level: Level,
    layout: Layout,
    data: &[u8],
    planes: &mut [&mut [u8]],
) {
    let planes = planes.first_chunk_mut::<W>().expect("there is a plane for each byte of a word");
    let (inner, transform) = (inner_words(data.len() / W), layout.transform);
    for at in (0..W * inner.start).chain(W * inner.end..data.len()) {
        let neighbour = match data.get(at.wrapping_add_signed(layout.neighbour())) {
            Some(&byte) => byte,
            None if transform == Transform::Delta => 0,
            None => data[data.len() - 1 - at],
        };
        planes[at % W][at / W] = transform.apply(data[at], neighbour);
    }

    let bytes = &data[W * inner.start..W * inner.end];
    let neighbours = &data[(W * inner.start).wrapping_add_signed(layout.neighbour())..];
    let neighbours = &neighbours[..bytes.len()];
    let planes = planes.each_mut().map(|plane| &mut plane[inner.clone()]);
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = level.avx2() {
        return avx2::split(avx2, transform, bytes, neighbours, planes);
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(neon) = level.neon() {
        return neon::split(neon, transform, bytes, neighbours, planes);
    }
    portable::split(transform, bytes, neighbours, planes);
}

fn join_words<const W: usize>(
    level: Level,
    transform: Transform,
    planes: &[&[u8]],
    data: &mut [u8],
) {
    let planes = planes.first_chunk::<W>().expect("there is a plane for each byte of a word");
    let (inner, len) = (inner_words(data.len() / W), data.len());
    let edge = |range: Range<usize>, data: &mut [u8]| {
        let transformed = |at: usize| planes[at % W][at / W];
        for at in range {
            let byte = transformed(at);
            data[at] = match transform {
                Transform::None => byte,
                Transform::ShiftLittle => {
                    unshift(byte, transformed(if at + 1 < len { at + 1 } else { 0 }))
                }
                Transform::ShiftBig => {
                    unshift(byte, transformed(at.checked_sub(1).unwrap_or(len - 1)))
                }
                Transform::Delta if at < W => byte,
                Transform::Delta => byte.wrapping_add(data[at - W]),
            };
        }
    };
    edge(0..W * inner.start, data);

    // A shift put each byte's top bit in the next plane or the one before, a word away at the ends.
    let from = |plane: usize, word: usize| &planes[plane][word..word + inner.len()];
    let neighbours = std::array::from_fn(|plane| match transform {
        Transform::ShiftLittle => from((plane + 1) % W, inner.start + usize::from(plane + 1 == W)),
        Transform::ShiftBig => from((plane + W - 1) % W, inner.start - usize::from(plane == 0)),
        _ => from(plane, inner.start),
    });
    let planes = std::array::from_fn(|plane| from(plane, inner.start));
    let (head, bytes) = data[..W * inner.end].split_at_mut(W * inner.start);
    let before: [u8; W] = *head.last_chunk().expect("a group precedes the inner words");
    join_inner(level, transform, planes, neighbours, before, bytes);
    edge(W * inner.end..len, data);
}

fn join_inner<const W: usize>(
    level: Level,
    transform: Transform,
    planes: [&[u8]; W],
    neighbours: [&[u8]; W],
    before: [u8; W],
    bytes: &mut [u8],
) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = level.avx2() {
        return avx2::join(avx2, transform, planes, neighbours, before, bytes);
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(neon) = level.neon()
        && neon::joins_faster(W, transform)
    {
        return neon::join(neon, transform, planes, neighbours, before, bytes);
    }
    portable::join(transform, planes, neighbours, before, bytes);
}
