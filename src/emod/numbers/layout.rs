//! Works out from a sheet's first lines what parts its cells, and where the wanted ones start.

use std::num::NonZero;
use std::str::FromStr;

use super::Separator;
use super::cell::is_number;
use super::error::shown;
use super::rows::{Border, Row};
use crate::text;

/// The usual borders, those least likely inside a cell first.
const MARKS: [Border; 4] =
    [Border::Mark(b'\t'), Border::Mark(b';'), Border::Mark(b'|'), Border::Mark(b',')];
/// What programs write for a value that is missing.
const MISSING: [&str; 7] = ["-", "na", "n/a", "#n/a", "nan", "null", "none"];
/// How many headings a message lists.
const MAX_LISTED: usize = 12;

/// Which column to read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    Number(NonZero<usize>),
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim().parse().map(NonZero::new) {
            Ok(number) => number.map(Self::Number).ok_or("columns count from 1"),
            Err(_) if text.trim().is_empty() => Err("expected a heading, or a number from 1"),
            Err(_) => Ok(Self::Name(text.into())),
        }
    }
}

/// Why a sheet does not have the column.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum LayoutError {
    #[error("no column is headed '{name}'; {}", if headings.is_empty() { "there are no headings".into() } else { format!("the headings are {headings}") })]
    NoName { name: String, headings: String },
    #[error("columns {first} and {second} are both headed '{name}'; choose one by its number")]
    SameName { name: String, first: usize, second: usize },
    #[error("there is no column {number}: the rows have {width}")]
    NoNumber { number: usize, width: usize },
    #[error("'{row}' could be several cells, or one number with a thousands or decimal mark")]
    OneOrSeveral { row: String },
}

/// Where a column's cells are.
pub(super) struct Layout {
    pub(super) border: Border,
    pub(super) index: usize,
    /// The offset of the first row of data.
    pub(super) start: usize,
    /// The row of headings, and how many cells it has.
    pub(super) heading: Option<(Vec<u8>, usize)>,
    /// A row before `start` that might be data.
    pub(super) doubtful: Option<Row>,
}

impl Layout {
    /// Reads `sample`, which is whole lines that end in LF.
    pub(super) fn of(
        sample: &[u8],
        column: &Column,
        given: Option<Separator>,
    ) -> Result<Self, LayoutError> {
        // Excel obeys such a first line.
        let (stated, start) = match sample {
            [b's', b'e', b'p', b'=', mark, b'\n', ..] => (Some(*mark), 6),
            [b'"', b's', b'e', b'p', b'=', mark, b'"', b'\n', ..] => (Some(*mark), 8),
            _ => (None, 0),
        };
        let borders = match given.map(|separator| separator.0).or(stated) {
            Some(b' ') => vec![Border::Spaces],
            Some(mark) => vec![Border::Mark(mark)],
            None => [&MARKS[..], &[Border::None, Border::Spaces]].concat(),
        };
        let tables: Vec<_> =
            borders.into_iter().map(|border| Table::new(sample, start, border)).collect();
        let number = match column {
            Column::Name(name) => return Self::named(&tables, name),
            Column::Number(number) => number.get(),
        };
        let table = Table::likeliest(&tables, number)?;
        if table.rows.is_empty() || number <= table.widest() {
            return Ok(table.numbered(number - 1));
        }
        // A heading may be a year.
        let no_number = LayoutError::NoNumber { number, width: table.widest() };
        Self::named(&tables, &number.to_string()).or(Err(no_number))
    }

