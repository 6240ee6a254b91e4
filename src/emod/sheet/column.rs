//! One column of a saved sheet, from a `Read`.

use std::io::{self, Read};

use super::cell::Cell;
use super::choice::{Column, LayoutError};
use super::layout::Layout;
use super::lines::Lines;
use super::rows::{Border, Row};
use super::settle::Numbers;
use super::totals::{self, Sums};
use crate::emod::integer::Integer;
use crate::emod::numbers::doubt::{Doubt, Kind};
use crate::emod::numbers::error::{Mistake, NumberError};
use crate::emod::numbers::tokens;
use crate::emod::numbers::tokens::Separator;
use crate::text;

const MAX_ROW: usize = 4 << 20;
/// How many lines decide the layout: the first count, or the second if no heading is found in those.
const SAMPLES: [usize; 2] = [64, 4096];

/// Reads the numbers in one column, in batches and in bounded memory.
///
/// A fault is an [`io::Error`] that wraps a [`NumberError`] or a [`LayoutError`].
pub(crate) struct ColumnReader<R, T> {
    lines: Lines<R>,
    column: Column,
    separator: Option<Separator>,
    layout: Option<Layout>,
    numbers: Numbers<T>,
    sums: Sums,
    /// What follows the batch, if the column has ended.
    ending: Option<Result<(), NumberError>>,
    /// The first doubt, and whether it was handed out.
    doubt: Option<(Doubt, bool)>,
}

impl<R: Read, T: Integer> ColumnReader<R, T> {
    /// With no `separator`, it is detected.
    pub(crate) fn new(input: R, column: Column, separator: Option<Separator>) -> Self {
        let (lines, numbers, sums) = (Lines::new(input), Numbers::new(), Sums::default());
        Self { lines, column, separator, layout: None, numbers, sums, ending: None, doubt: None }
    }

    /// The next numbers, or none at the end.
    pub(crate) fn read_batch(&mut self) -> io::Result<&[T]> {
        let layout = match self.layout.take() {
            Some(layout) => layout,
            None => self.find_layout()?,
        };
        let outcome = self.fill_batch(&layout);
        self.layout = Some(layout);
        outcome.map(|()| self.numbers.ready())
    }

    /// The line and the value of the number at `index` of the last batch.
    pub(crate) fn source_of(&self, index: usize) -> (u64, String) {
        (self.numbers.lines[index], self.numbers.values[index].to_string())
    }

    /// What was read but probably not meant. A column has one doubt at most.
    pub(crate) fn take_doubt(&mut self) -> Option<Doubt> {
        let (doubt, taken) = self.doubt.as_mut()?;
        (!std::mem::replace(taken, true)).then(|| doubt.clone())
    }

    fn find_layout(&mut self) -> io::Result<Layout> {
        let mut found = Layout::of(self.lines.sample(SAMPLES[0])?, &self.column, self.separator);
        if matches!(found, Err(LayoutError::NoName { .. } | LayoutError::NoNumber { .. })) {
            found = Layout::of(self.lines.sample(SAMPLES[1])?, &self.column, self.separator);
        }
        let layout = found?;
        if let Some(row) = &layout.doubtful {
            self.lines.advance(row.place.start);
            let text = &self.lines.text[row.place.clone()];
            self.doubt = Some((Doubt::new(self.lines.number, Kind::SkippedRow, text), false));
        }
        self.lines.advance(layout.start);
        Ok(layout)
    }

    fn fill_batch(&mut self, layout: &Layout) -> io::Result<()> {
        self.numbers.drop_ready();
        let mut row = Row::default();
        loop {
            if let Some(ending) = &mut self.ending {
                return Ok(std::mem::replace(ending, Ok(()))?);
            }
            let outcome = self.take_rows(layout, &mut row);
            self.ending = (self.lines.ended || outcome.is_err()).then_some(outcome);
            if !self.numbers.ready().is_empty() {
                return Ok(());
            }
            if self.ending.is_none() {
                self.lines.read_more()?;
            }
        }
    }

    /// Takes all the whole rows that have been read.
    fn take_rows(&mut self, layout: &Layout, row: &mut Row) -> Result<(), NumberError> {
        while row.split(&self.lines.text, self.lines.next, layout.border).is_some() {
            if let Some((kind, index)) = self.take_row(layout, row)?
                && self.doubt.is_none()
            {
                let cell = row.cell(&self.lines.text, index);
                self.doubt = Some((Doubt::new(self.lines.number, kind, cell), false));
            }
            self.lines.advance(row.place.end + 1);
        }
        let rest = &self.lines.text[self.lines.next..];
        let fault = |mistake| {
            let first_line = text::lines(rest).next().unwrap_or_default();
            Err(NumberError::new(self.lines.number, first_line, mistake))
        };
        if self.lines.ended && self.sums.is_empty() && layout.heading.is_some() {
            self.doubt.get_or_insert((Doubt::new(self.lines.number, Kind::NoNumbers, b""), false));
        }
        match (rest.len(), self.lines.ended) {
            (0, true) => self.numbers.unsettled.clone().map_or(Ok(()), Err),
            (_, true) => fault(Mistake::OpenQuote),
            (MAX_ROW.., false) => fault(Mistake::LongRow),
            (_, false) => Ok(()),
        }
    }

    /// Returns any doubt about the row, and the cell that causes it.
    fn take_row(
        &mut self,
        layout: &Layout,
        row: &Row,
    ) -> Result<Option<(Kind, usize)>, NumberError> {
        let (text, line) = (&self.lines.text[..], self.lines.number);
        let (whole, cell) = (&text[row.place.clone()], row.cell(text, layout.index));
        let read = Cell::read(cell);
        let repeats_heading =
            || layout.heading.as_ref().is_some_and(|(heading, _)| heading == whole);
        let is_comment = || whole.starts_with(b"# ");
        if repeats_heading()
            || matches!(read, Err(_) | Ok(Cell::Empty)) && (row.is_blank(text) || is_comment())
        {
            return Ok(None);
        }
        if let Some((_, headings)) = layout.heading {
            // Between spaces, an empty cell would move the later ones to the left.
            let is_short = layout.border == Border::Spaces && row.cells.len() < headings;
            if row.reach() > headings || is_short {
                let ragged = Mistake::Ragged { cells: row.reach(), headings };
                return Err(NumberError::new(line, whole, ragged));
            }
        }
        let fault = |mistake| NumberError::new(line, cell, mistake);
        let read = read.map_err(fault)?;
        let Some(values) = read.values() else { return Ok(Some((Kind::EmptyCell, layout.index))) };
        let label = row.contents(text).position(|cell| !cell.is_empty());
        let label = label.filter(|&label| totals::is_label(row.cell(text, label)));
        if let Some(label) = label
            && self.sums.take_total(values)
        {
            return Ok(Some((Kind::Total, label)));
        }
        self.sums.add(values);
        self.numbers.push(read, line, fault)?;
        let rounded = tokens::seems_rounded(cell).then_some((Kind::Rounded, layout.index));
        Ok(label.map(|label| (Kind::WrongTotal, label)).or(rounded))
    }
}
