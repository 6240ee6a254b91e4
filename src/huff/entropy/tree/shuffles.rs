//! The tables of byte shuffles that AVX2 and NEON share. A shuffle gives 0 for a negative index.

#[repr(align(16))]
pub(super) struct Table<const N: usize>(pub(super) [[u8; 16]; N]);

/// Builds a table from an expression of each entry's row and column.
macro_rules! table {
    ($rows:expr, |$row:ident, $column:ident| $entry:expr) => {{
        let (mut table, mut index) = ([[0; 16]; $rows], 0usize);
        while index < 16 * $rows {
            let ($row, $column) = (index / 16, index % 16);
            table[$row][$column] = $entry as u8;
            index += 1;
        }
        Table(table)
    }};
}

const fn ones_below(byte: usize, place: usize) -> usize {
    (byte % (1 << place)).count_ones() as usize
}

/// Entry `at` in a list of the places of a byte's zeros, and then of its ones from the last down.
const fn sorted(byte: usize, at: usize) -> u32 {
    let zeros = ones_below(!byte, 8);
    let (mut bits, mut skipped) = if at < zeros { (!byte, at) } else { (byte, 7 - at) };
    while skipped > 0 {
        (bits, skipped) = (bits & (bits - 1), skipped - 1);
    }
    bits.trailing_zeros()
}

/// Two vectors whose OR sorts 16 ranks by their `bits`: the left list's from the start on, and the
/// right list's from the end back. The first 8 bits give both ends, and the others the middle.
#[inline(always)]
pub(super) fn partition_indices(bits: u16) -> [&'static [u8; 16]; 2] {
    static ENDS: Table<256> = table!(256, |byte, column| match ones_below(!byte, 8) {
        zeros if column < zeros => sorted(byte, column),
        zeros if column < zeros + 8 => 0,
        _ => sorted(byte, column - 8),
    });
    // A load that starts within a row ends in the zeros of the next.
    static MIDDLES: Table<257> =
        table!(257, |byte, column| if column < 8 { 0 } else { 8 + sorted(byte % 256, column - 8) });
    let (early, late) = (usize::from(bits) % 256, usize::from(bits) / 256);
    let middle = &MIDDLES.0.as_flattened()[16 * late + early.count_ones() as usize..];
    [&ENDS.0[early], middle.first_chunk().expect("there is a spare row")]
}

pub(super) static REVERSE: Table<1> = table!(1, |_row, column| 15 - column);

/// The entries for the first and the second 8 of 16 bits add up to a merge's indices: `i` for the
/// right list's symbol `i`, and `!i` for the left list's. The ones among the first 8 move both kinds
/// of index in the second half up by their number.
pub(super) static MERGE: [Table<256>; 2] = [
    table!(256, |byte, column| match column {
        8.. => ones_below(byte, 8),
        _ if byte >> column & 1 == 1 => ones_below(byte, column),
        _ => !ones_below(!byte, column),
    }),
    table!(256, |byte, column| match column {
        ..8 => 0,
        _ if byte >> (column - 8) & 1 == 1 => ones_below(byte, column - 8),
        _ => !(8 + ones_below(!byte, column - 8)),
    }),
];

/// For each width of field: joins the used bytes of two 64-bit words of eight fields.
pub(super) static COMPACT: Table<9> =
    table!(9, |bits, column| if column < bits { column } else { (column + 8 - bits) % 16 });

/// For each width of field: the two bytes from the start of each even field, and of each odd one.
pub(super) static SPREAD: [Table<9>; 2] = [
    table!(9, |bits, column| column / 2 * 2 * bits / 8 + column % 2),
    table!(9, |bits, column| (column / 2 * 2 + 1) * bits / 8 + column % 2),
];

/// The bit at which each field of [`SPREAD`] starts within its two bytes.
pub(super) fn offsets(bits: usize, parity: usize) -> [u16; 8] {
    std::array::from_fn(|pair| ((2 * pair + parity) * bits % 8) as u16)
}
