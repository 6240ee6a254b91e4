//! Decodes 64 bytes at a time, where no value has more than eight.
//!
//! Comparisons of the whole block find where its values end, and so how long the longest is.

use crate::cpu::vector::load;
use crate::emod::schedule::Schedule;
use crate::emod::tables::SHORT;

pub(in crate::emod) const BLOCK: usize = 64;
/// A block, and the bytes that loads for its last values run into.
pub(in crate::emod) type Window = [u8; BLOCK + 8];

/// For each set of starts among eight bytes, a shuffle that takes four bytes from each start.
pub(in crate::emod) static SPREAD: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut starts = 0;
    while starts < 256 {
        let (mut rest, mut element) = (starts as u32, 0);
        while rest != 0 {
            table[starts][element] = 0x0302_0100 + 0x0101_0101 * rest.trailing_zeros();
            (rest, element) = (rest & (rest - 1), element + 1);
        }
        starts += 1;
    }
    table
};

/// Whether [`decode_blocks`] can take these.
#[inline]
pub(in crate::emod) fn suits(schedule: &Schedule, bytes: &[u8]) -> bool {
    // The last multiplication takes a weight of 32 bits.
    bytes.len() >= size_of::<Window>()
        && schedule.moduli().len() <= SHORT
        && schedule.tables.weights[4] >> 32 == 0
}

/// Decodes a prefix of `bytes`, and returns its length.
///
/// `reaching` gives a bit for each byte of a block that is at least some number. The decoders get a
/// bit for each start of a value, none longer than four bytes for `narrow`, or eight for `wide`.
#[inline(always)]
pub(in crate::emod) fn decode_blocks(
    schedule: &Schedule,
    bytes: &[u8],
    values: &mut Vec<u64>,
    reaching: impl Fn(&Window, u8) -> u64,
    narrow: impl Fn(&Window, u64, &mut Vec<u64>),
    wide: impl Fn(&Window, u64, &mut Vec<u64>),
) -> usize {
    let mut done = 0;
    while let Some(window) = bytes[done..].first_chunk() {
        let enders = |modulus| if modulus == 256 { 0 } else { reaching(window, modulus as u8) };
        let ends = find_ends(schedule.moduli(), enders);
        if ends == 0 {
            break;
        }
        let whole = u64::MAX >> ends.leading_zeros();
        let (starts, continued) = ((ends << 1 | 1) & whole, !ends & whole);
        let runs_of_2 = continued & continued >> 1;
        let runs_of_4 = runs_of_2 & runs_of_2 >> 2;
        if runs_of_4 == 0 {
            narrow(window, starts, values);
        } else if runs_of_4 & runs_of_4 >> 4 == 0 {
            wide(window, starts, values);
        } else {
            break;
        }
        done += BLOCK - ends.leading_zeros() as usize;
    }
    done
}

/// A bit for each byte that ends a value, in a block that starts with one.
#[inline(always)]
fn find_ends(moduli: &[u16], reaching: impl Fn(u16) -> u64) -> u64 {
    let (&last, first) = moduli.split_last().expect("a schedule has an entry");
    let enders = reaching(last);
    if first.is_empty() {
        return enders;
    }
    let mut early_enders = [0; SHORT];
    first.iter().zip(&mut early_enders).for_each(|(&modulus, mask)| *mask = reaching(modulus));
    // A byte's modulus depends on where its value starts. So assume that a value starts at every
    // byte, and repeatedly keep only the starts that follow an end. The false starts soon
    // synchronise with the true ones.
    let mut ends = u64::MAX;
    loop {
        let (mut open, mut found) = (ends << 1 | 1, 0);
        for enders in &early_enders[..first.len()] {
            found |= open & enders;
            open = (open & !enders) << 1;
        }
        // A carry runs through the bytes that continue at the last modulus.
        found |= ((open & !enders).wrapping_add(!enders) | open) & enders;
        if found == std::mem::replace(&mut ends, found) {
            return ends;
        }
    }
}

/// Takes up to four of `starts`, and gives the eight bytes from each, and how many it took.
#[inline(always)]
pub(in crate::emod) fn next_words(window: &Window, starts: &mut u64) -> ([u64; 4], usize) {
    let (mut words, count) = ([0; 4], starts.count_ones().min(4) as usize);
    for word in &mut words {
        *word = load(window, starts.trailing_zeros() as usize);
        *starts &= starts.wrapping_sub(1);
    }
    (words, count)
}
