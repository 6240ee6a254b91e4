//! Appends runs of merged codes to a bit stream.
//!
//! Vector code merges neighbouring codes for as long as they fit 64 bits, and scalar code appends
//! the results. Appending with AVX2 too is slower, because scalar and vector work use different
//! execution units and so overlap.

use crate::bits::BitWriter;
use crate::cpu::vector::{Pod, cast};

/// How many [`Runs`] are appended to one [`Room`].
const ROUND: usize = 64;

/// Four runs in order, each in the low bits of a 64-bit element. No length is above 64.
#[derive(Clone, Copy)]
pub(in crate::npf) struct Runs<V> {
    pub(in crate::npf) bits: V,
    pub(in crate::npf) lengths: V,
}

impl<V: Pod> Runs<V> {
    /// The bits and the length of each run.
    #[inline(always)]
    fn each(&self) -> impl Iterator<Item = (u64, u64)> {
        let [bits, lengths]: [[u64; 4]; 2] = [cast(self.bits), cast(self.lengths)];
        bits.into_iter().zip(lengths)
    }
}

/// Writes `runs`, a round at a time, by one of [`Appender`]'s methods.
#[inline(always)]
pub(in crate::npf) fn append<V: Pod>(
    runs: &[Runs<V>],
    writer: &mut BitWriter,
    push: impl Fn(&mut Appender, &mut Room, &Runs<V>),
) {
    // Loading the elements from memory is quicker than extracting them from registers.
    for round in std::hint::black_box(runs).chunks(ROUND) {
        let (mut appender, room) = Appender::borrow(writer);
        round.iter().for_each(|runs| push(&mut appender, room, runs));
        appender.give_back(writer);
    }
}

/// A buffer for one round's bytes. Its fixed length lets the stores go without bounds checks.
pub(in crate::npf) type Room = [u8; ROOM + 8];
const ROOM: usize = 2 * 32 * ROUND;

/// A bit writer's state, for at most [`ROUND`] pushes.
pub(in crate::npf) struct Appender {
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

    /// Writes runs of at most [`MAX_BITS`](crate::bits::MAX_BITS).
    #[inline(always)]
    pub(in crate::npf) fn push_short<V: Pod>(&mut self, room: &mut Room, runs: &Runs<V>) {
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
    pub(in crate::npf) fn push<V: Pod>(&mut self, room: &mut Room, runs: &Runs<V>) {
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
