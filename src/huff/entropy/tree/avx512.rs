//! The kernels with a group in each vector.
//!
//! A bitmap's word is the mask that compresses a group into two lists, or expands two lists into a
//! group. Whole vectors are loaded and stored, since compressing straight to memory is slow on Zen 4.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::kernels::{Bits, GROUP, Group, Kernels};
use crate::cpu::Avx512;
use crate::cpu::avx512::{ByteTable, byte_vector};
use crate::cpu::vector::{cast, load, store};

impl Kernels for Avx512 {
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
        unsafe { unpack(fields, bits, leaves, target) }
    }

    fn count_ones(self, bytes: &[u8]) -> usize {
        self.avx2().count_ones(bytes)
    }
}

#[target_feature(enable = "avx512vbmi")]
fn translate(table: &[u8; 256], symbols: &[Group], ranks: &mut [Group]) {
    let table = ByteTable::new(|symbol| table[usize::from(symbol)]);
    for (ranks, &symbols) in ranks.iter_mut().zip(symbols) {
        *ranks = cast(table.lookup(cast(symbols)));
    }
}

#[target_feature(enable = "avx512vbmi2,popcnt")]
fn partition(list: &mut [u8], split: u8, bitmap: &mut [Bits], right: &mut [u8]) -> usize {
    let (split, mut ones) = (_mm512_set1_epi8(split as i8), 0);
    for (index, bits) in bitmap.iter_mut().enumerate() {
        let ranks = load(list, GROUP * index);
        let is_right = _mm512_cmpge_epu8_mask(ranks, split);
        store(list, GROUP * index - ones, _mm512_mask_compress_epi8(ranks, !is_right, ranks));
        store(right, ones, _mm512_mask_compress_epi8(ranks, is_right, ranks));
        (*bits, ones) = (is_right.to_le_bytes(), ones + is_right.count_ones() as usize);
    }
    ones
}

#[target_feature(enable = "avx512vbmi2,popcnt")]
fn merge(bitmap: &[Bits], lists: &[u8], right: usize, target: &mut [Group]) {
    let mut ones = 0;
    for (index, (group, &bits)) in target.iter_mut().zip(bitmap).enumerate() {
        let (lefts, rights) = (load(lists, GROUP * index - ones), load(lists, right + ones));
        let is_right = u64::from_le_bytes(bits);
        let lefts = _mm512_mask_expand_epi8(lefts, !is_right, lefts);
        *group = cast(_mm512_mask_expand_epi8(lefts, is_right, rights));
        ones += is_right.count_ones() as usize;
    }
}

/// Multiplications join two fields and then four, a shift joins eight, and their bytes are compressed.
#[target_feature(enable = "avx512vbmi2")]
fn pack(ranks: &[Group], first: u8, bits: usize, fields: &mut [u8]) {
    let (twos, fours) =
        (_mm512_set1_epi16(1 | 0x100 << bits), _mm512_set1_epi32(1 | 0x1_0000 << (2 * bits)));
    let (shift, used) =
        (_mm512_set1_epi64(4 * bits as i64), u64::from_le_bytes([(1 << bits) - 1; 8]));
    for (index, &ranks) in ranks.iter().enumerate() {
        let ones = _mm512_sub_epi8(cast(ranks), _mm512_set1_epi8(first as i8));
        let fours = _mm512_madd_epi16(_mm512_maddubs_epi16(twos, ones), fours);
        let high = _mm512_sllv_epi64(_mm512_srli_epi64::<32>(fours), shift);
        let eights = _mm512_or_si512(_mm512_maskz_mov_epi32(0x5555, fours), high);
        store(fields, 8 * bits * index, _mm512_mask_compress_epi8(eights, used, eights));
    }
}

/// The bytes of each eight fields are expanded to a word, from which each field is shifted out.
#[target_feature(enable = "avx512vbmi,avx512vbmi2")]
fn unpack(fields: &[u8], bits: usize, leaves: &[u8], target: &mut [Group]) {
    let ([low, high], mask): ([__m512i; 2], u8) = (load(leaves, 0), (1 << bits) - 1);
    let offsets = _mm512_mullo_epi16(byte_vector!(|at| at % 8), _mm512_set1_epi16(bits as i16));
    for (index, group) in target.iter_mut().enumerate() {
        let bytes = load(fields, 8 * bits * index);
        let words = _mm512_mask_expand_epi8(bytes, u64::from_le_bytes([mask; 8]), bytes);
        let shifted = _mm512_multishift_epi64_epi8(offsets, words);
        let indices = _mm512_and_si512(shifted, _mm512_set1_epi8(mask as i8));
        *group = cast(_mm512_permutex2var_epi8(low, indices, high));
    }
}
