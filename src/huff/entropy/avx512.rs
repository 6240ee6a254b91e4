//! Writes one lane with AVX-512, 64 symbols at a time.
//!
//! The lane's symbols are picked from 512 bytes, and two table lookups give each a 16-bit entry. Its
//! codes are merged into runs of eight where those fit 64 bits, and otherwise of four, which always do.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::format::LANES;
use crate::bits::avx512::{Packer, Runs};
use crate::cpu::Avx512;
use crate::cpu::avx512::{ByteTable, byte_vector};
use crate::cpu::vector::load;

/// The symbols of all lanes that are taken at once.
const GROUP: usize = 64 * LANES;

/// The low and the high byte of each symbol's entry. Its lowest four bits are the codeword's length,
/// the next eleven the codeword, and the top one says that the symbol is an outlier.
pub(super) struct VectorCodewords([ByteTable; 2]);

impl VectorCodewords {
    /// `codeword` gives the bits that are written for a symbol, their number, and whether they stand
    /// in for a codeword of its own.
    pub(super) fn new(_: Avx512, codeword: impl Fn(u8) -> (u16, u8, bool)) -> Self {
        let entry = |symbol: u8| {
            let (bits, len, is_outlier) = codeword(symbol);
            (u16::from(is_outlier) << 15 | bits << 4 | u16::from(len)).to_le_bytes()
        };
        Self([0, 1].map(|half| ByteTable::new(|symbol| entry(symbol)[half])))
    }

    /// Writes the `lane` of each group to the start of `room`, and returns what [`Packer::finish`] does.
    pub(super) fn write(
        &self,
        groups: &[[u8; GROUP]],
        lane: usize,
        room: &mut [u8],
        outliers: &mut Vec<u32>,
    ) -> (usize, u64, u32) {
        // SAFETY: `self` exists only if the processor has the features.
        unsafe { self.write_groups(groups, lane, room, outliers) }
    }

    #[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
    fn write_groups(
        &self,
        groups: &[[u8; GROUP]],
        lane: usize,
        room: &mut [u8],
        outliers: &mut Vec<u32>,
    ) -> (usize, u64, u32) {
        let mut packer = Packer::new((room, 0, 0));
        for (index, group) in groups.iter().enumerate() {
            let symbols = pick(group, lane);
            let (low, high) = (self.0[0].lookup(symbols), self.0[1].lookup(symbols));
            let mut found = _mm512_movepi8_mask(high);
            while found != 0 {
                crate::cpu::cold_path();
                let row = row_of(found.trailing_zeros()) as usize;
                outliers.push((index * GROUP + row * LANES + lane) as u32);
                found &= found - 1;
            }
            let runs = |entries| {
                let bits = _mm512_srli_epi16::<5>(_mm512_add_epi16(entries, entries));
                Runs::from_u16(bits, _mm512_and_si512(entries, _mm512_set1_epi16(15)))
            };
            let first = runs(_mm512_unpacklo_epi8(low, high));
            let second = runs(_mm512_unpackhi_epi8(low, high));
            let eights = first.merged_with(second);
            if eights.fit() {
                packer.push::<8>(eights);
            } else {
                packer.push::<4>(first);
                packer.push::<4>(second);
            }
        }
        packer.finish()
    }
}

/// Which of a lane's 64 symbols goes in this byte of a vector. Unpacking takes the low or the high
/// half of every sixteen bytes, so this order gives the first 32 symbols and then the rest.
const fn row_of(byte: u32) -> u32 {
    byte / 8 % 2 * 32 + byte / 16 * 8 + byte % 8
}

/// The symbols of `lane`, in the order of [`row_of`].
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn pick(group: &[u8; GROUP], lane: usize) -> __m512i {
    let places = byte_vector!(|byte| row_of(byte) % 16 * LANES as u32);
    let places = _mm512_add_epi8(places, _mm512_set1_epi8(lane as i8));
    let quarter =
        |start| _mm512_permutex2var_epi8(load(group, start), places, load(group, start + 64));
    let first = _mm512_mask_blend_epi64(0xf0, quarter(0), quarter(128));
    let second = _mm512_mask_blend_epi64(0xf0, quarter(256), quarter(384));
    _mm512_mask_blend_epi64(0xaa, first, second)
}
