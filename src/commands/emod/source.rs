//! The numbers of one input, with advice about flags where they cannot be read.

use std::io;

use anyhow::{Result, anyhow};

use super::binary::{IntError, IntErrorKind, IntReader, IntType};
use super::numbers::error::{NumberError, NumberErrorKind};
use super::numbers::reader::NumberReader;
use super::numbers::tokens::Separator;
use super::numbers::warning::WarningKind;
use super::sheet::cell::Decimal;
use super::sheet::column::ColumnReader;
use super::sheet::selector::{Column, LayoutError};
use crate::cli::{Data, Input, Tool};
use crate::emod::{Integer, Refusal};

/// The format of the unencoded numbers: the input of `-e`, or the output of `-d`.
#[derive(Clone, Copy)]
pub(super) struct NumberFormat<'a> {
    /// The type of its binary integers, if it is not text.
    pub(super) ints: Option<IntType>,
    /// One more separator for a list, or the only one for a sheet.
    pub(super) separator: Option<Separator>,
    /// The column to read, if it is a sheet.
    pub(super) column: Option<&'a Column>,
    /// The decimal mark of that column, if it is given.
    pub(super) decimal: Option<Decimal>,
    /// Whether its values are the running sums of those coded.
    pub(super) delta: bool,
}

impl NumberFormat<'_> {
    pub(super) fn data(self) -> Data {
        if self.ints.is_some() { Data::Binary } else { Data::Plain }
    }
}

pub(super) struct Numbers<'a, T> {
    tool: &'a Tool,
    name: String,
    reader: Reader<'a, T>,
}

enum Reader<'a, T> {
    List(NumberReader<&'a mut Input, T>),
    Sheet(Box<ColumnReader<&'a mut Input, T>>),
    Binary(IntReader<&'a mut Input, T>),
}

impl<'a, T: Integer> Numbers<'a, T> {
    pub(super) fn new(tool: &'a Tool, input: &'a mut Input, format: NumberFormat<'_>) -> Self {
        let (name, separator) = (input.name().to_owned(), format.separator);
        let reader = match (format.ints, format.column.cloned()) {
            (Some(kind), _) => Reader::Binary(IntReader::new(input, kind)),
            (_, Some(column)) => {
                Reader::Sheet(Box::new(ColumnReader::new(input, column, separator, format.decimal)))
            }
            _ => Reader::List(NumberReader::new(input).separator(separator.unwrap_or_default())),
        };
        Self { tool, name, reader }
    }

    /// Returns the next numbers, or none at the end.
    pub(super) fn read_batch(&mut self) -> Result<&[T]> {
        self.warn();
        let is_list = matches!(self.reader, Reader::List(_));
        let batch = match &mut self.reader {
            Reader::List(reader) => reader.read_batch(),
            Reader::Sheet(reader) => reader.read_batch(),
            Reader::Binary(reader) => reader.read_batch(),
        };
        batch.map_err(|error| with_advice(error, is_list))
    }

    /// Prints any pending warnings. Call it once more after the last batch.
    pub(super) fn warn(&mut self) {
        while let Some(warning) = match &mut self.reader {
            Reader::List(reader) => reader.take_warning(),
            Reader::Sheet(reader) => reader.take_warning(),
            Reader::Binary(_) => None,
        } {
            let advice = match warning.kind {
                WarningKind::Groups => "; --column 1 reads a number a line",
                WarningKind::MarkOfFractions => "; --decimal-mark settles it",
                _ => "",
            };
            self.tool.warn(&self.name, format_args!("{warning}{advice}"));
        }
    }

    /// An error that says where the number at `index` of the last batch is.
    pub(super) fn locate_error(&self, index: usize, refusal: Refusal) -> anyhow::Error {
        let in_text = |(line, token)| format!("line {line}: '{token}'");
        let place = match &self.reader {
            Reader::List(reader) => in_text(reader.source_of(index)),
            Reader::Sheet(reader) => in_text(reader.source_of(index)),
            Reader::Binary(reader) => format!("byte {}", reader.offset_of(index)),
        };
        let decreases = matches!(refusal, Refusal::Decrease { .. });
        let advice = if decreases { "; with --delta, that needs --signed" } else { "" };
        anyhow!("{place}: {refusal}{advice}")
    }
}

fn with_advice(error: io::Error, is_list: bool) -> anyhow::Error {
    let Some(cause) = error.get_ref() else { return error.into() };
    let advice = if let Some(NumberError { kind, token, .. }) = cause.downcast_ref() {
        match kind {
            NumberErrorKind::Malformed if is_list && ends_in_group(token) => {
                "; if it has thousands marks, use --column"
            }
            _ => advice_for(*kind),
        }
    } else if let Some(IntError { error_kind: IntErrorKind::Value(_, kind), .. }) =
        cause.downcast_ref()
    {
        advice_for(*kind)
    } else if let Some(LayoutError::OneOrSeveral { .. }) = cause.downcast_ref() {
        "; name the delimiter with --separator, or for one column use --separator ';'"
    } else {
        return error.into();
    };
    anyhow!("{error}{advice}")
}

/// Whether `token` ends in a digit, a thousands mark and three digits.
fn ends_in_group(token: &str) -> bool {
    let before = token.trim_end_matches(|c: char| c.is_ascii_digit());
    let lead = before.strip_suffix(|c: char| c.is_whitespace() || ".'\u{2019}".contains(c));
    token.len() - before.len() == 3
        && lead.is_some_and(|lead| lead.ends_with(|c: char| c.is_ascii_digit()))
}

fn advice_for(kind: NumberErrorKind) -> &'static str {
    match kind {
        NumberErrorKind::Binary => "; use --ints for binary integers, or -d to decode",
        NumberErrorKind::Comma => {
            "; if commas separate the numbers, use --separator , and if they mark thousands \
             or this is a sheet, use --column"
        }
        NumberErrorKind::Ambiguous(',') => "; use --decimal-mark . if it marks thousands",
        NumberErrorKind::Ambiguous(_) => "; use --decimal-mark , if it marks thousands",
        NumberErrorKind::Negative => ", which needs --signed",
        NumberErrorKind::OutOfSignedRange => ", the range of --signed",
        _ => "",
    }
}
