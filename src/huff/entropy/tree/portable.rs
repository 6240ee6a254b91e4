//! The kernels a symbol at a time, with no branch on its bit.

use super::kernels::{Bits, GROUP, Group, Kernels, vectors, vectors_mut};

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Kernels for Portable {
    fn translate(self, table: &[u8; 256], symbols: &[Group], ranks: &mut [Group]) {
        for (rank, &symbol) in ranks.as_flattened_mut().iter_mut().zip(symbols.as_flattened()) {
            *rank = table[usize::from(symbol)];
        }
    }

    fn partition(self, list: &mut [u8], split: u8, bitmap: &mut [Bits], right: &mut [u8]) -> usize {
        let mut ones = 0;
        for (start, bits) in (0..).step_by(GROUP).zip(bitmap) {
            let group: Group = *list[start..].first_chunk().expect("a list has whole groups");
            let (left, right) = (&mut list[start - ones..][..GROUP], &mut right[ones..][..GROUP]);
            let (mut word, mut count) = (0, 0);
            for (at, rank) in group.into_iter().enumerate() {
                (left[(at - count) % GROUP], right[count % GROUP]) = (rank, rank);
                word |= u64::from(rank >= split) << at;
                count += usize::from(rank >= split);
            }
            (*bits, ones) = (word.to_le_bytes(), ones + count);
        }
        ones
    }

    fn merge(self, bitmap: &[Bits], lists: &[u8], mut right: usize, target: &mut [Group]) {
        let (mut left, mut both) = (0, [0; 256]);
        for (group, bits) in target.iter_mut().zip(bitmap) {
            both[..GROUP].copy_from_slice(&lists[left..][..GROUP]);
            both[GROUP..2 * GROUP].copy_from_slice(&lists[right..][..GROUP]);
            let mut ones = 0;
            for ((symbols, &byte), start) in
                group.as_chunks_mut::<8>().0.iter_mut().zip(bits).zip((0..).step_by(8))
            {
                // Each byte of these words belongs to one symbol, and no sum carries out of it.
                let (places, is_right) = PLACES[usize::from(byte)];
                let starts =
                    ((start - ones) * EACH) & !is_right | ((GROUP as u64 + ones) * EACH) & is_right;
                *symbols = (places + starts).to_le_bytes().map(|place| both[usize::from(place)]);
                ones += (is_right & EACH).wrapping_mul(EACH) >> 56;
            }
            (left, right) = (left + GROUP - ones as usize, right + ones as usize);
        }
    }

    fn pack(self, ranks: &[Group], first: u8, bits: usize, fields: &mut [u8]) {
        for (index, ranks) in vectors::<8>(ranks).iter().enumerate() {
            let word = ranks.iter().rfold(0, |word, &rank| word << bits | u64::from(rank - first));
            fields[index * bits..][..8].copy_from_slice(&word.to_le_bytes());
        }
    }

    fn unpack(self, fields: &[u8], bits: usize, leaves: &[u8], target: &mut [Group]) {
        let (leaves, mask) = (&leaves[..1 << bits], (1 << bits) - 1);
        for (index, symbols) in vectors_mut::<8>(target).iter_mut().enumerate() {
            let word =
                u64::from_le_bytes(*fields[index * bits..].first_chunk().expect("there is room"));
            *symbols = std::array::from_fn(|at| leaves[(word >> (at * bits)) as usize & mask]);
        }
    }
}

const EACH: u64 = u64::from_le_bytes([1; 8]);

/// For each 8 bits: the place of each symbol in its own list, and 255 where that is the right one.
static PLACES: [(u64, u64); 256] = {
    let (mut table, mut index) = ([(0, 0); _], 0usize);
    while index < 8 * 256 {
        let (byte, at) = (index / 8, index % 8);
        let (ones, bit) = ((byte % (1 << at)).count_ones() as usize, byte >> at & 1);
        table[byte].0 |= ((if bit == 1 { ones } else { at - ones }) as u64) << (8 * at);
        table[byte].1 |= (255 * bit as u64) << (8 * at);
        index += 1;
    }
    table
};
