//! The steps that apply to whole words. The search chooses them, and the table writer applies them.

use super::decimals::Decimals;
use super::divisor::Divisor;
use super::format::{BIG_ENDIAN, DECIMALS, DIVISOR, MASK, MULTIPLIES};
use super::table::{Buffer, Pool, Table};
use super::{mask, transpose};
use crate::bits::BitWriter;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Step {
    /// Removes the rows that equal this word.
    Mask(Vec<u8>),
    Decimals(Decimals),
    Divisor(Divisor),
}

/// What a step makes of a table.
pub(super) struct Outputs {
    /// The table that the next step takes. It has the same width.
    pub(super) main: Buffer,
    /// A mask's bitmap, or the corrections of decimals.
    pub(super) side: Buffer,
}

impl Outputs {
    pub(super) fn give_back(self, pool: &mut Pool) {
        pool.give(self.main);
        pool.give(self.side);
    }
}

impl Step {
    pub(super) fn apply(&self, table: Table<'_>, pool: &mut Pool) -> Outputs {
        let (len, width) = (table.bytes.len(), table.width);
        if let Self::Mask(word) = self {
            let mut bitmap = pool.take(table.rows().div_ceil(8));
            let mut kept = pool.take(width * mask::mark(table, word, &mut bitmap));
            mask::gather(table, &bitmap, &mut kept);
            return Outputs { main: kept, side: bitmap };
        }
        let mut side = pool.take(if matches!(self, Self::Decimals(_)) { len } else { 0 });
        let (mut main, mut words) = (pool.take(len), pool.take(len));
        transpose::join(table.bytes, width, &mut words);
        if let Self::Decimals(decimals) = self {
            decimals.apply(width, &mut words, &mut main);
            transpose::split(&main, width, &mut side);
        } else if let Self::Divisor(divisor) = self {
            divisor.apply(width, &mut words);
        }
        transpose::split(&words, width, &mut main);
        pool.give(words);
        Outputs { main, side }
    }

    /// Writes the step's kind and its parameters.
    pub(super) fn write(&self, width: usize, payload: &mut BitWriter) {
        match *self {
            Self::Mask(ref word) => {
                payload.extend(&[MASK]);
                payload.extend(word);
            }
            Self::Decimals(Decimals { big_endian, multiplies, scale }) => {
                let flags = BIG_ENDIAN * u8::from(big_endian) + MULTIPLIES * u8::from(multiplies);
                payload.extend(&[DECIMALS, flags]);
                payload.extend(&scale.to_le_bytes());
            }
            Self::Divisor(Divisor { big_endian, divisor, offset }) => {
                payload.extend(&[DIVISOR, BIG_ENDIAN * u8::from(big_endian)]);
                payload.extend(&divisor.to_le_bytes()[..width]);
                payload.extend(&offset.to_le_bytes()[..width]);
            }
        }
    }
}
