//! Detects a sheet's delimiter, and where the wanted column starts, from its first lines.

use std::ops::Range;

use super::cell::{Decimal, is_like_data, is_number, needs_decimal_mark};
use super::headings::{is_year_or_date, starts_with_headings};
use super::rows::{Delimiter, Row};
use super::selector::{Column, LayoutError};
use super::table::Table;
use crate::commands::emod::numbers::tokens::Separator;
use crate::commands::emod::numbers::warning::WarningKind;

/// The usual delimiters. Those that are least likely to occur inside a cell come first, and win
/// ties.
const DELIMITERS: [Delimiter; 4] =
    [Delimiter::Mark(b'\t'), Delimiter::Mark(b';'), Delimiter::Mark(b'|'), Delimiter::Mark(b',')];

/// Where a column's cells are.
pub(super) struct Layout {
    pub(super) delimiter: Delimiter,
    pub(super) index: usize,
    /// The offset of the first row of data.
    pub(super) start: usize,
    /// The row of headings, and how many cells it has.
    pub(super) heading: Option<(Vec<u8>, usize)>,
    /// How many cells a sound row has.
    pub(super) width: usize,
    /// The decimal mark of the sampled cells, if they show exactly one.
    pub(super) decimal: Option<Decimal>,
    /// A row before `start` that might be data.
    pub(super) skipped_row: Option<Row>,
    /// What else deserves a warning in the rows up to the first of data, and where it is.
    pub(super) warnings: Vec<(WarningKind, Range<usize>)>,
}

impl Layout {
    /// Reads `sample`, which is whole lines that end in LF.
    pub(super) fn of(
        sample: &[u8],
        column: &Column,
        given: Option<Separator>,
    ) -> Result<Self, LayoutError> {
        // Excel takes its delimiter from a first line such as `sep=;`.
        let (stated, start) = match sample {
            [b's', b'e', b'p', b'=', mark, b'\n', ..] => (Some(*mark), 6),
            [b'"', b's', b'e', b'p', b'=', mark, b'"', b'\n', ..] => (Some(*mark), 8),
            _ => (None, 0),
        };
        let delimiters = match given.map(|separator| separator.0).or(stated) {
            Some(b' ') => vec![Delimiter::Spaces],
            Some(mark) => vec![Delimiter::Mark(mark)],
            None => [&DELIMITERS[..], &[Delimiter::None, Delimiter::Spaces]].concat(),
        };
        let tables: Vec<_> =
            delimiters.into_iter().map(|delimiter| Table::new(sample, start, delimiter)).collect();
        let number = match column {
            Column::Name(name) => return Self::named(&tables, name),
            Column::Number(number) => number.get(),
        };
        let table = Table::likeliest(&tables, number)?;
        let frame = usize::from(table.is_framed());
        let width = table.widest().saturating_sub(2 * frame);
        if table.rows.is_empty() || number <= width {
            return Ok(Self::numbered(table, number - 1 + frame));
        }
        Self::headed_by_number(&tables, number).ok_or(LayoutError::NoNumber { number, width })
    }

