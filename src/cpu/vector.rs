//! Safe loads, stores and casts, for the vectors of every instruction set.
#![allow(unsafe_code)]

use std::mem::transmute_copy;

/// A vector, an integer, or an array of those.
///
/// # Safety
/// The type has no padding, and any bits are a value of it.
pub(crate) unsafe trait Pod: Copy {}

macro_rules! pod {
    ($($type:ty),*) => {$(
        // SAFETY: integers and vectors have no padding and no invalid values.
        unsafe impl Pod for $type {}
    )*};
}
pod!(u8, u16, i16, u32, u64);

#[cfg(target_arch = "x86_64")]
const _: () = {
    use std::arch::x86_64::*;
    pod!(__m128i, __m256, __m256i, __m512i);
};

#[cfg(target_arch = "aarch64")]
const _: () = {
    use std::arch::aarch64::*;
    pod!(uint8x8_t, uint8x16_t, uint16x8_t, uint32x4_t, uint64x2_t, uint8x16x4_t);
    pod!(int8x16_t, int16x8_t, int32x4_t, int64x2_t);
};

// SAFETY: an array adds no padding to its items.
unsafe impl<T: Pod, const N: usize> Pod for [T; N] {}

/// The same bits as another type of the same size.
#[inline(always)]
pub(crate) fn cast<A: Pod, B: Pod>(from: A) -> B {
    const { assert!(size_of::<A>() == size_of::<B>()) };
    // SAFETY: the sizes match, every bit of `A` is initialised, and any bits are a `B`.
    unsafe { transmute_copy(&from) }
}

/// Reads a value from the bytes at `offset`, which need no alignment.
#[inline(always)]
pub(crate) fn load<T: Pod>(bytes: &[u8], offset: usize) -> T {
    let source = &bytes[offset..offset + size_of::<T>()];
    // SAFETY: `source` has the size of a `T`, and any bits are one.
    unsafe { source.as_ptr().cast::<T>().read_unaligned() }
}

/// Writes `value` to the bytes at `offset`, which need no alignment.
#[inline(always)]
pub(crate) fn store<T: Pod>(bytes: &mut [u8], offset: usize, value: T) {
    let target = &mut bytes[offset..offset + size_of::<T>()];
    // SAFETY: `target` has the size of a `T`, every bit of which is initialised.
    unsafe { target.as_mut_ptr().cast::<T>().write_unaligned(value) }
}
