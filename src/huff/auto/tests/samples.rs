//! Records of many kinds, made with exact arithmetic so that they are the same everywhere.

use fastrand::Rng;

pub(super) use crate::huff::planes::tests::samples::{any, letters, noise, weights};

/// What a field holds.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// An integer of this many bytes that wanders.
    Walk(usize),
    /// Nanoseconds, in whole minutes.
    Minutes,
    /// A float of this many bytes, in hundredths, with a few NaNs.
    Price(usize),
    /// A float that was multiplied by 0.001.
    Gauge,
    /// Four bytes of noise, or mostly zeros.
    Pruned,
    Noise(usize),
    Constant(usize),
}

pub(super) fn records(kinds: &[Kind], big_endian: bool, rows: usize, rng: &mut Rng) -> Vec<u8> {
    let (mut data, mut levels) = (Vec::new(), vec![-2000i64; kinds.len()]);
    for _ in 0..rows {
        for (&kind, level) in kinds.iter().zip(&mut levels) {
            *level += rng.i64(-7..=8);
            let price = if rng.u8(..50) == 0 { f64::NAN } else { *level as f64 / 100.0 };
            let (word, width) = match kind {
                Kind::Walk(width) => (*level as u64, width),
                Kind::Minutes => ((*level + 27_000_000) as u64 * 60_000_000_000, 8),
                Kind::Price(4) => ((price as f32).to_bits().into(), 4),
                Kind::Price(_) => (price.to_bits(), 8),
                Kind::Gauge => ((*level as f64 * 0.001).to_bits(), 8),
                Kind::Pruned => (if rng.u8(..8) == 0 { rng.u64(..) } else { 0 }, 4),
                Kind::Noise(width) => (rng.u64(..), width),
                Kind::Constant(width) => (0x0807_0605_0403_0201, width),
            };
            let start = data.len();
            data.extend(&word.to_le_bytes()[..width]);
            if big_endian {
                data[start..].reverse();
            }
        }
    }
    data
}

pub(super) fn any_records(len: usize, rng: &mut Rng) -> Vec<u8> {
    use Kind::*;
    let kinds = Vec::from_iter((0..rng.usize(1..6)).map(|_| {
        let width = rng.usize(1..=8);
        rng.choice([
            Walk(width),
            Minutes,
            Price(4),
            Price(8),
            Gauge,
            Pruned,
            Noise(width),
            Constant(width),
        ])
        .unwrap()
    }));
    let mut data = records(&kinds, rng.bool(), len / kinds.len() + 1, rng);
    data.truncate(len);
    data
}

/// Words that repeat, as in text.
pub(super) fn prose(len: usize, rng: &mut Rng) -> Vec<u8> {
    let words = Vec::from_iter((0..60).map(|_| letters(rng.usize(2..12), rng)));
    std::iter::repeat_with(|| words[rng.usize(..60)].clone()).flatten().take(len).collect()
}

/// `base` with each word of `width` bytes moved by about 2^`scale`, as tuning moves weights.
pub(super) fn tuned(base: &[u8], width: usize, scale: i32, rng: &mut Rng) -> Vec<u8> {
    let words = base.chunks_exact(width).flat_map(|bytes| {
        let mut float = [0; 4];
        float[4 - width..].copy_from_slice(bytes);
        let moved = f32::from_le_bytes(float) + (rng.f32() - 0.5) / (1 << -scale) as f32;
        moved.to_le_bytes()[4 - width..].to_vec()
    });
    words.collect()
}
