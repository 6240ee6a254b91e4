//! Lets the rest of a column settle whether `1,000` is one or a thousand.

use super::cell::{Cell, Decimal};
use crate::emod::integer::Integer;
use crate::emod::numbers::error::{Mistake, NumberError};

/// How many numbers may wait for a later cell.
const MAX_WAITING: usize = 1 << 19;

/// A column's numbers in order: those that are ready, and then those that wait.
pub(super) struct Numbers<T> {
    pub(super) values: Vec<T>,
    pub(super) lines: Vec<u64>,
    /// The index, the two values and the mark of each cell that is not settled.
    waiting: Vec<(usize, [T; 2], Decimal)>,
    /// What to say of the first of them if none ever is.
    pub(super) unsettled: Option<NumberError>,
    /// The decimal mark that cells have shown, and whether others have shown the other too.
    decimal: Option<Decimal>,
    is_mixed: bool,
    /// Whether any value depends on that mark.
    is_relied_on: bool,
}

impl<T: Integer> Numbers<T> {
    pub(super) fn new() -> Self {
        let (values, lines, waiting, unsettled, decimal) = Default::default();
        Self { values, lines, waiting, unsettled, decimal, is_mixed: false, is_relied_on: false }
    }

    pub(super) fn ready(&self) -> &[T] {
        &self.values[..self.waiting.first().map_or(self.values.len(), |&(index, ..)| index)]
    }

    pub(super) fn drop_ready(&mut self) {
        let count = self.ready().len();
        self.values.drain(..count);
        self.lines.drain(..count);
        self.waiting.iter_mut().for_each(|(index, ..)| *index -= count);
    }

    /// Adds the cell at `line`, of which `fault` makes an error.
    pub(super) fn push(
        &mut self,
        cell: Cell<T>,
        line: u64,
        fault: impl Fn(Mistake) -> NumberError,
    ) -> Result<(), NumberError> {
        let (value, shown) = match cell {
            Cell::Empty => return Ok(()),
            Cell::Sure(value, shown) => (value, shown),
            Cell::WholeIf(value, decimal) => (value, Some(decimal)),
            Cell::Either(values, _) => (values[0], None),
        };
        let contradicts = shown.zip(self.decimal).is_some_and(|(new, old)| new != old);
        if contradicts && matches!(cell, Cell::WholeIf(..)) {
            return Err(fault(Mistake::Malformed));
        }
        self.is_mixed |= contradicts;
        self.is_relied_on |= !matches!(cell, Cell::Sure(..));
        if self.is_mixed && self.is_relied_on {
            return Err(fault(Mistake::MixedMarks));
        }
        if let Cell::Either(values, mark) = cell {
            self.waiting.push((self.values.len(), values, mark));
            if self.decimal.is_none() {
                self.unsettled.get_or_insert_with(|| fault(Mistake::Ambiguous(mark.mark())));
            }
        }
        self.values.push(value);
        self.lines.push(line);
        self.decimal = self.decimal.or(shown);
        if let Some(decimal) = self.decimal {
            for (index, values, mark) in self.waiting.drain(..) {
                self.values[index] = values[usize::from(mark != decimal)];
            }
            self.unsettled = None;
        }
        self.unsettled
            .as_ref()
            .filter(|_| self.values.len() > MAX_WAITING)
            .cloned()
            .map_or(Ok(()), Err)
    }
}
