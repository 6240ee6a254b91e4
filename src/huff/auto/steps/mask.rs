//! The step that removes the rows that equal one word, and keeps a bitmap of the rest.
//!
//! A Huffman code spends at least a bit on even the commonest byte, and would do so in each column
//! of the word. The bitmap records it once, with eight rows in a symbol. Rows are processed 64 at a
//! time: a bitmap word of all ones is one copy, and any other takes a step for each row that is
//! kept.

use super::transform::{Nested, Outputs, Transform};
use crate::bits::BitWriter;
use crate::cpu;
use crate::huff::auto::table::{Pool, Table};
use crate::huff::auto::vector::{Shuffles, with_shuffles};
use crate::huff::payload::{Fields, PayloadError};

const GROUP: usize = 64;

/// The word to remove. The step makes the bitmap, and the table of the other rows.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::huff::auto) struct Mask(pub(in crate::huff::auto) Vec<u8>);

impl Transform for Mask {
    fn write_parameters(&self, _: usize, payload: &mut BitWriter) {
        payload.extend(&self.0);
    }

    fn apply(&self, table: Table<'_>, pool: &mut Pool) -> Outputs {
        let mut bitmap = pool.take(table.rows().div_ceil(8));
        let mut kept = pool.take(table.width * mark(table, &self.0, &mut bitmap));
        gather(table, &bitmap, &mut kept);
        Outputs(vec![(bitmap, 1), (kept, table.width)])
    }

    fn read(
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
        nested: &mut dyn Nested,
    ) -> Result<(), PayloadError> {
        let (word, rows) = (fields.take(width)?, table.len() / width);
        let mut bitmap = nested.pool().take(rows.div_ceil(8));
        nested.read(fields, 1, &mut bitmap)?;
        if rows % 8 > 0 && bitmap[rows / 8] >> (rows % 8) > 0 {
            return Err(PayloadError::Range("a row of a mask"));
        }
        // The kept rows are decoded in place, so that nested masks need no buffer each.
        let len = width * count(&bitmap);
        nested.read(fields, width, &mut table[..len])?;
        let mut kept = nested.pool().take(len);
        kept.copy_from_slice(&table[..len]);
        scatter(&kept, &bitmap, word, table);
        nested.pool().give(kept);
        nested.pool().give(bitmap);
        Ok(())
    }
}

/// Sets a bit, from the lowest up, for each row that is not `word`. Returns how many those are.
pub(in crate::huff::auto) fn mark(table: Table<'_>, word: &[u8], bitmap: &mut [u8]) -> usize {
    bitmap.fill(0);
    for (index, &common) in word.iter().enumerate() {
        let (groups, tail) = table.column(index).as_chunks::<32>();
        let (whole, rest) = bitmap.split_at_mut(4 * groups.len());
        with_shuffles!(|shuffles| for (bits, &group) in
            whole.as_chunks_mut().0.iter_mut().zip(groups)
        {
            *bits = (u32::from_le_bytes(*bits) | shuffles.differing(group, common)).to_le_bytes();
        });
        for (row, &byte) in tail.iter().enumerate() {
            rest[row / 8] |= u8::from(byte != common) << (row % 8);
        }
    }
    count(bitmap)
}

/// How many rows `bitmap` keeps.
fn count(bitmap: &[u8]) -> usize {
    cpu::with_best_instructions!(words(bitmap).map(|bits| bits.count_ones() as usize).sum())
}

#[inline(always)]
fn words(bitmap: &[u8]) -> impl Iterator<Item = u64> {
    bitmap.chunks(8).map(|bytes| match bytes.first_chunk() {
        Some(&whole) => u64::from_le_bytes(whole),
        None => bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte)),
    })
}

/// Fills the table `kept` with the rows that `bitmap` marks.
fn gather(table: Table<'_>, bitmap: &[u8], kept: &mut [u8]) {
    let mut at = 0;
    for index in 0..table.width {
        cpu::with_best_instructions!({
            for (group, mut bits) in table.column(index).chunks(GROUP).zip(words(bitmap)) {
                if bits == u64::MAX {
                    kept[at..at + GROUP].copy_from_slice(&group[..GROUP]);
                    (at, bits) = (at + GROUP, 0);
                }
                while bits != 0 {
                    kept[at] = group[bits.trailing_zeros() as usize];
                    (at, bits) = (at + 1, bits & (bits - 1));
                }
            }
        });
    }
}

/// The inverse of [`gather`]. `bitmap` marks as many rows as `kept` has, all of them within `table`.
fn scatter(kept: &[u8], bitmap: &[u8], word: &[u8], table: &mut [u8]) {
    let (rows, mut at) = (table.len() / word.len(), 0);
    for (column, &common) in table.chunks_exact_mut(rows).zip(word) {
        column.fill(common);
        cpu::with_best_instructions!({
            for (group, mut bits) in column.chunks_mut(GROUP).zip(words(bitmap)) {
                if bits == u64::MAX {
                    group[..GROUP].copy_from_slice(&kept[at..at + GROUP]);
                    (at, bits) = (at + GROUP, 0);
                }
                while bits != 0 {
                    group[bits.trailing_zeros() as usize] = kept[at];
                    (at, bits) = (at + 1, bits & (bits - 1));
                }
            }
        });
    }
}

#[test]
fn the_rows_that_differ_are_kept_and_put_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    cpu::on_every_level(|| {
        for _ in 0..500 {
            let (word, rows, rarity) =
                (&[7, 0, 9][..rng.usize(1..4)], rng.usize(1..300), rng.u8(..));
            let cells = word.iter().flat_map(|&byte| std::iter::repeat_n(byte, rows));
            let bytes =
                Vec::from_iter(cells.map(|it| if rng.u8(..) <= rarity { rng.u8(..) } else { it }));
            let (table, mut bitmap) = (Table::new(&bytes, word.len()), vec![1; rows.div_ceil(8)]);
            let count = mark(table, word, &mut bitmap);
            assert_eq!(
                count,
                (0..rows).filter(|&row| table.row(row).ne(word.iter().copied())).count()
            );
            let (mut kept, mut restored) = (vec![0; count * word.len()], vec![0; bytes.len()]);
            gather(table, &bitmap, &mut kept);
            scatter(&kept, &bitmap, word, &mut restored);
            assert_eq!(restored, bytes);
        }
    });
}
