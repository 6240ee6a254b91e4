//! Takes samples of rows, and estimates the cost of a column from them.

use crate::huff::auto::table::{Buffer, Pool, Table};
use crate::huff::entropy::sample::{self, BIT, NOISE};

/// A sample is made of stretches of this many consecutive rows, so that differences can be taken.
pub(super) const STRETCH: usize = 32;
const STRETCHES: usize = 16;
pub(super) const ROWS: usize = STRETCH * STRETCHES;

/// The penalty for a Huffman-coded column, which is slower than a constant or raw one.
const TIME_PENALTY: u32 = BIT / 32;
/// About how many bits the header of a coded plane takes, and how many each of its symbols adds.
const HEAD_BITS: u32 = 200;
const SYMBOL_BITS: u32 = 2;
/// About how many bits a constant plane takes.
const CONSTANT_BITS: u32 = 40;

/// The first row of each stretch in a sample of up to `count` rows out of `rows`, and its length.
pub(super) fn stretches(rows: usize, count: usize) -> impl Iterator<Item = (usize, usize)> {
    let (count, len) =
        if rows > count { (count.div_ceil(STRETCH), STRETCH.min(count)) } else { (1, rows) };
    sample::runs(rows, count, len, 1).map(move |start| (start, len))
}

/// Up to [`ROWS`] rows of `table`.
pub(super) fn take(table: Table<'_>, pool: &mut Pool) -> Buffer {
    let mut sample = pool.take(table.width * table.rows().min(ROWS));
    let mut at = 0;
    for index in 0..table.width {
        for (start, len) in stretches(table.rows(), ROWS) {
            sample[at..at + len].copy_from_slice(&table.column(index)[start..start + len]);
            at += len;
        }
    }
    sample
}

/// Returns the histogram of a sampled column, and its total. The first two rows of each stretch are
/// skipped, since their differences reach into the stretch before.
fn count(column: &[u8]) -> ([u16; 256], u32) {
    // With several tables, a run of one value does not wait on one counter.
    let (mut tables, (stretches, tail)) = ([[0u8; 256]; 3], column.as_chunks::<STRETCH>());
    for group in stretches.iter().flat_map(|stretch| stretch[2..].as_chunks::<3>().0) {
        for (table, &byte) in tables.iter_mut().zip(group) {
            table[usize::from(byte)] += 1;
        }
    }
    tail.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    let counts =
        std::array::from_fn(|byte| tables.iter().map(|table| u16::from(table[byte])).sum());
    (counts, (column.len() - 2 * stretches.len()) as u32)
}

/// The commonest byte in a column of a sample.
pub(super) fn commonest(column: &[u8]) -> u8 {
    let counts = count(column).0;
    let peak = counts.iter().fold(0, |peak, &count| peak.max(count));
    counts.iter().position(|&count| count == peak).unwrap_or_default() as u8
}

/// Estimates the cost of a byte in a column with this many `rows`, from its sample `column`.
pub(super) fn price(column: &[u8], rows: usize) -> u32 {
    let share = |bits: u32| bits * BIT / rows.max(1) as u32;
    if is_constant(column) {
        return share(CONSTANT_BITS);
    }
    let (counts, total) = count(column);
    match sample::small_entropy(&counts, total) {
        0 => share(CONSTANT_BITS),
        entropy if entropy > NOISE => 8 * BIT,
        entropy => {
            let symbols = (2 << (entropy / BIT)).min(256);
            // A Huffman code wastes more on a few symbols than on many.
            let waste = if entropy < 3 * BIT { entropy.min(BIT) / 12 } else { 0 };
            (entropy + waste + TIME_PENALTY + share(HEAD_BITS + SYMBOL_BITS * symbols)).min(8 * BIT)
        }
    }
}

pub(super) fn is_constant(column: &[u8]) -> bool {
    column[1..] == column[..column.len() - 1]
}
