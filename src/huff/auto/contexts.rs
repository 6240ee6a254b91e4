//! Sorts classes into a plane for each of eight contexts, and merges them again. Grids and
//! references to a base share it.
//!
//! Classes go a tile at a time, through a window for each plane. The offsets in the eight windows
//! are the bytes of one register, so no class waits for a counter in memory. A context is given as
//! its *shift* in that register, which is eight times its number.

use super::format::read_within;
use super::residuals::TILE;
use super::table::{Buffer, Pool};
use super::table_reader::TableReader;
use super::table_writer::TableWriter;
use crate::bits::BitWriter;
use crate::huff::payload::{Fields, PayloadError, write_varint};

pub(super) const CONTEXTS: usize = 8;
/// Any byte is a valid offset in a window.
const WINDOW: usize = 256;
const MISCOUNTED: PayloadError = PayloadError::Range("a context's count");

#[inline(always)]
fn next_slot(offsets: &mut u64, shift: u8) -> usize {
    let slot = usize::from(shift & 56) * (WINDOW / 8)
        + usize::from(offsets.wrapping_shr(shift.into()) as u8);
    *offsets += 1u64.wrapping_shl(shift.into());
    slot
}

pub(super) struct Sorter {
    /// Each plane has an eighth of this.
    planes: Buffer,
    lens: [usize; CONTEXTS],
    windows: [u8; CONTEXTS * WINDOW],
}

impl Sorter {
    /// Makes room for `count` classes.
    pub(super) fn new(count: usize, pool: &mut Pool) -> Self {
        Self { planes: pool.take(CONTEXTS * (count + WINDOW + 64)), lens: [0; _], windows: [0; _] }
    }

    /// Adds at most a tile of `classes`.
    #[inline(always)]
    pub(super) fn add(&mut self, classes: &[u8], shifts: &[u8; TILE]) {
        let (mut offsets, stride) = (0, self.planes.len() / CONTEXTS);
        for (&class, &shift) in classes.iter().zip(shifts) {
            self.windows[next_slot(&mut offsets, shift)] = class;
        }
        for (context, count) in offsets.to_le_bytes().into_iter().enumerate() {
            self.planes[context * stride + self.lens[context]..][..TILE]
                .copy_from_slice(&self.windows[context * WINDOW..][..TILE]);
            self.lens[context] += usize::from(count);
        }
    }

    /// Writes the first `count` planes, each with its length.
    pub(super) fn write(self, count: usize, tables: &mut TableWriter, payload: &mut BitWriter) {
        tables.start_segment();
        for (plane, len) in
            self.planes.chunks(self.planes.len() / CONTEXTS).zip(self.lens).take(count)
        {
            write_varint(len as u64, payload);
            tables.write_column(&plane[..len], payload);
        }
        tables.pool.give(self.planes);
    }
}

pub(super) struct Merger {
    /// The planes, one after another.
    planes: Buffer,
    next: [usize; CONTEXTS],
    ends: [usize; CONTEXTS],
    windows: [u8; CONTEXTS * WINDOW],
}

/// The classes of one tile, to be taken in turn.
pub(super) struct Tile<'a> {
    windows: &'a [u8; CONTEXTS * WINDOW],
    offsets: u64,
}

impl Tile<'_> {
    #[inline(always)]
    pub(super) fn take(&mut self, shift: u8) -> u8 {
        self.windows[next_slot(&mut self.offsets, shift)]
    }
}

impl Merger {
    /// Reads the first `count` planes, which may hold `most` classes in all.
    pub(super) fn read(
        fields: &mut Fields<'_>,
        count: usize,
        most: usize,
        tables: &mut TableReader,
    ) -> Result<Self, PayloadError> {
        let (mut planes, mut next, mut ends, mut edge) =
            (tables.pool.take(most + TILE), [0; _], [0; _], 0);
        tables.start_segment();
        for context in 0..count {
            let len = read_within(fields, 0..=most - edge, "a context's count")?;
            tables.read(fields, 1, &mut planes[edge..edge + len])?;
            (next[context], ends[context], edge) = (edge, edge + len, edge + len);
        }
        Ok(Self { planes, next, ends, windows: [0; _] })
    }

    /// Lets `take` have at most a tile of classes. It fails if that took more than a plane has, so
    /// once `most` were taken, all planes are used up.
    #[inline(always)]
    pub(super) fn tile(&mut self, take: impl FnOnce(&mut Tile<'_>)) -> Result<(), PayloadError> {
        for (window, &next) in self.windows.chunks_mut(WINDOW).zip(&self.next) {
            window[..TILE].copy_from_slice(&self.planes[next..][..TILE]);
        }
        let mut tile = Tile { windows: &self.windows, offsets: 0 };
        take(&mut tile);
        let mut is_over = false;
        for ((next, count), end) in
            self.next.iter_mut().zip(tile.offsets.to_le_bytes()).zip(self.ends)
        {
            *next += usize::from(count);
            is_over |= *next > end;
        }
        if is_over { Err(MISCOUNTED) } else { Ok(()) }
    }

    /// Fills at most a tile of `classes`, whose contexts are known.
    #[inline(always)]
    pub(super) fn fill(
        &mut self,
        shifts: &[u8; TILE],
        classes: &mut [u8],
    ) -> Result<(), PayloadError> {
        self.tile(
            #[inline(always)]
            |tile| {
                for (class, &shift) in classes.iter_mut().zip(shifts) {
                    *class = tile.take(shift);
                }
            },
        )
    }

    pub(super) fn give_back(self, pool: &mut Pool) {
        pool.give(self.planes);
    }
}
