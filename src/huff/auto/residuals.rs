//! Cuts differences into classes and raw bits, and joins them again, a tile at a time. Grids and
//! references to a base share it.
//!
//! The arithmetic is done on units of 32 bits, in loops that the compiler vectorises: a unit is two
//! words of 2 bytes, one of 4, or half of one of 8. Only the moving of a unit's raw bits to or from the
//! stream is scalar. A unit has at most 32 of them, and they fill each byte from its lowest bit.

use crate::huff::payload::PayloadError;

/// The words in a tile. A shorter tile is filled up with zeros, which have no raw bits.
pub(super) const TILE: usize = 128;

/// The arithmetic is as narrow as the word, so that a vector holds more words.
#[inline(always)]
pub(super) fn zigzag(word: u64, base: u64, width: usize) -> u64 {
    let difference = word.wrapping_sub(base);
    match width {
        2 => (((difference as i16) << 1 ^ difference as i16 >> 15) as u16).into(),
        4 => (((difference as i32) << 1 ^ difference as i32 >> 31) as u32).into(),
        _ => ((difference as i64) << 1 ^ difference as i64 >> 63) as u64,
    }
}

#[inline(always)]
pub(super) fn unzigzag(zigzag: u64, base: u64, width: usize) -> u64 {
    match width {
        2 => (base as u16)
            .wrapping_add(zigzag as u16 >> 1 ^ (zigzag as u16 & 1).wrapping_neg())
            .into(),
        4 => (base as u32)
            .wrapping_add(zigzag as u32 >> 1 ^ (zigzag as u32 & 1).wrapping_neg())
            .into(),
        _ => base.wrapping_add(zigzag >> 1 ^ (zigzag & 1).wrapping_neg()),
    }
}

/// The class of a zigzagged difference, and how many raw bits it has.
#[inline(always)]
pub(super) fn classify(zigzag: u64) -> (u8, u32) {
    let bits = (zigzag | 4).ilog2() - 2;
    ((4 * bits) as u8 + (zigzag >> bits) as u8, bits)
}

/// Fails unless a word of `W` bytes can have each of `classes`.
#[inline(always)]
pub(super) fn check_classes<const W: usize>(classes: &[u8; TILE]) -> Result<(), PayloadError> {
    let most = classes.iter().fold(0, |most, &class| most.max(class));
    if usize::from(most) < 32 * W - 4 { Ok(()) } else { Err(PayloadError::Range("a class")) }
}

/// As [`classify`], but it also returns the raw bits. AVX2 cannot count leading zeros, so the
/// length comes from a float's exponent.
#[inline(always)]
fn classify_unit(zigzag: u32) -> [u32; 3] {
    // Halving keeps the number positive, and the cleared bit keeps it from being rounded up.
    let half = zigzag >> 1 | 2;
    let bits = (((half & !(half >> 8)) as i32 as f32).to_bits() >> 23) - 128;
    [4 * bits + (zigzag >> (bits % 32)), bits, low(zigzag, bits)]
}

#[inline(always)]
fn bits_of(class: u32) -> u32 {
    (class / 4).max(1) - 1
}

#[inline(always)]
fn low(value: u32, bits: u32) -> u32 {
    value & !(u32::MAX << (bits % 32))
}

/// Returns the difference that has this `class`, and whose raw bits are the low bits of `raw`.
#[inline(always)]
fn join_unit(class: u32, raw: u32) -> u32 {
    let bits = bits_of(class);
    (class - 4 * bits) << (bits % 32) | low(raw, bits)
}

/// The raw bits of a tile's units, and how many each has.
pub(super) struct Units {
    values: [u32; 2 * TILE],
    counts: [u32; 2 * TILE],
}

impl Units {
    pub(super) const EMPTY: Self = Self { values: [0; _], counts: [0; _] };

    /// Takes the raw bits of little-endian `differences`, and fills `classes`.
    #[inline(always)]
    pub(super) fn split<const W: usize>(
        &mut self,
        differences: &[[u8; W]; TILE],
        classes: &mut [u8; TILE],
    ) {
        let units = differences.as_flattened().as_chunks().0;
        for index in 0..if W == 2 { TILE / 2 } else { TILE } {
            let unit = |index: usize| u32::from_le_bytes(units[index]);
            if W == 2 {
                let (first, second) =
                    (classify_unit(unit(index) & 0xffff), classify_unit(unit(index) >> 16));
                classes.as_chunks_mut().0[index] =
                    ((first[0] | second[0] << 8) as u16).to_le_bytes();
                self.counts[index] = first[1] + second[1];
                self.values[index] = first[2] | second[2] << (first[1] % 32);
            } else if W == 4 {
                let [class, count, value] = classify_unit(unit(index));
                (classes[index], self.counts[index], self.values[index]) =
                    (class as u8, count, value);
            } else {
                let zigzag = u64::from(unit(2 * index)) | u64::from(unit(2 * index + 1)) << 32;
                let (class, bits) = classify(zigzag);
                let value = zigzag & !(u64::MAX << bits);
                classes[index] = class;
                self.counts.as_chunks_mut().0[index] = [bits.min(32), bits.saturating_sub(32)];
                self.values.as_chunks_mut().0[index] = [value as u32, (value >> 32) as u32];
            }
        }
    }

