//! Input that is read, but is probably not what was meant.

use std::fmt;

use super::error::shown;

/// What deserves a warning, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Doubt {
    pub(crate) line: u64,
    pub(crate) kind: Kind,
    text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Numbers that look like the groups of one.
    Groups,
    Rounded,
    EmptyCell,
    OnlyHeading,
    /// A row above the first number that could be a row of the table.
    SkippedRow,
    /// A row that is labelled as a total, and is the sum of those above.
    Total,
    /// One that is not their sum.
    WrongTotal,
    NoNumbers,
    /// A quoted cell holds lines that look like rows.
    HiddenRows,
    /// The first number is in a row that looks like headings.
    NumberInHeadings,
}

impl Doubt {
    pub(crate) fn new(line: u64, kind: Kind, text: &[u8]) -> Self {
        Self { line, kind, text: shown(text) }
    }

    pub(crate) fn is_about_groups(&self) -> bool {
        self.kind == Kind::Groups
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, kind, text } = self;
        let what = match kind {
            Kind::EmptyCell => return write!(formatter, "line {line}: an empty cell is skipped"),
            Kind::Groups => "looks like one number with thousands marks, but is read as several",
            Kind::Rounded => "seems to be rounded, and its last digits are taken as zeros",
            Kind::OnlyHeading => "is taken as a heading, and no numbers follow it",
            Kind::SkippedRow => "is taken as a heading, and skipped",
            Kind::Total => "labels the sum of the rows above, which is skipped",
            Kind::WrongTotal => "does not label the sum of the rows above, and its row is read",
            Kind::HiddenRows => {
                "has quotes round lines that look like rows, and is read as one row"
            }
            Kind::NumberInHeadings => "is read as a number, but its row looks like headings",
            Kind::NoNumbers => return formatter.write_str("the column has no numbers"),
        };
        write!(formatter, "line {line}: '{text}' {what}")
    }
}
