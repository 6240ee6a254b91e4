//! Streams the numbers in one column of a sheet from a `Read`.

use std::io::{self, Read};
use std::ops::Range;

use super::cell::{Cell, Decimal, is_number};
use super::decimal_mark::Numbers;
use super::layout::Layout;
use super::lines::Lines;
use super::rows::{Delimiter, Row};
use super::selector::{Column, LayoutError};
use super::totals::{self, Sums};
use crate::commands::emod::numbers::error::{NumberError, NumberErrorKind};
use crate::commands::emod::numbers::tokens;
use crate::commands::emod::numbers::tokens::Separator;
use crate::commands::emod::numbers::warning::{Warning, WarningKind};
use crate::emod::Integer;
use crate::text;

const MAX_ROW: usize = 4 << 20;
/// How many lines are sampled to detect the layout. The second count is tried if the first does not
/// find the column.
const SAMPLES: [usize; 2] = [64, 4096];

/// Reads the numbers in one column, in batches and in bounded memory.
///
/// An error in the sheet is an [`io::Error`] that wraps a [`NumberError`] or a [`LayoutError`].
pub(crate) struct ColumnReader<R, T> {
    lines: Lines<R>,
    column: Column,
    separator: Option<Separator>,
    layout: Option<Layout>,
    numbers: Numbers<T>,
    sums: Sums,
    /// The result to return after the current batch, once the column has ended.
    ending: Option<Result<(), NumberError>>,
    /// The first warning of each kind, so that a harmless one does not hide a loss of rows.
    warnings: Vec<Warning>,
    /// How many of them have been handed out.
    reported: usize,
}

impl<R: Read, T: Integer> ColumnReader<R, T> {
    /// The `separator` and the `decimal` mark are detected unless they are given.
    pub(crate) fn new(
        input: R,
        column: Column,
        separator: Option<Separator>,
        decimal: Option<Decimal>,
    ) -> Self {
        let (lines, numbers) = (Lines::new(input), Numbers::new(decimal));
        let (layout, sums, ending, warnings, reported) = Default::default();
        Self { lines, column, separator, layout, numbers, sums, ending, warnings, reported }
    }

    /// Returns the next numbers, or none at the end.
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

    /// The next warning about what was read but probably not meant.
    pub(crate) fn take_warning(&mut self) -> Option<Warning> {
        let warning = self.warnings.get(self.reported)?.clone();
        self.reported += 1;
        Some(warning)
    }

    /// Warns of the text at `place`, which starts at `line`, unless this kind has had its warning.
    fn warn(&mut self, line: u64, kind: WarningKind, place: Range<usize>) {
        if self.warnings.iter().all(|earlier| earlier.kind != kind) {
            self.warnings.push(Warning::new(line, kind, &self.lines.text[place]));
        }
    }

    fn find_layout(&mut self) -> io::Result<Layout> {
        let mut found = Layout::of(self.lines.sample(SAMPLES[0])?, &self.column, self.separator);
        if matches!(found, Err(LayoutError::NoName { .. } | LayoutError::NoNumber { .. })) {
            found = Layout::of(self.lines.sample(SAMPLES[1])?, &self.column, self.separator);
        }
        let layout = found?;
        let skipped =
            layout.skipped_row.iter().map(|row| (WarningKind::SkippedRow, row.place.clone()));
        for (kind, place) in skipped.chain(layout.warnings.iter().cloned()) {
            let line = memchr::memchr_iter(b'\n', &self.lines.text[..place.start]).count() + 1;
            self.warn(line as u64, kind, place);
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
        while row.split(&self.lines.text, self.lines.next, layout.delimiter).is_some() {
            let (line, found) = (self.lines.number, self.take_row(layout, row)?);
            self.lines.advance(row.place.end + 1);
            let spans_lines = self.lines.number > line + 1;
            if spans_lines && row.hides_rows(&self.lines.text, layout.delimiter, layout.index) {
                self.warn(line, WarningKind::HiddenRows, row.place.clone());
            } else if let Some((kind, index)) = found {
                self.warn(line, kind, row.cells.get(index).cloned().unwrap_or_default());
            }
        }
        let is_empty = self.lines.ended && self.sums.is_empty() && layout.heading.is_some();
        if is_empty && self.warnings.is_empty() {
            self.warn(self.lines.number, WarningKind::NoNumbers, 0..0);
        }
        let rest = &self.lines.text[self.lines.next..];
        let make_error = |kind| {
            let first_line = text::lines(rest).next().unwrap_or_default();
            Err(NumberError::new(self.lines.number, first_line, kind))
        };
        match (rest.len(), self.lines.ended) {
            (0, true) => self.numbers.unsettled.clone().map_or(Ok(()), Err),
            (_, true) => make_error(NumberErrorKind::OpenQuote),
            (MAX_ROW.., false) => make_error(NumberErrorKind::LongRow),
            (_, false) => Ok(()),
        }
    }

    /// Reads one row. Returns any warning about it, with the index of the cell that causes it.
    fn take_row(
        &mut self,
        layout: &Layout,
        row: &Row,
    ) -> Result<Option<(WarningKind, usize)>, NumberError> {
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
            let is_short = layout.delimiter == Delimiter::Spaces && row.cells.len() < headings;
            if row.reach() > headings || is_short {
                let ragged = NumberErrorKind::Ragged { cells: row.reach(), headings };
                return Err(NumberError::new(line, whole, ragged));
            }
        }
        let make_error = |kind| NumberError::new(line, cell, kind);
        let read = read.map_err(make_error)?;
        let Some(values) = read.values() else {
            return Ok(Some((WarningKind::EmptyCell, layout.index)));
        };
        let label = row.contents(text).position(|cell| !cell.is_empty());
        let label = label.filter(|&label| totals::is_label(row.cell(text, label)));
        if let Some(label) = label
            && self.sums.take_total(values)
        {
            return Ok(Some((WarningKind::Total, label)));
        }
        self.sums.add(values);
        let could_be_decimal = |mark| layout.delimiter.suggests(mark, whole.contains(&b'"'));
        let was_open = !self.numbers.knows_mark();
        self.numbers.push(read, line, could_be_decimal, make_error)?;
        // The delimiter alone has settled the mark, and other cells contradict it.
        let is_contradicted = was_open
            && self.numbers.knows_mark()
            && matches!(read, Cell::WholeIf(_, needed) if layout.decimal == Some(needed.other()));
        let kind = if may_have_moved(text, layout, row) {
            Some(WarningKind::ExtraCells)
        } else if is_contradicted {
            Some(WarningKind::MarkOfFractions)
        } else {
            tokens::seems_rounded(cell).then_some(WarningKind::Rounded)
        };
        let wrong_total = label.map(|label| (WarningKind::WrongTotal, label));
        Ok(wrong_total.or(kind.map(|kind| (kind, layout.index))))
    }
}

/// Whether an unquoted delimiter may have moved the column's cell in `row`, or split its number.
fn may_have_moved(text: &[u8], layout: &Layout, row: &Row) -> bool {
    let next = row.cell(text, layout.index + 1);
    if row.reach() > layout.width {
        // The first cell cannot move, but its number can be cut in two.
        return layout.index > 0 || next.first().is_some_and(u8::is_ascii_digit) || is_number(next);
    }
    // If the extra cells are empty, the only sign is that a number follows the column's cell.
    row.cells.len() > layout.width && is_number(next)
}
