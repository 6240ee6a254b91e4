//! Records as columns of bytes, and a pool of buffers to hold them.

use std::ops::{Deref, DerefMut, Range};

use super::format::MAX_TABLE;

/// Columns of equal length, one after another.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) width: usize,
    rows: usize,
}

impl<'a> Table<'a> {
    pub(super) fn new(bytes: &'a [u8], width: usize) -> Self {
        Self { bytes, width, rows: bytes.len() / width }
    }

    pub(super) fn rows(self) -> usize {
        self.rows
    }

    pub(super) fn column(self, index: usize) -> &'a [u8] {
        self.columns(index..index + 1).bytes
    }

    pub(super) fn columns(self, range: Range<usize>) -> Self {
        let rows = self.rows();
        Self { bytes: &self.bytes[range.start * rows..range.end * rows], width: range.len(), rows }
    }

    pub(super) fn row(self, index: usize) -> impl DoubleEndedIterator<Item = u8> {
        let rows = self.rows();
        (0..self.width).map(move |column| self.bytes[column * rows + index])
    }

    /// A row of at most 8 bytes as a number.
    pub(super) fn word(self, row: usize, big_endian: bool) -> u64 {
        let append = |word: u64, byte: u8| word << 8 | u64::from(byte);
        if big_endian { self.row(row).fold(0, append) } else { self.row(row).rfold(0, append) }
    }
}

/// A buffer from a [`Pool`]. It starts with stale contents.
pub(super) struct Buffer {
    bytes: Vec<u8>,
    len: usize,
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.len]
    }
}

/// Stacks of buffers, which save allocating and clearing them. Each size has its own, so that no
/// more large buffers exist than are in use at once.
#[derive(Default)]
pub(super) struct Pool([Vec<Vec<u8>>; 3]);

impl Pool {
    fn stack(&mut self, len: usize) -> &mut Vec<Vec<u8>> {
        const SMALL: usize = 32 << 10;
        &mut self.0[usize::from(len > SMALL) + usize::from(len > MAX_TABLE)]
    }

    pub(super) fn take(&mut self, len: usize) -> Buffer {
        let mut bytes = self.stack(len).pop().unwrap_or_default();
        bytes.reserve_exact(len.saturating_sub(bytes.len()));
        bytes.resize(len.max(bytes.len()), 0);
        Buffer { bytes, len }
    }

    /// Frees the buffers that only grids need.
    pub(super) fn free_largest(&mut self) {
        self.stack(usize::MAX).clear();
    }

    #[cfg(test)]
    pub(super) fn capacity(&self) -> usize {
        self.0.iter().flatten().map(Vec::capacity).sum()
    }

    pub(super) fn give(&mut self, buffer: Buffer) {
        self.stack(buffer.len).push(buffer.bytes);
    }
}
