//! A hash index of evenly spaced anchors in the base, which locates parts of the input there.
//!
//! Fine-tuning a model changes nearly every weight, but few signs. So one kind of key is the top
//! bits of 32 bytes that are 8 apart, which are sign bits for any word size. The other kind is a
//! rolling hash of whole bytes, for data that is equal and has no signs. A key is only a hint,
//! which `align` checks.
//!
//! The files lie one after another at *addresses*, and each starts at an anchor.

use std::io;

use super::files::{Reader, View, needs_base};

const SIGNS: usize = 32;
const SIGN_STRIDE: usize = 8;
/// The length of an anchor, which is the most bytes that a key covers.
pub(super) const SPAN: usize = SIGNS * SIGN_STRIDE;
/// How many of the eight phases in a stride are indexed. They are those whose bytes look most like
/// the top bytes of floats.
const PHASES: usize = 2;
const HASHED: usize = 32;

/// Anchors are at least this far apart, and a base of up to 256 MiB has at most about this many.
const MIN_STRIDE: u64 = 256;
const USUAL_ANCHORS: u64 = 1 << 14;
/// This keeps the table within 8 MiB.
const MAX_ANCHORS: u64 = 1 << 18;
/// The limit of linear probing. A key that fills more slots is too common to be useful.
const PROBES: usize = 4;

/// A file that was left out, because it could not be read.
pub(crate) struct Unreadable {
    pub(crate) file: usize,
    pub(crate) kind: io::ErrorKind,
    pub(crate) reason: String,
    /// Whether it is a framed stream that needs a base of its own.
    pub(crate) needs_base: bool,
}

pub(crate) struct Index {
    pub(crate) unreadable: Vec<Unreadable>,
    /// The address of each view that is indexed, in order, and its place among all views.
    starts: Vec<(u64, usize)>,
    pub(super) stride: u64,
    /// Each slot has a key, and then 1 + 8 × the anchor's number + the distance from the key's end
    /// to the anchor's end. The second is 0 in an empty slot.
    slots: Vec<[u32; 2]>,
    shift: u32,
}

impl Index {
    pub(super) fn of(views: &[View], is_wanted: impl Fn(&View) -> bool) -> Self {
        let wanted = || views.iter().enumerate().filter(|(_, view)| is_wanted(view));
        let total = wanted().fold(0, |total: u64, (_, view)| total.saturating_add(view.len));
        let stride =
            (total / USUAL_ANCHORS).clamp(MIN_STRIDE, 16 << 10).max(total.div_ceil(MAX_ANCHORS));
        let anchors =
            |view: &View| view.len.checked_sub(SPAN as u64).map_or(0, |last| last / stride + 1);
        let count: u64 = wanted().map(|(_, view)| anchors(view)).sum();
        let size = (4 * count.min(MAX_ANCHORS) as usize).next_power_of_two().max(2);
        let (slots, shift) = (vec![[0; 2]; size + PROBES], 32 - size.ilog2());
        let mut index = Self { unreadable: Vec::new(), starts: Vec::new(), stride, slots, shift };

        let (mut reader, mut bytes, mut first) = (Reader::default(), [0; SPAN], 0);
        for (place, view) in wanted() {
            let read = (0..anchors(view)).try_for_each(|anchor| {
                reader.fill(view, &mut bytes, anchor * stride)?;
                index.add_anchor((first + anchor) as u32, &bytes);
                Ok(())
            });
            match read {
                Ok(()) => index.starts.push((first * stride, place)),
                Err(error) => index.unreadable.push(Unreadable::of(view, &error)),
            }
            first += view.len.div_ceil(stride);
        }
        index
    }

    /// The place of the last view that starts at or before `address`, and the offset from its start.
    pub(super) fn locate(&self, address: u64) -> Option<(usize, u64)> {
        let after = self.starts.partition_point(|&(start, _)| start <= address);
        self.starts[..after].last().map(|&(start, view)| (view, address - start))
    }

    fn add_anchor(&mut self, anchor: u32, bytes: &[u8; SPAN]) {
        let mut phases: [_; SIGN_STRIDE] = std::array::from_fn(|phase| {
            let column = || bytes[phase..].iter().step_by(SIGN_STRIDE);
            let key = column().fold(0, |key, &byte| push_sign(key, byte));
            let exponents = column().fold(0u128, |seen, &byte| seen | 1 << (byte % 128));
            (!is_distinctive(key), exponents.count_ones(), phase, key)
        });
        phases.sort_unstable();
        for &(_, _, phase, key) in phases.iter().take(PHASES).filter(|it| !it.0) {
            self.insert(key, anchor, SIGN_STRIDE - 1 - phase);
        }
        let hashed = &bytes[SPAN - HASHED..];
        if hashed[SIGN_STRIDE..] != hashed[..HASHED - SIGN_STRIDE] {
            self.insert(hashed.iter().fold(0, |hash, &byte| push_byte(hash, byte)), anchor, 0);
        }
    }

    fn insert(&mut self, key: u32, anchor: u32, back: usize) {
        let first = self.slot(key);
        if let Some(slot) = self.slots[first..first + PROBES].iter_mut().find(|slot| slot[1] == 0) {
            *slot = [key, 1 + 8 * anchor + back as u32];
        }
    }

    #[inline(always)]
    fn slot(&self, key: u32) -> usize {
        (key.wrapping_mul(0x9e37_79b9) >> self.shift) as usize
    }

    /// For each key in `data` that is in the index, calls `is_done` with where it ends in `data`
    /// and its address. Stops when that returns true.
    pub(super) fn scan(&self, data: &[u8], mut is_done: impl FnMut(usize, u64) -> bool) {
        let (mut signs, mut hash) = ([0; SIGN_STRIDE], 0);
        for (at, &byte) in data.iter().enumerate() {
            let sign_key = push_sign(signs[at % SIGN_STRIDE], byte);
            (signs[at % SIGN_STRIDE], hash) = (sign_key, push_byte(hash, byte));
            for key in [sign_key, hash] {
                let slots = &self.slots[self.slot(key)..][..PROBES];
                if slots.iter().fold(false, |any, slot| any | (slot[0] == key)) && key != 0 {
                    let mut found = slots
                        .iter()
                        .filter(|slot| slot[0] == key)
                        .map(|slot| u64::from(slot[1] - 1));
                    if found.any(|entry| {
                        is_done(at + 1, entry / 8 * self.stride + SPAN as u64 - entry % 8)
                    }) {
                        return;
                    }
                }
            }
        }
    }
}

impl Unreadable {
    fn of(view: &View, error: &io::Error) -> Self {
        let needs_base = needs_base(error);
        Self { file: view.file, kind: error.kind(), reason: error.to_string(), needs_base }
    }
}

#[inline(always)]
fn push_sign(key: u32, byte: u8) -> u32 {
    key << 1 | u32::from(byte >> 7)
}

/// Updates the rolling hash. A byte is shifted out of it 32 bytes later.
#[inline(always)]
fn push_byte(hash: u32, byte: u8) -> u32 {
    (hash << 1).wrapping_add((u32::from(byte) + 1).wrapping_mul(0x6b43_a9b5).rotate_left(13))
}

/// Whether the signs vary enough to tell one place from another.
fn is_distinctive(key: u32) -> bool {
    (6..=26).contains(&(key ^ key.rotate_left(1)).count_ones())
}
