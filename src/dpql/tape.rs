//! The state that a program leaves.

/// How many cells the ring has.
pub(super) const CELLS: usize = 10_000;

/// The cells and the pointer, as a program left them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tape {
    pub(super) cells: Vec<u8>,
    pub(super) pointer: usize,
}

impl Tape {
    /// All 10,000 cells, from the one where the pointer started.
    pub fn cells(&self) -> &[u8] {
        &self.cells
    }

    /// The index of the current cell.
    pub fn pointer(&self) -> usize {
        self.pointer
    }
}

/// The shortest move that ends where `distance` does.
pub(super) fn shortest(distance: i64) -> i16 {
    const RING: i64 = CELLS as i64;
    ((distance + RING / 2).rem_euclid(RING) - RING / 2) as i16
}
