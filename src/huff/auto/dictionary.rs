//! Turns words of few distinct values into their ranks among those values.
//!
//! Heights converted from feet, or floats unpacked from 16 bits, look like noise in their low bytes.
//! Their ranks are small integers that vary as smoothly as the values do.

use std::cmp::Reverse;

use super::format::read_within;
use super::number::{Kind, Number, with_number};
use super::words::{get, put, unsigned};
use crate::bits::BitWriter;
use crate::huff::payload::{Fields, PayloadError, write_varint};

const MAX_VALUES: usize = 1 << 16;

pub(super) struct Dictionary {
    pub(super) number: Number,
    /// Whether the values are each word's difference from the one before.
    pub(super) has_differences: bool,
    /// They are words like those of the data.
    pub(super) values: Vec<u8>,
    /// For each word of the data, a little-endian rank of [`rank_width`] bytes.
    pub(super) ranks: Vec<u8>,
}

pub(super) fn rank_width(values: usize) -> usize {
    if values > 256 { 2 } else { 1 }
}

impl Dictionary {
    pub(super) fn len(&self) -> usize {
        self.values.len() / self.number.width
    }

    /// Ranks the words in their order, and the `hole` last. Returns `None` if they are too many.
    pub(super) fn of_values(data: &[u8], number: Number, hole: Option<u64>) -> Option<Self> {
        Self::new(data, number, false, |seen| by_value(seen, number, hole))
    }

    /// Ranks the differences of the words, the commonest first.
    pub(super) fn of_differences(data: &[u8], number: Number) -> Option<Self> {
        Self::new(data, number, true, |seen| {
            let mut order = Vec::from_iter(0..seen.len());
            order.sort_by_key(|&place| Reverse(seen[place].1));
            order
        })
    }

    /// `sort` gets each value with its count, and returns their places in the order of their ranks.
    fn new(
        data: &[u8],
        number: Number,
        has_differences: bool,
        sort: impl FnOnce(&[(u64, u32)]) -> Vec<usize>,
    ) -> Option<Self> {
        let mut ranks = vec![0; 2 * (data.len() / number.width)];
        let seen = with_number!(number, list(data, has_differences, ranks.as_chunks_mut().0))?;
        let (mut rank_of, mut values) = (vec![0; seen.len()], Vec::new());
        for (place, rank) in sort(&seen).into_iter().zip(0..=u16::MAX) {
            rank_of[place] = rank;
            with_number!(number, append(seen[place].0, &mut values));
        }
        let rank = |&place: &[u8; 2]| rank_of[usize::from(u16::from_le_bytes(place))];
        if rank_width(seen.len()) == 1 {
            ranks = ranks.as_chunks().0.iter().map(|place| rank(place) as u8).collect();
        } else {
            ranks.as_chunks_mut().0.iter_mut().for_each(|place| *place = rank(place).to_le_bytes());
        }
        Some(Self { number, has_differences, values, ranks })
    }

    /// Writes what follows the segment's length, before its two sequences.
    pub(super) fn write_parameters(&self, payload: &mut BitWriter) {
        let number = Number { kind: Kind::Unsigned, ..self.number };
        payload.extend(&[number.to_byte(), self.has_differences.into()]);
        write_varint(self.len() as u64, payload);
    }

    /// The inverse of [`write_parameters`](Self::write_parameters), for a segment of `len` bytes.
    /// The values are zeros, and there are no ranks.
    pub(super) fn read_parameters(
        fields: &mut Fields<'_>,
        len: usize,
    ) -> Result<Self, PayloadError> {
        let (number, order) = (fields.byte()?, fields.byte()?);
        let number = Number::from_byte(number).ok_or(PayloadError::Unknown("a number", number))?;
        if order > 1 {
            return Err(PayloadError::Unknown("a dictionary", order));
        }
        if number.width == 1 || number.kind != Kind::Unsigned || !len.is_multiple_of(number.width) {
            return Err(PayloadError::Range("a word's size"));
        }
        let count =
            read_within(fields, 1..=MAX_VALUES.min(len / number.width), "the number of values")?;
        Ok(Self {
            number,
            has_differences: order == 1,
            values: vec![0; count * number.width],
            ranks: Vec::new(),
        })
    }

    /// Turns the ranks at the start of `data` into all of its words.
    pub(super) fn restore(&self, data: &mut [u8]) -> Result<(), PayloadError> {
        with_number!(self.number, restore(self, data)).ok_or(PayloadError::Range("a rank"))
    }
}

