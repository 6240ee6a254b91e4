//! The lines such as `I = 7` that follow a result, and that its inverse needs.
//!
//! Each stage copies the notes that it does not use to its output, so a pipeline of stages can be
//! undone.

use std::fmt::{self, Display};

use super::error::{Error, refuse};
use super::notation;
use crate::dpqlz::alphabet::NUL;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Name {
    FirstLetters,
    Row,
    Alphabet,
    Symbols,
    Letters,
    Lengths,
    Codewords,
}

const NAMES: [(Name, &str); 7] = [
    (Name::FirstLetters, "first letters"),
    (Name::Row, "I"),
    (Name::Alphabet, "alphabet"),
    (Name::Symbols, "symbols"),
    (Name::Letters, "letters"),
    (Name::Lengths, "lengths"),
    (Name::Codewords, "words"),
];

impl Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(NAMES[*self as usize].1)
    }
}

/// The newest is last, and is printed first.
#[derive(Default)]
pub(super) struct Notes(Vec<(Name, Vec<u8>)>);

impl Notes {
    /// Splits the input into its body and the notes at its end.
    pub(super) fn split(saved: &[u8]) -> (Vec<u8>, Self) {
        let (mut body, mut notes) = (notation::normalised(saved), Self::default());
        while let Some(end) = memchr::memrchr(b'\n', &body) {
            let line = body[end + 1..].trim_ascii();
            match note(line) {
                Some((name, value)) if !notes.has(name) => notes.0.push((name, value.into())),
                None if line.is_empty() && !notes.0.is_empty() => {}
                _ => break,
            }
            body.truncate(end);
        }
        (body, notes)
    }

    /// If the input is a transform followed by its `I` line, returns its letters and that note.
    pub(super) fn of_transform(saved: &[u8]) -> Option<(Vec<u8>, Self)> {
        let (body, mut notes) = Self::split(saved);
        let (row, letters) = (notes.take_row().ok()??, notation::read_escaped(&body).ok()?);
        let is_transform = notes.0.is_empty() && letters.get(row as usize) == Some(&NUL);
        is_transform.then(|| (letters, notes.with(Name::Row, row)))
    }

    pub(super) fn has(&self, name: Name) -> bool {
        self.0.iter().any(|&(other, _)| other == name)
    }

    pub(super) fn with(mut self, name: Name, value: impl Display) -> Self {
        self.take(name);
        self.0.push((name, value.to_string().into()));
        self
    }

    pub(super) fn take(&mut self, name: Name) -> Option<Vec<u8>> {
        let index = self.0.iter().position(|&(other, _)| other == name)?;
        Some(self.0.remove(index).1)
    }

    /// Takes the note `name` and reads it. An error names the note.
    pub(super) fn read<T>(
        &mut self,
        name: Name,
        read: impl FnOnce(&[u8]) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let value = self.take(name).map(|value| read(&value)).transpose();
        value.or_else(|error| refuse(format!("in the line '{name} = ...', {error}")))
    }

    pub(super) fn take_row(&mut self) -> Result<Option<u32>, Error> {
        self.read(Name::Row, |value| match notation::read_numbers(value, u32::MAX)?[..] {
            [row] => Ok(row),
            _ => refuse("one number is expected"),
        })
    }
}

fn note(line: &[u8]) -> Option<(Name, &[u8])> {
    let (label, rest) = line.split_at(memchr::memchr(b'=', line)?);
    let is_named = |known: &str| known.as_bytes().eq_ignore_ascii_case(label.trim_ascii());
    NAMES.iter().find(|(_, known)| is_named(known)).map(|&(name, _)| (name, rest[1..].trim_ascii()))
}

impl Display for Notes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().rev().try_for_each(|(name, value)| {
            writeln!(formatter, "{name} = {}", crate::text::printable(&crate::text::legacy(value)))
        })
    }
}
