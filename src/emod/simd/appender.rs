//! Appends to a `Vec` with whole SIMD stores.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

/// Fills the spare capacity of a `Vec` with fixed-size stores, and keeps only a prefix of each.
pub(crate) struct Appender<'a, T> {
    items: &'a mut Vec<T>,
    start: *mut MaybeUninit<T>,
    room: usize,
    kept: usize,
}

impl<'a, T: Copy> Appender<'a, T> {
    /// Reserves `room` items. Every store must fit in them, including the part that is not kept.
    #[inline(always)]
    pub(crate) fn new(items: &'a mut Vec<T>, room: usize) -> Self {
        items.reserve(room);
        Self { start: items.spare_capacity_mut().as_mut_ptr(), items, room, kept: 0 }
    }

    /// Appends the first `keep` of `items`.
    #[inline(always)]
    pub(crate) fn put<const N: usize>(&mut self, items: [T; N], keep: usize) {
        assert!(keep <= N && self.kept + N <= self.room);
        // SAFETY: just checked.
        unsafe { self.put_unchecked(items, keep) };
    }

    /// Like [`put`](Self::put), but without the bounds check, for loops that it would slow down.
    ///
    /// # Safety
    /// `keep` is at most `N`, and the items kept so far and `N` more are within the room.
    #[inline(always)]
    pub(crate) unsafe fn put_unchecked<const N: usize>(&mut self, items: [T; N], keep: usize) {
        debug_assert!(keep <= N && self.kept + N <= self.room);
        // SAFETY: `room` items are reserved at `start`, and the vector is borrowed.
        unsafe { self.start.add(self.kept).cast::<[T; N]>().write(items) };
        self.kept += keep;
    }
}

impl<T> Drop for Appender<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the stores initialised the first `kept` spare items.
        unsafe { self.items.set_len(self.items.len() + self.kept) };
    }
}