/// A rare value among common ones is mostly part of a header, and would stretch the ranks. So those
/// come after the others.
fn by_value(seen: &[(u64, u32)], number: Number, hole: Option<u64>) -> Vec<usize> {
    const NEARBY: usize = 24;
    let mut order = Vec::from_iter(
        seen.iter().enumerate().map(|(place, &(word, _))| (number.key(word), place)),
    );
    order.sort_unstable();
    let has_common = |part: &[(u64, usize)]| part.iter().any(|&(_, place)| seen[place].1 >= 48);
    let mut groups = [Vec::new(), Vec::new(), Vec::new()];
    for (at, &(_, place)) in order.iter().enumerate() {
        let (before, after) =
            (&order[at.saturating_sub(NEARBY)..at], &order[at..order.len().min(at + NEARBY)]);
        let is_stray = seen[place].1 <= 2 && has_common(before) && has_common(after);
        groups[if Some(seen[place].0) == hole { 2 } else { is_stray.into() }].push(place);
    }
    groups.concat()
}

fn append<const W: usize, const BIG_ENDIAN: bool>(word: u64, bytes: &mut Vec<u8>) {
    bytes.extend(put::<W, BIG_ENDIAN>(word));
}

/// Lists the distinct words as they come, each with its count, and notes each word's place there.
fn list<const W: usize, const BIG_ENDIAN: bool>(
    data: &[u8],
    has_differences: bool,
    places: &mut [[u8; 2]],
) -> Option<Vec<(u64, u32)>> {
    let slot_bits = if W <= 2 { 16 } else { (4 * places.len().clamp(1, MAX_VALUES)).ilog2() };
    let (mut slots, mut seen) = (vec![u32::MAX; 1 << slot_bits], Vec::<(u64, u32)>::new());
    // Values that crowd the table must not make the time quadratic.
    let (mut probes_left, mut last) = (2 * places.len() + 1000, 0);
    for (&word, place) in data.as_chunks().0.iter().zip(places) {
        let own = get::<W, BIG_ENDIAN>(word);
        let word = unsigned(own.wrapping_sub(last), W);
        last = if has_differences { own } else { 0 };
        let mut slot = if W <= 2 {
            word
        } else {
            (word ^ word >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - slot_bits)
        } as usize;
        loop {
            let is_full = seen.len() == MAX_VALUES;
            match seen.get_mut(slots[slot] as usize) {
                Some((known, count)) if *known == word => break *count += 1,
                Some(_) => {
                    (slot, probes_left) =
                        ((slot + 1) & (slots.len() - 1), probes_left.checked_sub(1)?)
                }
                None if is_full => return None,
                None => {
                    slots[slot] = seen.len() as u32;
                    seen.push((word, 0));
                }
            }
        }
        *place = (slots[slot] as u16).to_le_bytes();
    }
    Some(seen)
}

fn restore<const W: usize, const BIG_ENDIAN: bool>(
    dictionary: &Dictionary,
    data: &mut [u8],
) -> Option<()> {
    match rank_width(dictionary.len()) {
        1 => expand::<W, 1>(&dictionary.values, data)?,
        _ => expand::<W, 2>(&dictionary.values, data)?,
    }
    if dictionary.has_differences {
        let mut sum = 0u64;
        for word in data.as_chunks_mut().0 {
            sum = sum.wrapping_add(get::<W, BIG_ENDIAN>(*word));
            *word = put::<W, BIG_ENDIAN>(sum);
        }
    }
    Some(())
}

/// It goes backwards, so that no rank is overwritten before it is read.
fn expand<const W: usize, const RANK: usize>(values: &[u8], data: &mut [u8]) -> Option<()> {
    const BATCH: usize = 1024;
    let (values, count, mut ranks) =
        (values.as_chunks::<W>().0, data.len() / W, [[0; RANK]; BATCH]);
    for first in (0..count).step_by(BATCH).rev() {
        let ranks = &mut ranks[..BATCH.min(count - first)];
        ranks.copy_from_slice(&data.as_chunks().0[first..count.min(first + BATCH)]);
        for (word, &rank) in data.as_chunks_mut().0[first..].iter_mut().zip(&*ranks) {
            *word = *values.get(get::<RANK, false>(rank) as usize)?;
        }
    }
    Some(())
}
