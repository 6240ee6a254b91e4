//! The kernels as loops with a constant stride and no branch, which compilers vectorise.

use std::array;

use crate::huff::planes::layout::{Transform, unshift};

/// The words in a tile. A tile is on the stack, so the compiler knows that nothing aliases it.
const TILE: usize = 256;

pub(super) fn split<const W: usize>(
    transform: Transform,
    bytes: &[u8],
    neighbours: &[u8],
    mut planes: [&mut [u8]; W],
) {
    let (mut words, mut dealt) = ([[0; W]; TILE], [[0; TILE]; W]);
    let tiles = bytes.chunks(W * TILE).zip(neighbours.chunks(W * TILE));
    for (tile, (bytes, neighbours)) in tiles.enumerate() {
        for (target, (&byte, &neighbour)) in
            words.as_flattened_mut().iter_mut().zip(bytes.iter().zip(neighbours))
        {
            *target = transform.apply(byte, neighbour);
        }
        deal(&words, &mut dealt);
        let len = bytes.len() / W;
        for (plane, dealt) in planes.iter_mut().zip(&dealt) {
            plane[tile * TILE..][..len].copy_from_slice(&dealt[..len]);
        }
    }
}

#[inline(never)]
fn deal<const W: usize>(words: &[[u8; W]; TILE], planes: &mut [[u8; TILE]; W]) {
    for (at, word) in words.iter().enumerate() {
        // Taking a word as a number needs no byte shuffle, which SSE2 lacks.
        let mut padded = [0; 8];
        padded[..W].copy_from_slice(word);
        let number = u64::from_le_bytes(padded);
        for (index, plane) in planes.iter_mut().enumerate() {
            plane[at] =
                if W.is_power_of_two() { (number >> (8 * index)) as u8 } else { word[index] };
        }
    }
}

/// `before` is the word ahead of `bytes`.
pub(super) fn join<const W: usize>(
    transform: Transform,
    planes: [&[u8]; W],
    neighbours: [&[u8]; W],
    mut before: [u8; W],
    bytes: &mut [u8],
) {
    let words = bytes.as_chunks_mut().0;
    match transform {
        Transform::None | Transform::Delta => gather(planes, neighbours, words, |byte, _| byte),
        _ => gather(planes, neighbours, words, unshift),
    }
    if transform == Transform::Delta {
        for word in words {
            before = array::from_fn(|plane| word[plane].wrapping_add(before[plane]));
            *word = before;
        }
    }
}

fn gather<const W: usize>(
    planes: [&[u8]; W],
    neighbours: [&[u8]; W],
    words: &mut [[u8; W]],
    undo: impl Fn(u8, u8) -> u8,
) {
    let planes = planes.map(|plane| &plane[..words.len()]);
    let neighbours = neighbours.map(|plane| &plane[..words.len()]);
    for at in 0..words.len() {
        for plane in 0..W {
            words[at][plane] = undo(planes[plane][at], neighbours[plane][at]);
        }
    }
}
