//! What a Huffman code's symbols stand for: numbers, or the letters of a text.

use super::error::{Error, refuse};
use super::job::{Job, Warning};
use super::notation::{self, letter, list, spaced};
use super::notes::{Name, Notes};
use crate::dpqlz::header::SYMBOLS;

/// The most symbols in a code.
pub(super) const MAX_SYMBOLS: usize = 256;

/// The value of each symbol.
pub(super) enum Symbols {
    Numbers(Vec<u32>),
    Letters(Vec<u8>),
}

impl Symbols {
    /// Parses the input. Returns its distinct values in ascending order, the input as indices into
    /// those, and its notes.
    ///
    /// Numbers that fit the format get all its ten symbols, used or not.
    pub(super) fn read(saved: &[u8], job: &mut Job<'_>) -> Result<(Self, Vec<u8>, Notes), Error> {
        let (body, notes) = Notes::split(saved);
        let is_lettered = |word: &[u8]| word.iter().any(|b| b.is_ascii_alphabetic() || *b > 127);
        let transform = Notes::of_transform(saved);
        let is_list = notation::words(&body).all(|word| !is_lettered(word))
            && (body.iter().any(u8::is_ascii_digit) || body.trim_ascii().is_empty());
        // The inverse would take such notes for those of this code, so they are coded as text.
        let own = [Name::Symbols, Name::Letters, Name::Lengths, Name::Codewords];
        let has_own_notes = own.into_iter().any(|name| notes.has(name));
        if is_list && transform.is_none() && !has_own_notes {
            if notation::after_label(&body).is_some_and(|list| !notation::is_bracketed(list)) {
                job.warning = Some(Warning::Label);
            }
            let numbers = notation::read_numbers(&body, u32::MAX)?;
            let fit_format = numbers.iter().all(|&number| number < SYMBOLS as u32);
            let values =
                if fit_format { (0..SYMBOLS as u32).collect() } else { distinct(&numbers) };
            check_count(values.len())?;
            let message = indices(&numbers, &values);
            return Ok((Self::Numbers(values), message, notes));
        }
        let first_word = notation::words(&body).next().unwrap_or(b"none");
        if transform.is_none() && first_word.iter().all(u8::is_ascii_digit) {
            job.warning = Some(Warning::NotAllNumbers);
        }
        let (text, notes) =
            transform.unwrap_or_else(|| (notation::normalised(saved), Notes::default()));
        let values = distinct(&text);
        let message = indices(&text, &values);
        Ok((Self::Letters(values), message, notes))
    }

    /// Takes the symbols of a code of `count` symbols from `notes`. By default they count from 0.
    pub(super) fn take(notes: &mut Notes, count: usize) -> Result<Self, Error> {
        check_count(count)?;
        let letters = notes.read(Name::Letters, notation::read_spaced)?.map(Self::Letters);
        let numbers = notes.read(Name::Symbols, |text| notation::read_numbers(text, u32::MAX))?;
        let counted = || Self::Numbers((0..count as u32).collect());
        let symbols = letters.or(numbers.map(Self::Numbers)).unwrap_or_else(counted);
        match symbols.names().len() {
            named if named == count => Ok(symbols),
            named => refuse(format!("the code has {count} symbols, but {named} are named")),
        }
    }

    /// Adds the note that [`take`](Self::take) needs, if it needs one.
    pub(super) fn noted(&self, notes: Notes) -> Notes {
        match self {
            Self::Numbers(values) if values.iter().copied().eq(0..values.len() as u32) => notes,
            Self::Numbers(values) => notes.with(Name::Symbols, list(values)),
            Self::Letters(values) => notes.with(Name::Letters, spaced(values)),
        }
    }

    pub(super) fn names(&self) -> Vec<String> {
        match self {
            Self::Numbers(values) => values.iter().map(u32::to_string).collect(),
            Self::Letters(values) => values.iter().copied().map(letter).collect(),
        }
    }

    /// Writes the values that `message` stands for.
    pub(super) fn put(
        &self,
        message: &[u8],
        notes: &Notes,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        let indices = message.iter().map(|&symbol| usize::from(symbol));
        match self {
            Self::Numbers(values) => job.put_list(indices.map(|index| values[index]), notes),
            Self::Letters(values) => {
                job.put_letters(&indices.map(|index| values[index]).collect::<Vec<_>>(), notes)
            }
        }
    }
}

fn check_count(count: usize) -> Result<(), Error> {
    if count > MAX_SYMBOLS {
        return refuse(format!(
            "there are {count} symbols, and a code holds at most {MAX_SYMBOLS}"
        ));
    }
    Ok(())
}

fn distinct<T: Copy + Ord>(items: &[T]) -> Vec<T> {
    let mut values = items.to_vec();
    values.sort_unstable();
    values.dedup();
    values
}

fn indices<T: Ord>(items: &[T], values: &[T]) -> Vec<u8> {
    items.iter().map(|item| values.partition_point(|value| value < item) as u8).collect()
}
