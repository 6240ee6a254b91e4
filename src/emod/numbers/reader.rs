//! Numbers from a `Read`, and the line that each came from.

use std::io::{self, Read};
use std::ops::Range;

use super::tokens::{self, MAX_TOKEN, STRETCH};
use super::{Mistake, NumberError, Separator};
use crate::emod::Integer;
#[cfg(target_arch = "x86_64")]
use crate::emod::avx2::Avx2;
use crate::retry::read_some;
use crate::text;

const READ_LEN: usize = 64 << 10;
/// How much of a token a message shows.
const SHOWN_CHARACTERS: usize = 40;

/// Reads a list of decimal or `0x` hexadecimal integers, in UTF-8 or UTF-16. It buffers.
///
/// They are separated by white space, semicolons, or commas with white space after them. A bad
/// token is an [`io::Error`] that wraps a [`NumberError`]. It comes after every number before it,
/// and ends the list.
pub struct NumberReader<R, T = u64> {
    input: text::Reader<R>,
    separator: Separator,
    /// The text of the last batch up to `parsed`, then an unfinished token up to `filled`.
    buffer: Box<[u8]>,
    parsed: usize,
    filled: usize,
    /// The line at the start of the buffer.
    line: Line,
    values: Vec<T>,
    /// What follows `values`, if the list has ended.
    ending: Option<Result<(), NumberError>>,
}

impl<R: Read, T: Integer> NumberReader<R, T> {
    /// A reader with the usual separators.
    pub fn new(input: R) -> Self {
        Self {
            input: text::Reader::new(input),
            separator: Separator::default(),
            buffer: vec![0; MAX_TOKEN + READ_LEN].into(),
            parsed: 0,
            filled: 0,
            line: Line { number: 1, after_return: false },
            values: Vec::new(),
            ending: None,
        }
    }

    /// Sets one more separator.
    #[must_use]
    pub fn separator(self, separator: Separator) -> Self {
        Self { separator, ..self }
    }

    /// The next numbers, or none at the end. It reads only until it has some.
    pub fn read_batch(&mut self) -> io::Result<&[T]> {
        self.values.clear();
        while self.values.is_empty() {
            if let Some(ending) = &mut self.ending {
                std::mem::replace(ending, Ok(()))?;
                break;
            }
            let ended = self.read_tokens()?;
            let outcome = self.parse().map_err(|(place, mistake)| {
                let (line, token) = self.describe(place);
                NumberError { line, token, mistake }
            });
            self.ending = (ended || outcome.is_err()).then_some(outcome);
        }
        Ok(&self.values)
    }

    /// The line and the token of the number at `index` of the last batch.
    pub(crate) fn source_of(&self, index: usize) -> (u64, String) {
        let found = tokens::numbers::<T>(&self.buffer[..self.parsed], self.separator).nth(index);
        self.describe(found.expect("the batch came from this text").0)
    }

    /// Reads once, and sets `parsed` after the last whole token. Returns whether the input ended.
    fn read_tokens(&mut self) -> io::Result<bool> {
        self.line = self.line.after(&self.buffer[..self.parsed]);
        self.buffer.copy_within(self.parsed..self.filled, 0);
        (self.filled, self.parsed) = (self.filled - self.parsed, 0);
        let carried = self.filled;
        let read = read_some(&mut self.input, &mut self.buffer[carried..][..READ_LEN])?;
        self.filled += read;
        let fresh = &self.buffer[carried..self.filled];
        self.parsed = whole_tokens(fresh, self.separator).map_or(0, |len| carried + len);
        if read == 0 || self.filled - self.parsed > MAX_TOKEN {
            self.parsed = self.filled;
        }
        Ok(read == 0)
    }

    /// Parses a stretch at a time, so that an unusual token slows only its neighbours.
    fn parse(&mut self) -> Result<(), (Range<usize>, Mistake)> {
        let mut next = 0;
        while next < self.parsed {
            let (start, rest) = (next, &self.buffer[next..self.parsed]);
            let cut = rest.get(..STRETCH).and_then(|most| whole_tokens(most, self.separator));
            let stretch = &rest[..cut.unwrap_or(rest.len())];
            next += stretch.len();
            #[cfg(target_arch = "x86_64")]
            if Avx2::detect()
                .is_some_and(|avx2| avx2.parse(stretch, self.separator, &mut self.values))
            {
                continue;
            }
            for (place, number) in tokens::numbers(stretch, self.separator) {
                let place = start + place.start..start + place.end;
                self.values.push(number.map_err(|mistake| (place, mistake))?);
            }
        }
        Ok(())
    }

    fn describe(&self, place: Range<usize>) -> (u64, String) {
        let token = String::from_utf8_lossy(&self.buffer[place.clone()]);
        let mut characters = token.chars();
        let shown: String = characters.by_ref().take(SHOWN_CHARACTERS).collect();
        let more = if characters.next().is_some() { "..." } else { "" };
        (self.line.after(&self.buffer[..place.start]).number, text::printable(&shown) + more)
    }
}

/// The length of `text` up to and with its last separator.
fn whole_tokens(text: &[u8], separator: Separator) -> Option<usize> {
    text.iter().rposition(|&byte| separator.splits_at(byte)).map(|last| last + 1)
}

/// A count of lines that end in LF, CRLF or CR.
#[derive(Clone, Copy)]
struct Line {
    number: u64,
    /// Whether the last byte was a CR, which a LF would only complete.
    after_return: bool,
}

impl Line {
    fn after(self, text: &[u8]) -> Self {
        let Some(&last) = text.last() else { return self };
        let returns = memchr::memchr_iter(b'\r', text).count();
        let mut ends = returns + memchr::memchr_iter(b'\n', text).count();
        ends -= usize::from(self.after_return && text[0] == b'\n');
        if returns > 0 {
            let is_pair = |(&a, &b)| u32::from((a == b'\r') & (b == b'\n'));
            ends -= text.iter().zip(&text[1..]).map(is_pair).sum::<u32>() as usize;
        }
        Self { number: self.number + ends as u64, after_return: last == b'\r' }
    }
}