    /// Appends the raw bits at bit `position` of `stream`, and gives the position after them.
    #[inline(always)]
    pub(super) fn write<const W: usize>(&self, stream: &mut [u8], position: usize) -> usize {
        let room = window_mut(stream, position / 8);
        let (mut at, mut pending) = (0, position as u32 % 8);
        let mut part = u64::from(low(room[0].into(), pending));
        for (&value, &count) in self.values.iter().zip(&self.counts).take(W * TILE / 4) {
            part |= u64::from(value) << pending;
            pending += count;
            room[at % REACH..][..8].copy_from_slice(&part.to_le_bytes());
            (at, part, pending) = (at + pending as usize / 8, part >> (pending & 56), pending % 8);
        }
        8 * (position / 8 + at) + pending as usize
    }

    /// Reads the raw bits of `classes` from bit `position` of `stream`, and fills `differences`.
    #[inline(always)]
    pub(super) fn read<const W: usize>(
        &mut self,
        (stream, position): (&[u8], usize),
        classes: &[u8; TILE],
        differences: &mut [[u8; W]; TILE],
    ) -> usize {
        let pair = |index: usize| u32::from(u16::from_le_bytes(classes.as_chunks().0[index]));
        #[expect(clippy::needless_range_loop, reason = "each width indexes other arrays")]
        for index in 0..if W == 2 { TILE / 2 } else { TILE } {
            let bits = bits_of(classes[index].into());
            match W {
                2 => self.counts[index] = bits_of(pair(index) & 0xff) + bits_of(pair(index) >> 8),
                4 => self.counts[index] = bits,
                _ => self.counts.as_chunks_mut().0[index] = [bits.min(32), bits.saturating_sub(32)],
            }
        }
        let (room, mut at) = (&stream[position / 8..][..MARGIN], position % 8);
        for (value, &count) in self.values.iter_mut().zip(&self.counts).take(W * TILE / 4) {
            let bytes = *room[at / 8 % REACH..].first_chunk().expect("the margin has room");
            *value = (u64::from_le_bytes(bytes) >> (at % 8)) as u32;
            at += count as usize;
        }
        let units = differences.as_flattened_mut().as_chunks_mut::<4>().0;
        for index in 0..if W == 2 { TILE / 2 } else { TILE } {
            let (class, value) = (u32::from(classes[index]), self.values[index]);
            if W == 2 {
                let (first, second) = (pair(index) & 0xff, pair(index) >> 8);
                let high = join_unit(second, value >> (bits_of(first) % 32));
                units[index] = (join_unit(first, value) | high << 16).to_le_bytes();
            } else if W == 4 {
                units[index] = join_unit(class, value).to_le_bytes();
            } else {
                let (bits, [below, above]) = (bits_of(class), self.values.as_chunks().0[index]);
                let raw = (u64::from(below) | u64::from(above) << 32) & !(u64::MAX << bits);
                let zigzag = u64::from(class - 4 * bits) << bits | raw;
                units.as_flattened_mut().as_chunks_mut().0[index] = zigzag.to_le_bytes();
            }
        }
        position / 8 * 8 + at
    }
}

/// An upper bound on the bytes that a tile's raw bits take.
const REACH: usize = 8 * TILE;
/// The bytes that a stream must have after its last raw bit.
pub(super) const MARGIN: usize = REACH + 8;

#[inline(always)]
fn window_mut(stream: &mut [u8], start: usize) -> &mut [u8; MARGIN] {
    stream[start..].first_chunk_mut().expect("a stream has a margin")
}

#[test]
fn a_unit_has_the_class_of_a_word() {
    let edges = (0..32).flat_map(|bits| (0..8).map(move |top| (top as u64) << bits));
    for zigzag in edges.flat_map(|edge| [edge, edge + 1, edge.wrapping_sub(1)]).map(|it| it as u32)
    {
        let ((class, bits), unit) = (classify(zigzag.into()), classify_unit(zigzag));
        assert_eq!(unit[..2], [class.into(), bits], "{zigzag}");
        assert_eq!(join_unit(unit[0], unit[2]), zigzag);
    }
}
