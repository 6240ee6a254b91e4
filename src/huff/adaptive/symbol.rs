//! The two widths of symbol, and how a tree of each is stored.

use std::fmt::{Debug, LowerHex};
use std::ops::{Index, IndexMut};

/// 257 leaves make 513 nodes. A power of two lets a mask stand in for a bounds check.
pub(super) const RANKS: usize = 1024;

/// What a leaf stands for: a byte, or a pair of bytes.
pub(super) trait Symbol: Copy + Debug + Eq + LowerHex + Into<usize> {
    const BITS: u32;
    /// What a message calls it.
    const NAME: &str;

    type Table<T: Copy>: Table<T>;

    fn from_bits(bits: u64) -> Self;
}

impl Symbol for u8 {
    const BITS: u32 = 8;
    const NAME: &str = "byte";

    type Table<T: Copy> = Fixed<T>;

    fn from_bits(bits: u64) -> Self {
        bits as Self
    }
}

impl Symbol for u16 {
    const BITS: u32 = 16;
    const NAME: &str = "pair";

    /// The arrays grow with the tree, so that a short input needs little memory.
    type Table<T: Copy> = Vec<T>;

    fn from_bits(bits: u64) -> Self {
        bits as Self
    }
}

/// One of a tree's arrays.
pub(super) trait Table<T>: Clone + IndexMut<usize, Output = T> {
    /// At least `len` entries, all `blank`.
    fn filled(len: usize, blank: T) -> Self;

    /// Adds blanks until there are at least `len` entries.
    fn reach(&mut self, len: usize, blank: T);
}

impl<T: Copy> Table<T> for Vec<T> {
    fn filled(len: usize, blank: T) -> Self {
        vec![blank; len]
    }

    fn reach(&mut self, len: usize, blank: T) {
        if len > self.capacity() {
            // Doubling would make the largest tree's arrays big enough for huge pages, and waste
            // memory.
            self.reserve_exact(len + len / 2 - self.len());
        }
        self.resize(len.max(self.len()), blank);
    }
}

/// Room for any tree of bytes, reached with no pointer and no bounds check.
#[derive(Clone)]
pub(super) struct Fixed<T>([T; RANKS]);

impl<T: Copy> Table<T> for Fixed<T> {
    fn filled(_: usize, blank: T) -> Self {
        Self([blank; RANKS])
    }

    fn reach(&mut self, _: usize, _: T) {}
}

impl<T> Index<usize> for Fixed<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        &self.0[index % RANKS]
    }
}

impl<T> IndexMut<usize> for Fixed<T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.0[index % RANKS]
    }
}
