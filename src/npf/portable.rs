//! The kernel for any processor: as many chunks at a time as fit in a 64-bit word.
//!
//! Its loops are always inlined, so that the AVX2 kernel gets copies built with BMI2 and LZCNT.

use std::mem;

use super::coder::{Alphabet, Kernel, Parts};
use super::width::Width;
use super::width::{length_code, payload_code, read_lengths, specialise, value_of};
use crate::bits::{BitReader, MAX_BITS};
use crate::cpu::cold_path;

pub(super) struct Portable {
    pub(super) alphabet: Alphabet,
    /// The lengths that end in a byte of DI, the first one lowest. The index is `256 * zeros +
    /// byte`.
    pub(super) packed_lengths: Vec<u64>,
    /// How many lengths end in that byte.
    counts: Vec<u8>,
    /// How many zeros that byte leaves unused.
    left: Vec<u8>,
}

impl Portable {
    pub(super) fn new(alphabet: Alphabet) -> Self {
        let d = alphabet.width.bits();
        let cells = (0..256 * (d - 1)).map(|index| {
            let (mut packed_lengths, mut count) = (0, 0);
            let left = read_lengths(d, (index / 256) as u8, index as u8, |length| {
                packed_lengths |= u64::from(length) << (8 * count);
                count += 1;
            });
            (packed_lengths, count, left)
        });
        let (packed_lengths, counts, left) = cells.collect();
        Self { alphabet, packed_lengths, counts, left }
    }

    #[inline(always)]
    pub(super) fn split_inline(&self, data: &[u8], count: usize, parts: &mut Parts) {
        specialise!(self.alphabet.width, D => match self.alphabet.forward() {
            None => split::<D>(data, count, parts, |chunk| chunk),
            Some(table) => split::<D>(data, count, parts, through::<D>(table)),
        });
    }

    #[inline(always)]
    pub(super) fn join_inline(
        &self,
        lengths: &[u8],
        pl: BitReader,
        data: &mut [u8],
    ) -> Option<u64> {
        specialise!(self.alphabet.width, D => match self.alphabet.inverse() {
            None => join::<D>(lengths, pl, data, |value| value),
            Some(table) => join::<D>(lengths, pl, data, through::<D>(table)),
        })
    }
}

impl Kernel for Portable {
    fn split(&self, data: &[u8], count: usize, parts: &mut Parts) {
        self.split_inline(data, count, parts);
    }

    fn lengths(&self, di: &[u8], zeros: &mut u8, lengths: &mut [u8]) -> usize {
        let (mut count, mut row) = (0, usize::from(*zeros));
        for &byte in di {
            let index = 256 * row + usize::from(byte);
            lengths[count..count + 8].copy_from_slice(&self.packed_lengths[index].to_le_bytes());
            count += usize::from(self.counts[index]);
            // A one bit ends a length whatever came before, so the next lookup need not wait.
            row = self.left[usize::from(byte)].into();
            if byte == 0 {
                cold_path();
                row = self.left[index].into();
            }
        }
        *zeros = row as u8;
        count
    }

    fn join(&self, lengths: &[u8], pl: &[u8], start: u64, data: &mut [u8]) -> Option<u64> {
        self.join_inline(lengths, BitReader::at(pl, start), data)
    }
}

/// A lookup that needs no bounds check.
#[inline(always)]
fn through<const D: u32>(table: &[u32]) -> impl Fn(u32) -> u32 {
    let table = &table[..1 << D];
    move |value| table[value as usize & ((1 << D) - 1)]
}

/// How many chunks make a group, and how many bytes that is.
#[inline(always)]
const fn group(d: u32) -> (usize, usize) {
    ((MAX_BITS / d) as usize, (MAX_BITS / d * d / 8) as usize)
}

/// Where chunk `index` lies in a group's word, which is little-endian only at D=16.
#[inline(always)]
const fn shift(d: u32, index: usize) -> u32 {
    if d == 16 { d * index as u32 } else { 64 - d * (index as u32 + 1) }
}

#[inline(always)]
fn split<const D: u32>(data: &[u8], count: usize, parts: &mut Parts, permute: impl Fn(u32) -> u32) {
    let (chunks, bytes) = group(D);
    let mut local = mem::take(parts);
    let (mut rest, mut left) = (data, count);
    while let Some(&word) = rest.first_chunk().filter(|_| left >= chunks) {
        split_group::<D>(word, chunks, &mut local, &permute);
        (rest, left) = (&rest[bytes..], left - chunks);
    }
    while left > 0 {
        let (mut word, taken) = ([0; 8], bytes.min(rest.len()));
        word[..taken].copy_from_slice(&rest[..taken]);
        split_group::<D>(word, left.min(chunks), &mut local, &permute);
        (rest, left) = (&rest[taken..], left.saturating_sub(chunks));
    }
    *parts = local;
}

#[inline(always)]
fn split_group<const D: u32>(
    bytes: [u8; 8],
    count: usize,
    parts: &mut Parts,
    permute: &impl Fn(u32) -> u32,
) {
    let length_codes = &const {
        let (mut codes, mut length) = ([(0, 0); 32], 1);
        while length <= D {
            codes[length as usize] = length_code(D, length);
            length += 1;
        }
        codes
    };
    let word = if D == 16 { u64::from_le_bytes(bytes) } else { u64::from_be_bytes(bytes) };
    for index in 0..count {
        let chunk = (word >> shift(D, index)) as u32 & ((1 << D) - 1);
        let (bits, length) = payload_code(permute(chunk) & ((1 << D) - 1));
        parts.pl.put(bits.into(), length);
        let (bits, length) = length_codes[length as usize];
        parts.di.put(bits.into(), length);
    }
    parts.pl.spill();
    parts.di.spill();
}

#[inline(always)]
fn join<const D: u32>(
    lengths: &[u8],
    mut pl: BitReader,
    data: &mut [u8],
    restore: impl Fn(u32) -> u32,
) -> Option<u64> {
    let (chunks, bytes) = group(D);
    let (whole, rest) = data.split_at_mut(lengths.len() / chunks * bytes);
    let (groups, mut seen) = (lengths.chunks_exact(chunks), 0);
    let last = groups.remainder();
    for (lengths, data) in groups.zip(whole.chunks_exact_mut(bytes)) {
        data.copy_from_slice(&join_group::<D>(lengths, &mut pl, &mut seen, &restore)[..bytes]);
    }
    rest.copy_from_slice(&join_group::<D>(last, &mut pl, &mut seen, &restore)[..rest.len()]);
    (seen >> D == 0).then(|| pl.position())
}

/// Adds the bits of each value to `seen`, where a bad code shows above the low D.
#[inline(always)]
fn join_group<const D: u32>(
    lengths: &[u8],
    pl: &mut BitReader,
    seen: &mut u32,
    restore: &impl Fn(u32) -> u32,
) -> [u8; 8] {
    pl.refill();
    let mut word = 0;
    for (index, &length) in lengths.iter().enumerate() {
        let value = value_of((pl.peek(length.into()) as u32, length.into()));
        pl.consume(length.into());
        *seen |= value;
        word |= u64::from(restore(value)) << shift(D, index);
    }
    if D == 16 { word.to_le_bytes() } else { word.to_be_bytes() }
}
