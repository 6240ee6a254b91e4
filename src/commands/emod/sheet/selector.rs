//! How the user selects a column, and the errors for a sheet that does not have it.

use std::io;
use std::num::NonZero;
use std::str::FromStr;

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
    #[error("no column is headed '{name}'; {}", listed(headings))]
    NoName { name: String, headings: String },
    #[error("columns {first} and {second} are both headed '{name}'; choose one by its number")]
    SameName { name: String, first: usize, second: usize },
    #[error("there is no column {number}: the rows have {width}")]
    NoNumber { number: usize, width: usize },
    #[error("'{row}' could be several cells, or one number with a thousands or decimal mark")]
    OneOrSeveral { row: String },
}

fn listed(headings: &str) -> String {
    match headings {
        "" => "there are no headings".into(),
        _ => format!("the headings are {headings}"),
    }
}

impl From<LayoutError> for io::Error {
    fn from(error: LayoutError) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}
