//! A sheet's first lines, split into cells by one candidate delimiter.

use super::cell::is_number;
use super::rows::{Delimiter, Row};
use super::selector::LayoutError;
use crate::commands::emod::numbers::error::shown;
use crate::text;

/// How many headings a message lists.
const MAX_LISTED: usize = 12;

/// The sampled lines, split by one delimiter.
pub(super) struct Table<'a> {
    pub(super) text: &'a [u8],
    pub(super) delimiter: Delimiter,
    /// The rows that are not blank.
    pub(super) rows: Vec<Row>,
    /// Where the whole rows end.
    pub(super) end: usize,
}

impl<'a> Table<'a> {
    pub(super) fn new(text: &'a [u8], mut end: usize, delimiter: Delimiter) -> Self {
        let (mut rows, mut row) = (Vec::new(), Row::default());
        while row.split(text, end, delimiter).is_some() {
            end = row.place.end + 1;
            if !row.is_blank(text) {
                rows.push(row.clone());
            }
        }
        Self { text, delimiter, rows, end }
    }

    /// Picks the table whose delimiter splits the most rows, given that column `number` is wanted.
    pub(super) fn likeliest(tables: &[Self], number: usize) -> Result<&Self, LayoutError> {
        let [marked @ .., single, spaced] = tables else { return Ok(&tables[0]) };
        let split_rows =
            |table: &&Self| table.rows.iter().filter(|row| row.cells.len() > 1).count();
        let splits_most = |table: &&Self| {
            let data =
                || table.rows.iter().filter(|row| table.line(row).iter().any(u8::is_ascii_digit));
            let split_data = data().filter(|row| row.cells.len() > 1).count();
            split_rows(table) > 0 && 2 * split_data >= data().count()
        };
        let best = marked.iter().filter(splits_most).rev().max_by_key(split_rows);
        let Some(best) = best.or(Some(spaced).filter(splits_most)) else { return Ok(single) };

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
        let is_data = |row: &Row| row.cells.len() > 1 && is_number(row.cell(best.text, 0));
        let is_headed = headings.last().is_some_and(|row| row.cells.len() == width || is_data(row));
        if is_headed && best.delimiter != Delimiter::Spaces {
            Ok(best)
        } else if rows.iter().any(|row| row.cells.len() != width || has_zeros(row))
            || !above.is_empty() && !is_headed
        {
            Ok(single)
        } else if rows.iter().any(|row| row.contents(best.text).skip(1).any(|cell| cell.len() != 3))
        {
            // As one number it would have a fraction.
            Ok(best)
        } else {
            Err(LayoutError::OneOrSeveral { row: shown(single.line(&numbers[0])) })
        }
    }

    pub(super) fn line(&self, row: &Row) -> &'a [u8] {
        &self.text[row.place.clone()]
    }

    /// Whether each row starts and ends with a bar, as in Markdown. Those two bars separate no
    /// cells.
    pub(super) fn is_framed(&self) -> bool {
        let mut split_rows = self.rows.iter().filter(|row| row.cells.len() > 1);
        self.delimiter == Delimiter::Mark(b'|')
            && split_rows.all(|row| matches!(self.line(row).trim_ascii(), [b'|', .., b'|']))
    }

    pub(super) fn widest(&self) -> usize {
        self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)
    }

    /// The median of `measure` over the rows that have digits. Unlike a mean, it is not skewed by a
    /// title.
    pub(super) fn usual(&self, measure: impl Fn(&Row) -> usize) -> usize {
        let has_digits = |row: &&Row| self.line(row).iter().any(u8::is_ascii_digit);
        let mut all: Vec<_> = self.rows.iter().filter(has_digits).map(measure).collect();
        all.sort_unstable();
        all.get(all.len() / 2).copied().unwrap_or(self.widest())
    }

    /// The position of the row just above the first that has a number.
    pub(super) fn last_row_of_words(&self) -> Option<usize> {
        self.rows.iter().position(|row| row.contents(self.text).any(is_number))?.checked_sub(1)
    }

    pub(super) fn indices_of(&self, row: &Row, name: &str) -> Vec<usize> {
        let name = folded(name);
        let has_name = |&index: &usize| {
            let heading = folded(&text::legacy(row.cell(self.text, index)).replace("\"\"", "\""));
            heading == name || heading.trim_start_matches(['#', ' ']) == name
        };
        (0..row.cells.len()).filter(has_name).collect()
    }

    /// Returns the row and column of the heading `name`. A title may match too, so the last match
    /// above a number wins.
    pub(super) fn heading(&self, name: &str, is_chosen: bool) -> Option<(usize, usize)> {
        let (mut found, width) = (None, self.usual(|row| row.cells.len()));
        for (position, row) in self.rows.iter().enumerate() {
            let lines_up = match self.delimiter {
                _ if is_chosen => true,
                Delimiter::None => true,
                Delimiter::Mark(_) => row.cells.len() > 1,
                Delimiter::Spaces => row.cells.len() > 1 && row.cells.len() == width,
            };
            match (found, self.indices_of(row, name).first()) {
                (Some((_, index)), _) if is_number(row.cell(self.text, index)) => break,
                (_, Some(&index)) if lines_up => found = Some((position, index)),
                _ => {}
            }
        }
        found
    }

    /// Lists the headings for an error message. They are taken from the fullest row above the first
    /// number.
    pub(super) fn listed_headings(&self) -> String {
        let cells = |row: &Row| row.contents(self.text).collect::<Vec<_>>();
        let is_words = |row: &&Row| !cells(row).into_iter().all(is_number);
        let is_heading = |row: &&Row| !cells(row).into_iter().any(is_number);
        let above = self.rows.iter().take_while(is_heading).max_by_key(|row| row.filled());
        let headings = above.or(self.rows.first().filter(is_words)).map(cells).unwrap_or_default();
        let listed = headings.iter().take(MAX_LISTED).map(|cell| format!("'{}'", shown(cell)));
        let more = (headings.len() > MAX_LISTED).then(|| "...".to_owned());
        listed.chain(more).collect::<Vec<_>>().join(", ")
    }
}

/// Normalises the case and the spacing of a heading.
fn folded(heading: &str) -> String {
    heading.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}
