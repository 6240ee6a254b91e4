//! The kernels as byte shuffles, from a table for each 8 bits of a bitmap.
//!
//! Each checks its slices once. A list's cursor moves by at most 32 for each 32 symbols, so the
//! unchecked loads and stores stay within what was checked.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::kernels::{self, Bits, GROUP, Group, Kernels, vectors, vectors_mut};
use super::shuffles::{self, COMPACT, MERGE, REVERSE, SPREAD};
use crate::cpu::Avx2;
use crate::cpu::vector::{cast, load, store};

impl Kernels for Avx2 {
    fn translate(self, table: &[u8; 256], symbols: &[Group], ranks: &mut [Group]) {
        // SAFETY: `self` proves the features.
        unsafe { translate(table, symbols, ranks) }
    }

    fn partition(self, list: &mut [u8], split: u8, bitmap: &mut [Bits], right: &mut [u8]) -> usize {
        // SAFETY: `self` proves the features.
        unsafe { partition(list, split, bitmap, right) }
    }

    fn merge(self, bitmap: &[Bits], lists: &[u8], right: usize, target: &mut [Group]) {
        // SAFETY: `self` proves the features.
        unsafe { merge(bitmap, lists, right, target) }
    }

    fn pack(self, ranks: &[Group], first: u8, bits: usize, fields: &mut [u8]) {
        // SAFETY: `self` proves the features.
        unsafe { pack(ranks, first, bits, fields) }
    }

    fn unpack(self, fields: &[u8], bits: usize, leaves: &[u8], target: &mut [Group]) {
        // SAFETY: `self` proves the features.
        unsafe {
            match bits {
                ..=4 => unpack::<1>(fields, bits, leaves, target),
                5 => unpack::<2>(fields, bits, leaves, target),
                6 => unpack::<4>(fields, bits, leaves, target),
                _ => unpack::<8>(fields, bits, leaves, target),
            }
        }
    }

    fn count_ones(self, bytes: &[u8]) -> usize {
        // SAFETY: `self` proves the features.
        unsafe { count_ones(bytes) }
    }
}

#[target_feature(enable = "avx2,popcnt")]
fn count_ones(bytes: &[u8]) -> usize {
    kernels::count_ones(bytes)
}

/// Each row of 16 entries XOR the one before. An index less 16 for each row is negative from the row
/// after its own on, so the XOR of all their shuffles is its entry.
#[target_feature(enable = "avx2")]
fn rows<const N: usize>(table: &[u8]) -> [__m256i; N] {
    let row = |row: usize| _mm256_broadcastsi128_si256(load(table, 16 * row));
    std::array::from_fn(|at| if at == 0 { row(0) } else { _mm256_xor_si256(row(at), row(at - 1)) })
}

/// Gives 0 for a negative index.
#[inline]
#[target_feature(enable = "avx2")]
fn look_up<const N: usize>(rows: &[__m256i; N], mut indices: __m256i) -> __m256i {
    let mut found = _mm256_setzero_si256();
    for &row in rows {
        found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, indices));
        indices = _mm256_subs_epi8(indices, _mm256_set1_epi8(16));
    }
    found
}

