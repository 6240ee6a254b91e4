//! The rows and cells of a saved sheet.
//!
//! The csv crate is not used, because it cannot count lines that end in CR, allow a space before a
//! quote, split at runs of spaces, or tell that a quote was never closed.

use std::ops::Range;

use super::cell::{Decimal, is_number};

/// What separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Mark(u8),
    Spaces,
    /// The sheet has only one column.
    None,
}

impl Delimiter {
    /// Whether a sheet with this delimiter is likely to have `mark` as its decimal mark.
    pub(super) fn suggests(self, mark: Decimal, is_quoted: bool) -> bool {
        match (self, mark) {
            (Self::Mark(b','), Decimal::Comma) | (Self::Mark(b';'), Decimal::Point) => false,
            // A lone column has quotes around a comma because commas are its delimiter.
            (Self::None, Decimal::Comma) => !is_quoted,
            _ => true,
        }
    }

    fn matches(self, byte: u8) -> bool {
        match self {
            Self::Mark(mark) => byte == mark,
            Self::Spaces => matches!(byte, b' ' | b'\t'),
            Self::None => false,
        }
    }
}

/// One row of some text. A quoted cell may hold delimiters, line ends and doubled quotes.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// The byte range of each cell, without its quotes and the white space around it.
    pub(super) cells: Vec<Range<usize>>,
    /// The byte range of the row, without its line end.
    pub(super) place: Range<usize>,
}

impl Row {
    /// Parses the row at `start` of `text`, whose lines end in LF. Returns `None` if the row is
    /// incomplete.
    pub(super) fn split(&mut self, text: &[u8], start: usize, delimiter: Delimiter) -> Option<()> {
        let is_padding =
            |byte: u8| matches!(byte, b' ' | b'\t') && delimiter != Delimiter::Mark(byte);
        self.cells.clear();
        let mut next = start;
        loop {
            let start_of_cell = first(text, next, |byte| !is_padding(byte))?;
            let is_quoted = text[start_of_cell] == b'"';
            let after =
                if is_quoted { closing_quote(text, start_of_cell)? + 1 } else { start_of_cell };
            let end = first(text, after, |byte| byte == b'\n' || delimiter.matches(byte))?;
            let cell =
                start_of_cell..start_of_cell + text[start_of_cell..end].trim_ascii_end().len();
            if is_quoted && cell.end == after {
                self.cells.push(trimmed(text, cell.start + 1..cell.end - 1));
            } else if delimiter != Delimiter::Spaces || !cell.is_empty() {
                self.cells.push(cell);
            }
            if text[end] == b'\n' {
                self.place = start..end;
                return Some(());
            }
            next = end + 1;
        }
    }

    /// The cell at `index`, which is empty if the row is too short.
    pub(super) fn cell<'a>(&self, text: &'a [u8], index: usize) -> &'a [u8] {
        self.cells.get(index).map_or(&[], |cell| &text[cell.clone()])
    }

    pub(super) fn contents<'a>(&self, text: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        self.cells.iter().map(|cell| &text[cell.clone()])
    }

    /// Whether its quotes hide a line that would otherwise be a row with a number at `index`.
    pub(super) fn hides_rows(&self, text: &[u8], delimiter: Delimiter, index: usize) -> bool {
        let own = self.cells.get(index).map(|cell| cell.start);
        let mut start = self.place.start;
        let whole = &text[self.place.clone()];
        whole.contains(&b'\n')
            && whole.split(|&byte| byte == b'\n').any(|line| {
                let place = start..=start + line.len();
                start += line.len() + 1;
                let cells = line.split(|&byte| delimiter.matches(byte));
                let cells: Vec<_> = cells
                    .filter(|cell| delimiter != Delimiter::Spaces || !cell.is_empty())
                    .collect();
                let bare = cells.get(index).into_iter().copied().flatten().copied();
                own.is_none_or(|own| !place.contains(&own))
                    && (cells.len() > 1 || delimiter == Delimiter::None)
                    && is_number(&bare.filter(|&byte| byte != b'"').collect::<Vec<_>>())
            })
    }

    /// How many cells are not empty.
    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// How many cells there are, up to the last that is not empty.
    pub(super) fn reach(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether it is empty, a Markdown fence, or a rule such as `---|---`.
    pub(super) fn is_blank(&self, text: &[u8]) -> bool {
        let row = &text[self.place.clone()];
        let is_drawn = |byte: &u8| b"-=:+|,;\" \t\x1a".contains(byte);
        let is_rule = || {
            row.iter().all(is_drawn)
                && row.windows(3).any(|three| three == b"---" || three == b"===")
        };
        // A sheet of one column saves an empty cell as `""`, which is not a blank line.
        let is_empty = self.reach() == 0 && row != b"\"\"";
        is_empty || row == b"\x1a" || row.starts_with(b"```") || is_rule()
    }
}

fn first(text: &[u8], from: usize, wanted: impl Fn(u8) -> bool) -> Option<usize> {
    text[from..].iter().position(|&byte| wanted(byte)).map(|offset| from + offset)
}

fn closing_quote(text: &[u8], opening: usize) -> Option<usize> {
    let mut quote = opening;
    loop {
        quote += 1 + memchr::memchr(b'"', &text[quote + 1..])?;
        if *text.get(quote + 1)? != b'"' {
            return Some(quote);
        }
        quote += 1;
    }
}

fn trimmed(text: &[u8], place: Range<usize>) -> Range<usize> {
    let start = place.end - text[place.clone()].trim_ascii_start().len();
    start..start + text[start..place.end].trim_ascii_end().len()
}