    /// Of all cells that have the name under any border, takes the one above the most numbers.
    fn named(tables: &[Table<'_>], name: &str) -> Result<Self, LayoutError> {
        let is_chosen = tables.len() == 1;
        let found =
            tables.iter().filter_map(|table| Some((table, table.heading(name, is_chosen)?)));
        let numbers = |&(table, (row, index)): &(&Table<'_>, (usize, usize))| {
            let below = table.rows[row + 1..].iter();
            below.filter(|row| is_number(row.cell(table.text, index))).count()
        };
        let Some((table, (row, _))) = found.rev().max_by_key(numbers) else {
            let headings = Table::likeliest(tables, usize::MAX)?.listed_headings();
            return match tables.iter().find(|table| !table.rows.is_empty()) {
                None => Ok(tables[0].numbered(0)),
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
        let has_units = |row: &&Row| matches!(row.cell(table.text, indices[0]), [b'(', inside @ .., b')'] | [b'[', inside @ .., b']'] if !is_number(inside));
        let last = table.rows.get(row + 1).filter(has_units).unwrap_or(heading);
        Ok(table.layout(indices[0], Some(heading), last.place.end + 1))
    }
}

/// The sample as one border parts it.
struct Table<'a> {
    text: &'a [u8],
    border: Border,
    /// Those that are not blank.
    rows: Vec<Row>,
    /// Where the whole rows end.
    end: usize,
}

impl<'a> Table<'a> {
    fn new(text: &'a [u8], mut end: usize, border: Border) -> Self {
        let (mut rows, mut row) = (Vec::new(), Row::default());
        while row.split(text, end, border).is_some() {
            end = row.place.end + 1;
            if !row.is_blank(text) {
                rows.push(row.clone());
            }
        }
        Self { text, border, rows, end }
    }

    /// The table whose border parts the most rows, if column `number` is wanted.
    fn likeliest(tables: &[Self], number: usize) -> Result<&Self, LayoutError> {
        let [marked @ .., single, spaced] = tables else { return Ok(&tables[0]) };
        let parted = |table: &&Self| table.rows.iter().filter(|row| row.cells.len() > 1).count();
        let parts_most = |table: &&Self| {
            let data =
                || table.rows.iter().filter(|row| table.line(row).iter().any(u8::is_ascii_digit));
            let parted_data = data().filter(|row| row.cells.len() > 1).count();
            parted(table) > 0 && 2 * parted_data >= data().count()
        };
        let best = marked.iter().filter(parts_most).rev().max_by_key(parted);
        let Some(best) = best.or(Some(spaced).filter(parts_most)) else { return Ok(single) };

        // Commas and spaces may be marks inside the numbers of a single column.
        let top = single.rows.iter().position(|row| is_number(row.cell(single.text, 0)));
        let (above, numbers) = single.rows.split_at(top.unwrap_or(0));
        let is_one_number = |row: &Row| is_number(row.cell(single.text, 0));
        if number > 1 || top.is_none() || !numbers.iter().all(is_one_number) {
            return Ok(best);
        }
        let (headings, rows): (Vec<_>, Vec<_>) =
            best.rows.iter().partition(|row| row.place.start < numbers[0].place.start);
        let width = rows.first().map_or(0, |row| row.cells.len());
        let has_zeros = |row: &&Row| {
            (1..width).any(|index| matches!(row.cell(best.text, index), [b'0', _, ..]))
        };
        let is_headed = headings.last().is_some_and(|row| row.cells.len() == width);
        if is_headed && best.border != Border::Spaces {
            Ok(best)
        } else if rows.iter().any(|row| row.cells.len() != width || has_zeros(row))
            || !above.is_empty() && !is_headed
        {
            Ok(single)
        } else {
            Err(LayoutError::OneOrSeveral { row: shown(single.line(&numbers[0])) })
        }
    }

    fn line(&self, row: &Row) -> &'a [u8] {
        &self.text[row.place.clone()]
    }

    fn widest(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }

    /// The middle one of some measure of the rows, which a title does not sway.
    fn usual(&self, measure: impl Fn(&Row) -> usize) -> usize {
        let has_digits = |row: &&Row| self.line(row).iter().any(u8::is_ascii_digit);
        let mut all: Vec<_> = self.rows.iter().filter(has_digits).map(measure).collect();
        all.sort_unstable();
        all.get(all.len() / 2).copied().unwrap_or(self.widest())
    }

    fn indices_of(&self, row: &Row, name: &str) -> Vec<usize> {
        let name = folded(name);
        let has_name = |&index: &usize| {
            let heading = folded(&text::legacy(row.cell(self.text, index)).replace("\"\"", "\""));
            heading == name || heading.trim_start_matches(['#', ' ']) == name
        };
        (0..row.cells.len()).filter(has_name).collect()
    }

    /// The row and index of the heading: the last such cell above a number, as a title may match too.
    fn heading(&self, name: &str, is_chosen: bool) -> Option<(usize, usize)> {
        let (mut found, width) = (None, self.usual(|row| row.cells.len()));
        for (position, row) in self.rows.iter().enumerate() {
            let lines_up = match self.border {
                _ if is_chosen => true,
                Border::None => true,
                Border::Mark(_) => row.cells.len() > 1,
                Border::Spaces => row.cells.len() > 1 && row.cells.len() == width,
            };
            match (found, self.indices_of(row, name).first()) {
                (Some((_, index)), _) if is_number(row.cell(self.text, index)) => break,
                (_, Some(&index)) if lines_up => found = Some((position, index)),
                _ => {}
            }
        }
        found
    }

    /// The data starts at the first full row that has something like a number at `index`.
    fn numbered(&self, index: usize) -> Layout {
        let (width, filled) = (self.usual(|row| row.cells.len()), self.usual(Row::filled));
        let is_data =
            |row: &Row| row.cells.len() >= width && is_like_data(row.cell(self.text, index));
        let is_title =
            |row: &Row| row.filled() < filled.min(2) && !is_number(row.cell(self.text, index));
        let first = self.rows.iter().position(|row| is_data(row) && !is_title(row));
        // With no such row, the second full one is read, and so is refused for what it holds.
        let mut full = (0..self.rows.len()).filter(|&row| self.rows[row].filled() >= filled);
        let first = first.or(full.nth(1)).unwrap_or(self.rows.len());
        let above = &self.rows[..first];
        let full: Vec<_> = above.iter().filter(|row| row.filled() >= filled).collect();
        let start = self.rows.get(first).map_or(self.end, |row| row.place.start);
        let has_data = |row: &&Row| {
            let cells = || (0..row.cells.len()).map(|index| row.cell(self.text, index));
            is_number(row.cell(self.text, index)) && row.place.end + 1 == start
                || row.cells.len() >= width && row.filled() > 1 && cells().any(is_like_data)
        };
        let second_heading = full.last().filter(|_| full.len() > 1 && filled > 1).copied();
        let doubtful = above.last().filter(has_data).or(second_heading).cloned();
        Layout { doubtful, ..self.layout(index, full.last().copied(), start) }
    }

    fn layout(&self, index: usize, heading: Option<&Row>, start: usize) -> Layout {
        let heading = heading.map(|row| (self.line(row).to_vec(), row.cells.len()));
        Layout { border: self.border, index, start, heading, doubtful: None }
    }

    /// The cells of the last of the fullest rows above any number.
    fn listed_headings(&self) -> String {
        let cells =
            |row: &Row| row.cells.iter().map(|cell| &self.text[cell.clone()]).collect::<Vec<_>>();
        let is_words = |row: &&Row| !cells(row).into_iter().all(is_number);
        let is_heading = |row: &&Row| !cells(row).into_iter().any(is_number);
        let above = self.rows.iter().take_while(is_heading).max_by_key(|row| row.filled());
        let headings = above.or(self.rows.first().filter(is_words)).map(cells).unwrap_or_default();
        let listed = headings.iter().take(MAX_LISTED).map(|cell| format!("'{}'", shown(cell)));
        let more = (headings.len() > MAX_LISTED).then(|| "...".to_owned());
        listed.chain(more).collect::<Vec<_>>().join(", ")
    }
}

/// A heading without its case or the details of its spacing.
fn folded(heading: &str) -> String {
    heading.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether `cell` is a number, a mistyped or missing one, or a date, and so no heading.
fn is_like_data(cell: &[u8]) -> bool {
    let count = |is_kind: fn(&u8) -> bool| cell.iter().filter(|byte| is_kind(byte)).count();
    let (digits, letters) = (count(u8::is_ascii_digit), count(u8::is_ascii_alphabetic));
    let starts_as_number = cell.first().is_some_and(u8::is_ascii_digit);
    is_number(cell)
        || digits > 0 && (letters == 0 || starts_as_number && digits >= letters)
        || MISSING.iter().any(|word| word.as_bytes().eq_ignore_ascii_case(cell))
}