#[target_feature(enable = "avx2")]
fn translate(table: &[u8; 256], symbols: &[Group], ranks: &mut [Group]) {
    let (low, high) = (rows::<8>(table), rows::<8>(&table[128..]));
    for (ranks, &symbols) in vectors_mut::<32>(ranks).iter_mut().zip(vectors::<32>(symbols)) {
        let flipped = _mm256_xor_si256(cast(symbols), _mm256_set1_epi8(i8::MIN));
        *ranks = cast(_mm256_or_si256(look_up(&low, cast(symbols)), look_up(&high, flipped)));
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn partition(list: &mut [u8], split: u8, bitmap: &mut [Bits], right: &mut [u8]) -> usize {
    let len = GROUP * bitmap.len();
    let (list, start) = (list[..len].as_mut_ptr(), right[..len].as_mut_ptr());
    let (split, mut left, mut right) = (_mm256_set1_epi8(split as i8), list, start);
    for (index, bits) in bitmap.as_flattened_mut().as_chunks_mut().0.iter_mut().enumerate() {
        // SAFETY: neither list has more ranks than came before these 16, so each store ends within
        // `len`. A store to `list` ends before the ranks that are still to be loaded.
        unsafe {
            let ranks = _mm256_loadu_si256(list.add(32 * index).cast());
            let word =
                _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_max_epu8(ranks, split), ranks));
            *bits = word.to_le_bytes();
            let halves: [__m128i; 2] = cast(ranks);
            for (ranks, bits) in halves.into_iter().zip([word as u16, (word >> 16) as u16]) {
                let [ends, middle] = shuffles::partition_indices(bits);
                let both = _mm_shuffle_epi8(ranks, _mm_or_si128(cast(*ends), cast(*middle)));
                _mm_storeu_si128(left.cast(), both);
                _mm_storeu_si128(right.cast(), _mm_shuffle_epi8(both, cast(REVERSE.0)));
                let ones = usize::from(bits).count_ones() as usize;
                (left, right) = (left.add(16 - ones), right.add(ones));
            }
        }
    }
    right.addr() - start.addr()
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn merge(bitmap: &[Bits], lists: &[u8], right: usize, target: &mut [Group]) {
    let (mut left, mut right) = (lists.as_ptr(), lists[right..][..size_of_val(target)].as_ptr());
    for (vector, bits) in
        vectors_mut::<32>(target).iter_mut().zip(bitmap.as_flattened().as_chunks().0)
    {
        let entries = |half: usize| {
            let entry = |byte: u8| cast(MERGE[half].0[usize::from(byte)]);
            _mm256_setr_m128i(entry(bits[half]), entry(bits[2 + half]))
        };
        let indices = _mm256_add_epi8(entries(0), entries(1));
        let word = u32::from_le_bytes(*bits);
        let (early, ones) = ((word & 0xffff).count_ones() as usize, word.count_ones() as usize);
        // SAFETY: both lists have room for all of `target`, and neither is further on than it is.
        unsafe {
            let lefts = _mm256_loadu2_m128i(left.add(16 - early).cast(), left.cast());
            let rights = _mm256_loadu2_m128i(right.add(early).cast(), right.cast());
            let lefts = _mm256_shuffle_epi8(lefts, _mm256_xor_si256(indices, _mm256_set1_epi8(-1)));
            *vector = cast(_mm256_or_si256(lefts, _mm256_shuffle_epi8(rights, indices)));
            (left, right) = (left.add(32 - ones), right.add(ones));
        }
    }
}

/// Multiplications join two fields and then four, and a shift joins eight.
#[target_feature(enable = "avx2")]
fn pack(ranks: &[Group], first: u8, bits: usize, fields: &mut [u8]) {
    let (twos, fours) =
        (_mm256_set1_epi16(1 | 0x100 << bits), _mm256_set1_epi32(1 | 0x1_0000 << (2 * bits)));
    let (shift, compact) = (_mm256_set1_epi64x(4 * bits as i64), cast([COMPACT.0[bits]; 2]));
    for (index, &ranks) in vectors::<32>(ranks).iter().enumerate() {
        let ones = _mm256_sub_epi8(cast(ranks), _mm256_set1_epi8(first as i8));
        let fours = _mm256_madd_epi16(_mm256_maddubs_epi16(twos, ones), fours);
        let high = _mm256_sllv_epi64(_mm256_srli_epi64::<32>(fours), shift);
        let eights =
            _mm256_or_si256(_mm256_blend_epi32::<0xaa>(fours, _mm256_setzero_si256()), high);
        let [early, late]: [__m128i; 2] = cast(_mm256_shuffle_epi8(eights, compact));
        let fields = &mut fields[4 * bits * index..][..32];
        store(fields, 0, early);
        store(fields, 2 * (bits % 8), late);
    }
}

/// Each field is gathered into 16 bits, and a multiplication moves it to their high byte.
#[target_feature(enable = "avx2")]
fn unpack<const ROWS: usize>(fields: &[u8], bits: usize, leaves: &[u8], target: &mut [Group]) {
    let (rows, mask) = (rows::<ROWS>(leaves), _mm256_set1_epi8(((1 << bits) - 1) as i8));
    let spread: [__m256i; 2] = [0, 1].map(|parity| cast([SPREAD[parity].0[bits]; 2]));
    let factors: [__m256i; 2] =
        [0, 1].map(|parity| cast([shuffles::offsets(bits, parity).map(|at| 0x100u16 >> at); 2]));
    for (index, vector) in vectors_mut::<32>(target).iter_mut().enumerate() {
        let fields = &fields[4 * bits * index..][..32];
        let bytes = _mm256_setr_m128i(load(fields, 0), load(fields, 2 * (bits % 8)));
        let raised = |parity: usize| {
            _mm256_mullo_epi16(_mm256_shuffle_epi8(bytes, spread[parity]), factors[parity])
        };
        let odd = _mm256_and_si256(raised(1), _mm256_set1_epi16(!0xff));
        let indices =
            _mm256_and_si256(_mm256_or_si256(_mm256_srli_epi16::<8>(raised(0)), odd), mask);
        *vector = cast(look_up(&rows, indices));
    }
}
