//! Warnings about input that is accepted, but is probably not what was meant.

use std::fmt;

use super::error::shown;

/// A warning, with the line and the text that caused it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Warning {
    pub(crate) line: u64,
    pub(crate) kind: WarningKind,
    text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WarningKind {
    /// Numbers that look like the groups of one.
    Groups,
    Rounded,
    EmptyCell,
    OnlyHeading,
    /// A row above the first number that could be a row of the table.
    SkippedRow,
    /// A row that is labelled as a total, and is the sum of those above.
    Total,
    /// A row that is labelled as a total, but is not the sum of those above.
    WrongTotal,
    NoNumbers,
    /// A quoted cell holds lines that look like rows.
    HiddenRows,
    /// The first number is in a row that looks like headings.
    NumberInHeadings,
    /// A row has more cells than the others, which may have moved the column's cell or split it.
    ExtraCells,
    /// A cell such as `1.250` is read as thousands, but other cells have fractions with its mark.
    MarkOfFractions,
}

impl Warning {
    pub(crate) fn new(line: u64, kind: WarningKind, text: &[u8]) -> Self {
        Self { line, kind, text: shown(text) }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, kind, text } = self;
        let what = match kind {
            WarningKind::EmptyCell => {
                return write!(formatter, "line {line}: an empty cell is skipped");
            }
            WarningKind::Groups => {
                "looks like one number with thousands marks, but is read as several"
            }
            WarningKind::Rounded => "seems to be rounded, and its last digits are taken as zeros",
            WarningKind::OnlyHeading => "is taken as a heading, and no numbers follow it",
            WarningKind::SkippedRow => "is taken as a heading, and skipped",
            WarningKind::Total => "labels the sum of the rows above, which is skipped",
            WarningKind::WrongTotal => {
                "does not label the sum of the rows above, and its row is read"
            }
            WarningKind::HiddenRows => {
                "has quotes around lines that look like rows, and is read as one row"
            }
            WarningKind::NumberInHeadings => "is read as a number, but its row looks like headings",
            WarningKind::ExtraCells => {
                "is read by its position, but its row has more cells than most"
            }
            WarningKind::MarkOfFractions => {
                "is read as thousands, but other cells have fractions with that mark"
            }
            WarningKind::NoNumbers => return formatter.write_str("the column has no numbers"),
        };
        write!(formatter, "line {line}: '{text}' {what}")
    }
}
