//! Safe loads and stores.

use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute_copy};

/// A type with no padding, for which any bits are a value.
pub(super) trait Plain: Copy {}

impl Plain for u8 {}
impl Plain for u16 {}
impl Plain for u32 {}
impl Plain for u64 {}
impl Plain for __m128i {}
impl Plain for __m256 {}
impl Plain for __m256i {}
impl<T: Plain, const N: usize> Plain for [T; N] {}

/// The same bits as another type of the same size.
#[inline(always)]
pub(super) fn cast<A: Plain, B: Plain>(from: A) -> B {
    const { assert!(size_of::<A>() == size_of::<B>()) };
    // SAFETY: the sizes match, every bit of `A` is initialised, and any bits are a `B`.
    unsafe { transmute_copy(&from) }
}

/// The `N` bytes at `offset`.
#[inline(always)]
pub(super) fn at<const N: usize>(bytes: &[u8], offset: usize) -> [u8; N] {
    bytes[offset..offset + N].try_into().expect("the range has N bytes")
}

/// The spare room of a vector, filled by stores of a fixed size of which only a part counts.
pub(super) struct Tail<'a, T> {
    items: &'a mut Vec<T>,
    start: *mut MaybeUninit<T>,
    room: usize,
    kept: usize,
}

impl<'a, T: Copy> Tail<'a, T> {
    /// All stores, with their parts that do not count, must lie within `room` items.
    #[inline(always)]
    pub(super) fn new(items: &'a mut Vec<T>, room: usize) -> Self {
        items.reserve(room);
        Self { start: items.spare_capacity_mut().as_mut_ptr(), items, room, kept: 0 }
    }

    /// Appends the first `keep` of `items`.
    #[inline(always)]
    pub(super) fn put<const N: usize>(&mut self, items: [T; N], keep: usize) {
        assert!(keep <= N && self.kept + N <= self.room);
        // SAFETY: just checked.
        unsafe { self.put_unchecked(items, keep) };
    }

    /// As [`put`](Self::put), for loops in which its check would show.
    ///
    /// # Safety
    /// `keep` is at most `N`, and the items kept so far and `N` more are within the room.
    #[inline(always)]
    pub(super) unsafe fn put_unchecked<const N: usize>(&mut self, items: [T; N], keep: usize) {
        debug_assert!(keep <= N && self.kept + N <= self.room);
        // SAFETY: `room` items are reserved at `start`, and the vector is borrowed.
        unsafe { self.start.add(self.kept).cast::<[T; N]>().write(items) };
        self.kept += keep;
    }
}

impl<T> Drop for Tail<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the stores initialised the first `kept` spare items.
        unsafe { self.items.set_len(self.items.len() + self.kept) };
    }
}