    /// Finds a heading that is a number, such as a year. A cell of data can match too, so any other
    /// match gets a warning, or is refused if it is under another number.
    fn headed_by_number(tables: &[Table<'_>], number: usize) -> Option<Self> {
        let layout = Self::named(tables, &number.to_string()).ok()?;
        let table = tables.iter().find(|table| table.delimiter == layout.delimiter)?;
        let (line, _) = layout.heading.as_ref()?;
        let (above, rest) =
            table.rows.split_at(table.rows.iter().position(|row| table.line(row) == line)?);
        let is_under_number = above.iter().any(|row| is_number(row.cell(table.text, layout.index)));
        match (i64::try_from(number).is_ok_and(is_year_or_date), is_under_number) {
            (true, false) => Some(layout),
            (false, true) => None,
            _ => Some(Self { skipped_row: rest.first().cloned(), ..layout }),
        }
    }

    /// Finds the heading `name`. If it is found under several delimiters, the one with most numbers
    /// below it wins.
    fn named(tables: &[Table<'_>], name: &str) -> Result<Self, LayoutError> {
        let is_chosen = tables.len() == 1;
        let found =
            tables.iter().filter_map(|table| Some((table, table.heading(name, is_chosen)?)));
        let numbers = |&(table, (row, index)): &(&Table<'_>, (usize, usize))| {
            let below = table.rows[row + 1..].iter();
            below.filter(|row| is_number(row.cell(table.text, index))).count()
        };
        // Headings between spaces may not line up with the rows. Reading them names the first such row.
        let misaligned = || {
            let table = Table::likeliest(tables, usize::MAX).ok()?;
            let row = table.last_row_of_words().filter(|_| table.delimiter == Delimiter::Spaces)?;
            Some((table, (row, *table.indices_of(&table.rows[row], name).first()?)))
        };
        let Some((table, (row, _))) = found.rev().max_by_key(numbers).or_else(misaligned) else {
            let headings = Table::likeliest(tables, usize::MAX)?.listed_headings();
            return match tables.iter().find(|table| !table.rows.is_empty()) {
                None => Ok(Self::numbered(&tables[0], 0)),
                Some(_) => Err(LayoutError::NoName { name: name.into(), headings }),
            };
        };
        let heading = &table.rows[row];
        let mut indices = table.indices_of(heading, name);
        if indices.len() > 1 {
            let exact = |index: &usize| heading.cell(table.text, *index) == name.as_bytes();
            if indices.iter().filter(|index| exact(index)).count() != 1 {
                let (first, second) = (indices[0] + 1, indices[1] + 1);
                return Err(LayoutError::SameName { name: name.into(), first, second });
            }
            indices.retain(exact);
        }
        Ok(Self::under(table, Some(heading), row + 1, indices[0]))
    }

    /// The data starts at the first full row that has something like a number at `index`.
    fn numbered(table: &Table<'_>, index: usize) -> Self {
        let (text, rows) = (table.text, &table.rows);
        let (usual, filled) = (table.usual(|row| row.cells.len()), table.usual(Row::filled));
        let row_of_words = table.last_row_of_words();
        // A delimiter at the end of most rows does not make the table wider than its headings.
        let headings = row_of_words.map(|heading| rows[heading].cells.len());
        let headings = headings.filter(|&count| count >= table.usual(Row::reach));
        let width = headings.map_or(usual, |count| count.min(usual));
        // Some programs leave out the empty cells that end a row.
        let is_wide = |at: usize| rows[at].cells.len() >= width;
        let is_in_table = |at| is_wide(at) || at > 0 && is_wide(at - 1) && rows[at].filled() > 1;
        let is_data = |at: usize| is_in_table(at) && is_like_data(rows[at].cell(text, index));
        let is_title =
            |row: &Row| row.filled() < filled.min(2) && !is_number(row.cell(text, index));
        let first = (0..rows.len()).find(|&at| is_data(at) && !is_title(&rows[at]));
        // If no row looks like data, the second full row is read, so that the error names what it
        // holds.
        let mut full = (0..rows.len()).filter(|&row| rows[row].filled() >= filled);
        let first = first.or(full.nth(1)).unwrap_or(rows.len());
        // A row with a cell too many is data to be refused, and not more headings.
        if let Some(heading) = row_of_words.filter(|&heading| heading + 1 < first)
            && let (count @ 2.., below) = (rows[heading].cells.len(), &rows[heading + 1..])
            && index < count
            && below.iter().any(|row| row.cells.len() == count && is_number(row.cell(text, index)))
            && below.iter().take(first - heading).any(|row| row.reach() > count)
        {
            return Self::under(table, Some(&rows[heading]), heading + 1, index);
        }
        let above = &rows[..first];
        let full: Vec<_> = above.iter().filter(|row| row.filled() >= filled).collect();
        let start = rows.get(first).map_or(table.end, |row| row.place.start);
        let has_data = |row: &&Row| {
            let is_full = row.cells.len() >= width && row.filled() > 1;
            is_like_data(row.cell(text, index)) && row.place.end + 1 == start
                || is_full && row.contents(text).any(is_like_data)
        };
        // The second of two rows of headings may be data, and gets a warning. In a single column, a
        // title is told from such a row by the empty line after it.
        let second_heading = match full[..] {
            [.., upper, lower] if filled > 1 || upper.place.end + 1 == lower.place.start => {
                Some(lower)
            }
            [only] if filled == 1 && only.contents(text).any(has_number) => Some(only),
            _ => None,
        };
        let skipped_row = above.last().filter(has_data).or(second_heading).cloned();
        let layout = Self::under(table, full.last().copied(), first, index);
        Self { skipped_row: skipped_row.or(layout.skipped_row), ..layout }
    }

    /// The layout of column `index` when the data starts at row `first`, or after that row if it
    /// holds units.
    fn under(table: &Table<'_>, heading: Option<&Row>, first: usize, index: usize) -> Self {
        let (delimiter, rest) = (table.delimiter, &table.rows[first..]);
        let units = match (heading, rest) {
            (Some(_), [row, next, ..]) if holds_units(table, row, next, index) => Some(row),
            _ => None,
        };
        let top = rest.first().map_or(table.end, |row| row.place.start);
        let start = units.map_or(top, |row| row.place.end + 1);
        let skipped_row = units.filter(|row| !is_bracketed(row.cell(table.text, index))).cloned();
        let above = table.rows.iter().take_while(|row| row.place.start < start);
        let hiding = above.filter(|row| row.hides_rows(table.text, delimiter, index));
        let mut warnings: Vec<_> =
            hiding.map(|row| (WarningKind::HiddenRows, row.place.clone())).collect();
        if starts_with_headings(table.text, rest, index, heading.is_some()) {
            warnings.push((WarningKind::NumberInHeadings, rest[0].cells[index].clone()));
        }
        let heading = heading.map(|row| (table.line(row).to_vec(), row.cells.len()));
        // Some programs end every row but the headings with a delimiter.
        let widths = rest.iter().map(|row| row.cells.len());
        let width = match heading {
            Some((_, headings)) => widths.filter(|&len| len >= headings).min().unwrap_or(headings),
            None => table.usual(|row| row.cells.len()),
        };
        let cells = || rest.iter().flat_map(|row| row.contents(table.text));
        let is_shown = |mark| cells().any(|cell| needs_decimal_mark(cell, mark));
        let decimal = [Decimal::Point, Decimal::Comma]
            .into_iter()
            .find(|&mark| is_shown(mark) && !is_shown(mark.other()));
        Self { delimiter, index, start, heading, width, decimal, skipped_row, warnings }
    }
}

/// Whether `row` holds units: it has brackets at `index`, or it has only words and each is above a
/// number.
fn holds_units(table: &Table<'_>, row: &Row, next: &Row, index: usize) -> bool {
    let mut pairs = row.contents(table.text).zip(next.contents(table.text));
    is_bracketed(row.cell(table.text, index))
        || row.cells.len() > 1
            && !table.line(row).iter().any(u8::is_ascii_digit)
            && pairs.all(|(unit, below)| unit.is_empty() || is_number(below))
}

fn is_bracketed(cell: &[u8]) -> bool {
    matches!(cell, [b'(', inside @ .., b')'] | [b'[', inside @ .., b']'] if !is_number(inside))
}

/// Whether a word of `cell` is a number.
fn has_number(cell: &[u8]) -> bool {
    cell.split(u8::is_ascii_whitespace).any(is_number)
}
