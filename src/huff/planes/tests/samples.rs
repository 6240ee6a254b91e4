//! Numbers of many kinds, made with exact arithmetic so that they are the same everywhere.

use fastrand::Rng;

fn normal(rng: &mut Rng) -> f32 {
    (0..4).map(|_| rng.f32()).sum::<f32>() - 2.0
}

/// The top `width` bytes of floats like a model's.
pub(in crate::huff) fn weights(
    width: usize,
    big_endian: bool,
    len: usize,
    rng: &mut Rng,
) -> Vec<u8> {
    let words = std::iter::repeat_with(|| {
        let mut word = (normal(rng) * 0.0371).to_le_bytes()[4 - width..].to_vec();
        if big_endian {
            word.reverse();
        }
        word
    });
    words.flatten().take(len).collect()
}

/// Interleaved `channels` of integers of `size` bytes that wander.
pub(in crate::huff) fn wandering(
    channels: usize,
    size: usize,
    len: usize,
    rng: &mut Rng,
) -> Vec<u8> {
    let (mut levels, reach) = (vec![0i64; channels], if size == 1 { 6.0 } else { 300.0 });
    levels.fill_with(|| rng.i64(..) / 2);
    let samples = (0..channels).cycle().flat_map(|channel| {
        levels[channel] += (normal(rng) * reach) as i64;
        levels[channel].to_le_bytes()[..size].to_vec()
    });
    samples.take(len).collect()
}

/// Bytes of uneven frequency and no order.
pub(in crate::huff) fn letters(len: usize, rng: &mut Rng) -> Vec<u8> {
    (0..len).map(|_| ((normal(rng) * 12.0).abs() as u8).wrapping_mul(37)).collect()
}

pub(in crate::huff) fn noise(len: usize, rng: &mut Rng) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..)).collect()
}

/// Zeros, but for one byte in `rarity`.
pub(in crate::huff) fn sparse(rarity: usize, len: usize, rng: &mut Rng) -> Vec<u8> {
    (0..len).map(|_| if rng.usize(..rarity) == 0 { rng.u8(..) } else { 0 }).collect()
}

pub(in crate::huff) fn any(len: usize, rng: &mut Rng) -> Vec<u8> {
    match rng.u8(..6) {
        0 => weights(rng.usize(2..=4), rng.bool(), len, rng),
        1 => wandering(rng.usize(1..=3), rng.usize(1..=4), len, rng),
        2 => letters(len, rng),
        3 => noise(len, rng),
        4 => sparse(1 << rng.u8(1..16), len, rng),
        _ => vec![rng.u8(..); len],
    }
}
