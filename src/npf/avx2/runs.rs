//! Runs of merged codes, and their way into a bit stream.
//!
//! Vector code merges neighbouring codes for as long as they fit 64 bits, and scalar code appends
//! what is left. Placing the runs with vectors too is slower: the two kinds of work share no units.

use std::arch::x86_64::*;

use crate::bits::{BitWriter, MAX_BITS};
use crate::cpu::vector::cast;

/// The vectors that are appended to one [`Room`].
const ROUND: usize = 64;

/// Four runs in order, each in the low bits of its element. No length is above 64.
#[derive(Clone, Copy)]
pub(super) struct Runs {
    pub(super) bits: __m256i,
    pub(super) lengths: __m256i,
}

impl Runs {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn empty() -> Self {
        Self { bits: _mm256_setzero_si256(), lengths: _mm256_setzero_si256() }
    }

    /// The bits and the length of each run.
    #[inline(always)]
    fn each(&self) -> impl Iterator<Item = (u64, u64)> {
        let [bits, lengths]: [[u64; 4]; 2] = [cast(self.bits), cast(self.lengths)];
        bits.into_iter().zip(lengths)
    }

    /// Merges neighbours among these runs and the `next`. A result of over 64 bits is wrong.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn merged_with(self, next: Self) -> Self {
        let shifts = _mm256_unpackhi_epi64(self.lengths, next.lengths);
        let first = _mm256_sllv_epi64(_mm256_unpacklo_epi64(self.bits, next.bits), shifts);
        let bits = _mm256_or_si256(first, _mm256_unpackhi_epi64(self.bits, next.bits));
        let lengths = _mm256_add_epi64(_mm256_unpacklo_epi64(self.lengths, next.lengths), shifts);
        let in_order = |vector| _mm256_permute4x64_epi64::<0b11_01_10_00>(vector);
        Self { bits: in_order(bits), lengths: in_order(lengths) }
    }
}

/// Whether no element of `lengths` is above `most`.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn fit(lengths: __m256i, most: u32) -> bool {
    _mm256_movemask_epi8(_mm256_cmpgt_epi64(lengths, _mm256_set1_epi64x(most.into()))) == 0
}

/// Writes `runs`, after merging neighbours as often as they fit and `spare` has room for.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn merge_and_append<'a>(
    mut runs: &'a [Runs],
    mut spare: &'a mut [Runs],
    writer: &mut BitWriter,
) {
    while let Some(merged) = spare.split_off_mut(..runs.len() / 2).filter(|room| !room.is_empty()) {
        let mut longest = _mm256_setzero_si256();
        for (merged, [first, second]) in merged.iter_mut().zip(runs.as_chunks().0) {
            *merged = first.merged_with(*second);
            longest = _mm256_max_epu32(longest, merged.lengths);
        }
        if !fit(longest, MAX_BITS) {
            break;
        }
        runs = merged;
    }
    append(runs, writer, Appender::push_short);
}

/// Writes `runs`, a round at a time, by one of [`Appender`]'s methods.
#[inline(always)]
pub(super) fn append(
    runs: &[Runs],
    writer: &mut BitWriter,
    push: impl Fn(&mut Appender, &mut Room, &Runs),
) {
    // Loading the elements from memory is quicker than extracting them from registers.
    for round in std::hint::black_box(runs).chunks(ROUND) {
        let (mut appender, room) = Appender::borrow(writer);
        round.iter().for_each(|runs| push(&mut appender, room, runs));
        appender.give_back(writer);
    }
}

/// Room for a round's bytes, whose length spares the stores their bounds checks.
pub(super) type Room = [u8; ROOM + 8];
const ROOM: usize = 2 * 32 * ROUND;

/// A bit writer's state, for at most [`ROUND`] pushes.
pub(super) struct Appender {
    /// Its low bits are the last that were written.
    recent: u64,
    /// In bits from the start of the room.
    position: u64,
}

impl Appender {
    #[inline(always)]
    fn borrow(writer: &mut BitWriter) -> (Self, &mut Room) {
        let (room, recent, pending) = writer.lend(size_of::<Room>());
        (Self { recent, position: pending.into() }, room.first_chunk_mut().expect("it was lent"))
    }

    #[inline(always)]
    fn give_back(self, writer: &mut BitWriter) {
        writer.resume(self.position as usize / 8, self.recent, self.position as u32 % 8);
    }

    /// Writes runs of at most [`MAX_BITS`].
    #[inline(always)]
    pub(super) fn push_short(&mut self, room: &mut Room, runs: &Runs) {
        for (bits, length) in runs.each() {
            let start = self.position;
            self.recent = self.recent << length | bits;
            self.position += length;
            store(
                room,
                start,
                self.recent.wrapping_shl((start & !7).wrapping_sub(self.position) as u32),
            );
        }
    }

    /// Writes any runs. Bits that do not fit a store are in an unfinished byte, which the next writes.
    #[inline(always)]
    pub(super) fn push(&mut self, room: &mut Room, runs: &Runs) {
        for (bits, length) in runs.each() {
            let pending = self.position % 8;
            let word = self.recent << 1 << (63 - pending) | bits << (64 - length) >> pending;
            store(room, self.position, word);
            self.recent = self.recent << 1 << (length - 1) | bits;
            self.position += length;
        }
    }
}

#[inline(always)]
fn store(room: &mut Room, position: u64, word: u64) {
    room[position as usize / 8 % ROOM..][..8].copy_from_slice(&word.to_be_bytes());
}
