//! The tape as the optimised engines hold it.
//!
//! The circular tape is stored as a flat array with the pointer near its middle, so nearby cells
//! are at fixed offsets and no access needs to wrap. When the pointer leaves the central zone, the
//! array is rotated to centre it again. That takes less time than the thousands of moves that led
//! there.
//!
//! ```text
//! | zeros | margin |      ZONE      | margin | zeros |    temporaries    |
//!         |<------- the 10,000 cells ------->|
//! ```

use std::io;
use std::ops::Range;

use super::host::{Host, zeroed};
use super::tape::{CELLS, Tape, shortest};

/// The farthest from the pointer that compiled code touches a cell.
pub(super) const REACH: i16 = 2000;
/// Where the cells start. The zeros on each side end any scan.
const START: usize = 1 << 14;
const CENTRE: u16 = (START + CELLS / 2) as u16;
/// The safe zone: while the pointer is in it, every cell within `REACH` is inside the array.
pub(super) const ZONE: Range<u16> =
    START as u16 + REACH as u16..(START + CELLS) as u16 - REACH as u16;
/// The offset from the pointer of the first temporary, which is past the cells and their zeros.
pub(super) const TEMPORARIES: i16 = 1 << 14;

/// The sum of any two `u16` is an index, so no access needs a bounds check.
pub(super) const LEN: usize = 1 << 17;

pub(super) struct Memory {
    pub bytes: Box<[u8; LEN]>,
    pub pointer: u16,
    /// The number of the cell at `START`.
    first: usize,
}

impl Memory {
    pub fn new() -> Self {
        Self { bytes: zeroed(), pointer: CENTRE, first: CELLS / 2 }
    }

    pub fn current(&self) -> u8 {
        self.bytes[usize::from(self.pointer)]
    }

    /// Moves the pointer, and rotates the tape if the pointer leaves the zone.
    #[inline]
    pub fn shift(&mut self, distance: i16, host: &mut Host) -> io::Result<()> {
        self.pointer = self.pointer.wrapping_add_signed(distance);
        if ZONE.contains(&self.pointer) { Ok(()) } else { self.recentre(host) }
    }

    /// Rotates the tape until the pointer, which may be past either end, is in the middle.
    ///
    /// A loop that keeps moving one way consumes no fuel, so this is also where its output is
    /// flushed.
    #[cold]
    pub fn recentre(&mut self, host: &mut Host) -> io::Result<()> {
        let distance = shortest(i64::from(self.pointer) - i64::from(CENTRE));
        let turn = isize::from(distance).rem_euclid(CELLS as isize) as usize;
        // The shorter part is held in the spare space past the temporaries.
        let spare = self.bytes.len() - CELLS;
        let (cut, rest) = (START + turn, CELLS - turn);
        if turn <= rest {
            self.bytes.copy_within(START..cut, spare);
            self.bytes.copy_within(cut..cut + rest, START);
            self.bytes.copy_within(spare..spare + turn, START + rest);
        } else {
            self.bytes.copy_within(cut..cut + rest, spare);
            self.bytes.copy_within(START..cut, START + rest);
            self.bytes.copy_within(spare..spare + rest, START);
        }
        (self.pointer, self.first) = (CENTRE, (self.first + turn) % CELLS);
        host.flush_if_due()
    }

    pub fn to_tape(&self) -> Tape {
        let mut cells = self.bytes[START..][..CELLS].to_vec();
        cells.rotate_right(self.first);
        Tape { cells, pointer: (self.first + usize::from(self.pointer) - START) % CELLS }
    }
}
