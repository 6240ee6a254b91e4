//! The settings for a run of one stage, and the writing of its steps and its result.

use std::fmt::Display;
use std::io::{self, Write};

use super::error::Error;
use super::notation::escaped;
use super::notes::{Name, Notes};
use crate::dpqlz::Options;
use crate::dpqlz::alphabet::NUL;
use crate::dpqlz::memory::check_memory;
use crate::text;

/// The most memory that any stage takes for a byte of its input.
const BYTES_PER_BYTE: usize = 32;

pub(crate) struct Job<'a> {
    pub(crate) output: &'a mut dyn Write,
    pub(crate) options: &'a Options,
    /// Whether each step is shown before the result.
    pub(crate) explains: bool,
    /// Whether the output is a terminal, for which control characters must be escaped.
    pub(crate) is_on_terminal: bool,
    pub(crate) warning: Option<Warning>,
}

/// Input that was read, but may have been meant otherwise.
#[derive(Clone, Copy)]
pub(crate) enum Warning {
    /// A text has one `$`, which is a letter and not the NUL.
    Dollar,
    /// Ranks came with no alphabet, and were given the format's.
    NoAlphabet,
    /// What starts as a list of numbers is taken as text.
    NotAllNumbers,
    /// What may be text, such as `S = 1 2`, is taken as a labelled list.
    Label,
}

impl Job<'_> {
    /// Refuses `len` bytes of input if they are more than the limit or memory allows.
    pub(crate) fn check_size(&self, len: usize) -> Result<(), Error> {
        self.check_count(len as u64)?;
        Ok(check_memory(len, BYTES_PER_BYTE)?)
    }

    pub(super) fn check_count(&self, count: u64) -> Result<(), Error> {
        let limit = self.options.limit();
        if count > limit { Err(Error::TooLarge { limit }) } else { Ok(()) }
    }

    /// One paragraph of an explanation.
    pub(super) fn say(&mut self, paragraph: impl Display) -> io::Result<()> {
        writeln!(self.output, "{paragraph}\n")
    }

    /// A table of an explanation. `rows` is run twice, first for the widths, so none is kept.
    pub(super) fn table<const N: usize>(
        &mut self,
        title: impl Display,
        headings: [&str; N],
        rows: impl Iterator<Item = [String; N]> + Clone,
    ) -> io::Result<()> {
        let widths = rows.clone().fold(headings.map(str::len), |widths, row| {
            std::array::from_fn(|column| widths[column].max(row[column].len()))
        });
        writeln!(self.output, "{title}")?;
        for row in std::iter::once(headings.map(String::from)).chain(rows) {
            let cells = row.iter().zip(widths).map(|(cell, width)| format!("  {cell:width$}"));
            writeln!(self.output, "{}", cells.collect::<String>().trim_end())?;
        }
        writeln!(self.output)
    }

    /// Writes a result that is a list.
    pub(super) fn put_list(
        &mut self,
        items: impl IntoIterator<Item: Display>,
        notes: &Notes,
    ) -> Result<(), Error> {
        self.start_result()?;
        for (index, item) in items.into_iter().enumerate() {
            write!(self.output, "{}{item}", if index > 0 { " " } else { "" })?;
        }
        Ok(write!(self.output, "\n{notes}")?)
    }

    /// Writes a result that is letters: a text as it was typed, and a transform in the notation.
    pub(super) fn put_letters(&mut self, letters: &[u8], notes: &Notes) -> Result<(), Error> {
        let text = letters.strip_suffix(&[NUL]).unwrap_or(letters);
        if notes.has(Name::Row) || text.contains(&NUL) {
            return self.put_list([escaped(letters)], notes);
        }
        self.put_bytes(text, true)
    }

    pub(super) fn put_bytes(&mut self, bytes: &[u8], ends_line: bool) -> Result<(), Error> {
        self.start_result()?;
        if self.is_on_terminal {
            for line in text::legacy(bytes).split_terminator('\n') {
                writeln!(self.output, "{}", text::printable(line))?;
            }
            return Ok(());
        }
        self.output.write_all(bytes)?;
        Ok(self.output.write_all(if ends_line { b"\n" } else { b"" })?)
    }

    fn start_result(&mut self) -> io::Result<()> {
        if self.explains { writeln!(self.output, "Result") } else { Ok(()) }
    }
}
