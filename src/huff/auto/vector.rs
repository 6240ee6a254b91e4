//! The vector operations that the compiler does not generate by itself.
#![allow(unsafe_code)]

#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use crate::cpu::vector::cast;

pub(super) const LANES: usize = 16;
pub(super) type Bytes = [u8; LANES];

/// Those operations for one instruction set.
pub(super) trait Shuffles: Copy {
    /// `a[0], b[0], a[1], b[1]` and so on.
    fn interleave(self, a: Bytes, b: Bytes) -> [Bytes; 2];

    /// Adds to each byte all those before it and `sum`, whose bytes then all hold the last result.
    fn running_sum(self, bytes: Bytes, sum: &mut Bytes) -> Bytes;

    /// A bit for each of `bytes` that is not `common`, from the lowest up.
    #[inline(always)]
    fn differing(self, bytes: [u8; 32], common: u8) -> u32 {
        bytes.iter().rfold(0, |bits, &byte| bits << 1 | u32::from(byte != common))
    }

    /// How many of up to 4 KiB are equal. The slices have one length, which is a multiple of 32.
    #[inline(always)]
    fn count_equal(self, a: &[u8], b: &[u8]) -> u32 {
        a.iter().zip(b).fold(0u16, |count, (a, b)| count.wrapping_add((a == b).into())).into()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Shuffles for Portable {
    #[inline(always)]
    fn interleave(self, a: Bytes, b: Bytes) -> [Bytes; 2] {
        let half = |start: usize| std::array::from_fn(|at| [&a, &b][at % 2][start + at / 2]);
        [half(0), half(LANES / 2)]
    }

    #[inline(always)]
    fn running_sum(self, mut bytes: Bytes, sum: &mut Bytes) -> Bytes {
        let mut total = sum[0];
        for byte in &mut bytes {
            total = total.wrapping_add(*byte);
            *byte = total;
        }
        *sum = [total; LANES];
        bytes
    }
}

#[cfg(target_arch = "x86_64")]
impl Shuffles for crate::cpu::Avx2 {
    #[inline(always)]
    fn interleave(self, a: Bytes, b: Bytes) -> [Bytes; 2] {
        let (a, b) = (cast(a), cast(b));
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { [cast(_mm_unpacklo_epi8(a, b)), cast(_mm_unpackhi_epi8(a, b))] }
    }

    #[inline(always)]
    fn running_sum(self, bytes: Bytes, sum: &mut Bytes) -> Bytes {
        let (mut bytes, before) = (cast(bytes), cast(*sum));
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            bytes = _mm_add_epi8(bytes, _mm_slli_si128::<1>(bytes));
            bytes = _mm_add_epi8(bytes, _mm_slli_si128::<2>(bytes));
            bytes = _mm_add_epi8(bytes, _mm_slli_si128::<4>(bytes));
            bytes = _mm_add_epi8(bytes, _mm_slli_si128::<8>(bytes));
            *sum = cast(_mm_add_epi8(before, _mm_shuffle_epi8(bytes, _mm_set1_epi8(15))));
            cast(_mm_add_epi8(bytes, before))
        }
    }

    #[inline(always)]
    fn differing(self, bytes: [u8; 32], common: u8) -> u32 {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            !_mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(bytes), _mm256_set1_epi8(common as i8)))
                as u32
        }
    }

    #[inline(always)]
    fn count_equal(self, a: &[u8], b: &[u8]) -> u32 {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe {
            let mut counts = _mm256_setzero_si256();
            for (&a, &b) in a.as_chunks::<32>().0.iter().zip(b.as_chunks::<32>().0) {
                counts = _mm256_sub_epi8(counts, _mm256_cmpeq_epi8(cast(a), cast(b)));
            }
            let sums: [u64; 4] = cast(_mm256_sad_epu8(counts, _mm256_setzero_si256()));
            sums.iter().sum::<u64>() as u32
        }
    }
}

#[cfg(target_arch = "aarch64")]
impl Shuffles for crate::cpu::Neon {
    #[inline(always)]
    fn interleave(self, a: Bytes, b: Bytes) -> [Bytes; 2] {
        let (a, b) = (cast(a), cast(b));
        // SAFETY: `self` proves that the processor has NEON.
        unsafe { [cast(vzip1q_u8(a, b)), cast(vzip2q_u8(a, b))] }
    }

    #[inline(always)]
    fn running_sum(self, bytes: Bytes, sum: &mut Bytes) -> Bytes {
        // SAFETY: `self` proves that the processor has NEON.
        unsafe {
            let sums = vaddq_u8(self.running_sums(cast(bytes)), cast(*sum));
            *sum = cast(vdupq_laneq_u8::<15>(sums));
            cast(sums)
        }
    }
}

/// Evaluates `$work` with `$shuffles` bound to the best instruction set, and compiled for it.
macro_rules! with_shuffles {
    (|$shuffles:ident| $work:expr) => {
        match $crate::cpu::level() {
            #[cfg(target_arch = "x86_64")]
            level if level.avx2().is_some() => {
                let $shuffles = level.avx2().expect("the guard found it");
                $crate::cpu::with_avx2!($shuffles, $work)
            }
            #[cfg(target_arch = "aarch64")]
            level if level.neon().is_some() => {
                let $shuffles = level.neon().expect("the guard found it");
                $work
            }
            _ => {
                let $shuffles = $crate::huff::auto::vector::Portable;
                $work
            }
        }
    };
}
pub(super) use with_shuffles;
