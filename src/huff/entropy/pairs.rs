//! Planes with few distinct values: either two bytes go in each symbol, or the plane is one
//! constant.
//!
//! Exponents and small differences lie within 16 consecutive values. Putting two in one symbol
//! halves the work of coding, and halves what a Huffman code wastes. The loops have no branch
//! within a stretch of bytes, so the compiler vectorises them. A stretch with an outlier is scanned
//! again.

use crate::cpu;

/// The bytes that are checked for outliers at once.
const STRETCH: usize = 64;

/// Lists where `bytes` differ from `value`. Gives up, returning false, at more than `most`.
pub(super) fn find_outliers(bytes: &[u8], value: u8, most: usize, outliers: &mut Vec<u32>) -> bool {
    outliers.clear();
    cpu::with_best_instructions!({
        let (stretches, tail) = bytes.as_chunks::<STRETCH>();
        for (index, stretch) in stretches.iter().enumerate() {
            if stretch.iter().fold(0, |any, &byte| any | (byte ^ value)) != 0 {
                note_outliers(stretch, index * STRETCH, value, 0, outliers);
                if outliers.len() > most {
                    return;
                }
            }
        }
        note_outliers(tail, bytes.len() - tail.len(), value, 0, outliers);
    });
    outliers.len() <= most
}

/// Makes a symbol of each two `bytes`, less `base`. Those that do not fit a nibble are listed as
/// for [`find_outliers`], and `filler` takes their place.
pub(super) fn pack(
    bytes: &[u8],
    (base, filler): (u8, u8),
    most: usize,
    symbols: &mut [u8],
    outliers: &mut Vec<u32>,
) -> bool {
    outliers.clear();
    let (stretches, tail) = bytes.as_chunks::<STRETCH>();
    let whole = bytes.len() - tail.len();
    cpu::with_best_instructions!({
        let targets = symbols.as_chunks_mut::<{ STRETCH / 2 }>().0;
        for (index, (stretch, target)) in stretches.iter().zip(targets).enumerate() {
            let nibbles = stretch.map(|byte| byte.wrapping_sub(base));
            for (symbol, &pair) in target.iter_mut().zip(nibbles.as_chunks::<2>().0) {
                let pair = u16::from_le_bytes(pair);
                *symbol = (pair | pair >> 4) as u8;
            }
            if nibbles.iter().fold(0, |any, &nibble| any | nibble) > 15 {
                note_outliers(stretch, index * STRETCH, base, 15, outliers);
                if outliers.len() > most {
                    return;
                }
            }
        }
        note_outliers(tail, whole, base, 15, outliers);
    });
    let nibble = |at: usize| {
        let fitting =
            bytes.get(at).map(|byte| byte.wrapping_sub(base)).filter(|&nibble| nibble < 16);
        fitting.unwrap_or(filler.wrapping_sub(base) % 16)
    };
    for at in outliers.iter().map(|&at| at as usize / 2).chain(whole / 2..symbols.len()) {
        symbols[at] = nibble(2 * at) | nibble(2 * at + 1) << 4;
    }
    outliers.len() <= most
}

/// Lists the bytes that are more than `reach` above `base`, in a stretch that lies at `start`.
#[inline(always)]
fn note_outliers(stretch: &[u8], start: usize, base: u8, reach: u8, outliers: &mut Vec<u32>) {
    let is_outlier = |(at, byte): (usize, &u8)| u64::from(byte.wrapping_sub(base) > reach) << at;
    let mut found = stretch.iter().enumerate().map(is_outlier).fold(0, |all, bit| all | bit);
    while found != 0 {
        outliers.push(start as u32 + found.trailing_zeros());
        found &= found - 1;
    }
}

/// The inverse of [`pack`], but for the outliers. The last symbol may give only one byte.
pub(super) fn unpack(symbols: &[u8], base: u8, bytes: &mut [u8]) {
    let (pairs, odd) = bytes.as_chunks_mut::<2>();
    if let ([byte], Some(symbol)) = (odd, symbols.last()) {
        *byte = (symbol % 16).wrapping_add(base);
    }
    cpu::with_best_instructions!({
        for (pair, &symbol) in pairs.iter_mut().zip(symbols) {
            *pair = [symbol % 16, symbol / 16].map(|nibble| nibble.wrapping_add(base));
        }
    });
}
