//! Decides from the rest of a column whether the mark in `1,000` or `1.250` marks thousands.

use super::cell::{Cell, Decimal};
use crate::commands::emod::numbers::error::{NumberError, NumberErrorKind};
use crate::emod::Integer;

/// How many numbers may wait for a later cell.
const MAX_WAITING: usize = 1 << 19;

/// A column's numbers in order: those that are ready, and then those that wait for the decimal mark.
pub(super) struct Numbers<T> {
    pub(super) values: Vec<T>,
    pub(super) lines: Vec<u64>,
    /// The index of each ambiguous cell, and its value under each decimal mark.
    waiting: Vec<(usize, [T; 2])>,
    /// The error for the first of them, to be given if the decimal mark is never shown.
    pub(super) unsettled: Option<NumberError>,
    /// For each decimal mark, the error for the first waiting cell that would have a fraction.
    fractions: [Option<NumberError>; 2],
    /// The first decimal mark that was given or shown.
    decimal: Option<Decimal>,
    /// Whether a cell has shown the other mark too.
    is_mixed: bool,
    /// Whether any value depends on the decimal mark.
    is_relied_on: bool,
}

impl<T: Integer> Numbers<T> {
    pub(super) fn new(decimal: Option<Decimal>) -> Self {
        let (values, lines, waiting, unsettled, fractions) = Default::default();
        let (is_mixed, is_relied_on) = (false, false);
        Self { values, lines, waiting, unsettled, fractions, decimal, is_mixed, is_relied_on }
    }

    /// Whether the decimal mark was given, or an earlier cell has settled it.
    pub(super) fn knows_mark(&self) -> bool {
        self.decimal.is_some()
    }

    pub(super) fn ready(&self) -> &[T] {
        &self.values[..self.waiting.first().map_or(self.values.len(), |&(index, _)| index)]
    }

    pub(super) fn drop_ready(&mut self) {
        let count = self.ready().len();
        self.values.drain(..count);
        self.lines.drain(..count);
        self.waiting.iter_mut().for_each(|(index, _)| *index -= count);
    }

    /// Adds the cell at `line`. `could_be_decimal` says whether a sheet such as this one is likely
    /// to put a mark before fractions, and `error` makes an error that names the cell.
    pub(super) fn push(
        &mut self,
        cell: Cell<T>,
        line: u64,
        could_be_decimal: impl Fn(Decimal) -> bool,
        error: impl Fn(NumberErrorKind) -> NumberError,
    ) -> Result<(), NumberError> {
        let Some(values) = cell.values() else { return Ok(()) };
        // A cell may show the decimal mark, or have a mark whose meaning is still open.
        let (shown, open) = match cell {
            Cell::Empty => (None, None),
            Cell::Unambiguous(_, shown) => (shown, None),
            Cell::WholeIf(_, needed) if self.decimal == Some(needed.other()) => {
                return Err(error(NumberErrorKind::Malformed));
            }
            Cell::WholeIf(_, needed) if could_be_decimal(needed.other()) => {
                let fraction = &mut self.fractions[needed.other() as usize];
                fraction.get_or_insert_with(|| error(NumberErrorKind::Malformed));
                (None, Some(needed.other()))
            }
            Cell::WholeIf(_, needed) => (Some(needed), None),
            Cell::Either(_, mark) => (None, Some(mark)),
        };
        self.is_mixed |= shown.zip(self.decimal).is_some_and(|(new, old)| new != old);
        self.is_relied_on |= !matches!(cell, Cell::Unambiguous(..));
        if self.is_mixed && self.is_relied_on {
            return Err(error(NumberErrorKind::MixedMarks));
        }
        if let Some(mark) = open {
            self.waiting.push((self.values.len(), values));
            if self.decimal.is_none() {
                self.unsettled
                    .get_or_insert_with(|| error(NumberErrorKind::Ambiguous(mark.mark())));
            }
        }
        self.values.push(values[0]);
        self.lines.push(line);
        self.decimal = self.decimal.or(shown);
        if let Some(decimal) = self.decimal {
            if let Some(fraction) = &self.fractions[decimal as usize] {
                return Err(fraction.clone());
            }
            for (index, values) in self.waiting.drain(..) {
                self.values[index] = values[decimal as usize];
            }
            self.unsettled = None;
        }
        let is_full = self.values.len() > MAX_WAITING;
        self.unsettled.as_ref().filter(|_| is_full).cloned().map_or(Ok(()), Err)
    }
}
