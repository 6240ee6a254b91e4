//! Reads a list of numbers from a `Read`, and tracks the line that each came from.

use std::io::{self, Read};
use std::ops::Range;

use super::error::{MAX_TOKEN, NumberError, NumberErrorKind, shown};
use super::prescan::{HISTORY, Prescan, with_later_groups};
use super::tokens::{self, CHUNK_LEN, Separator};
use super::warning::{Warning, WarningKind};
use crate::emod::Integer;
use crate::retry::read_some;
use crate::text;

const READ_LEN: usize = 64 << 10;

/// Reads a list of decimal or `0x` hexadecimal integers, in UTF-8 or UTF-16. Input is buffered.
///
/// They are separated by white space, semicolons, or commas with white space after them. A first
/// line with no digit is a heading. A bad token is an [`io::Error`] that wraps a [`NumberError`].
/// It comes after every number before it, and ends the list.
pub struct NumberReader<R, T = u64> {
    input: text::Reader<R>,
    separator: Separator,
    /// [`HISTORY`] old bytes, the text of the last batch up to `parsed`, and then an unfinished
    /// token up to `filled`.
    buffer: Box<[u8]>,
    parsed: usize,
    filled: usize,
    /// The line at the start of the last batch.
    line: Line,
    values: Vec<T>,
    /// The result to return after `values`, once the input has ended.
    ending: Option<Result<(), NumberError>>,
    /// Whether all lines so far were empty, so that the next could be a heading.
    at_top: bool,
    /// The warning to give if no number follows the heading.
    lone_heading: Option<Warning>,
    /// This is `None` after the first warning, since a list gets only one.
    prescan: Option<Prescan>,
    warning: Option<Warning>,
}

impl<R: Read, T: Integer> NumberReader<R, T> {
    /// A reader with the usual separators.
    pub fn new(input: R) -> Self {
        Self {
            input: text::Reader::new(input),
            separator: Separator::default(),
            buffer: vec![b'\n'; HISTORY + MAX_TOKEN + READ_LEN + 1].into(),
            parsed: HISTORY,
            filled: HISTORY,
            line: Line { number: 1, after_return: false },
            values: Vec::new(),
            ending: None,
            at_top: true,
            lone_heading: None,
            prescan: Some(Prescan::default()),
            warning: None,
        }
    }

    /// Sets one more separator.
    #[must_use]
    pub fn separator(self, separator: Separator) -> Self {
        Self { separator, ..self }
    }

    /// Returns the next numbers, or none at the end. It reads only until it has some.
    pub fn read_batch(&mut self) -> io::Result<&[T]> {
        self.values.clear();
        while self.values.is_empty() {
            if let Some(ending) = &mut self.ending {
                std::mem::replace(ending, Ok(()))?;
                break;
            }
            let ended = self.read_tokens()?;
            if self.at_top {
                self.skip_heading(ended);
            }
            let outcome = self.parse().map_err(|(place, kind)| {
                NumberError::new(self.line_at(place.start), &self.buffer[place], kind)
            });
            match outcome {
                Ok(()) => self.look_for_warnings(ended),
                Err(_) => self.warning = None,
            }
            self.ending = (ended || outcome.is_err()).then_some(outcome);
        }
        Ok(&self.values)
    }

    /// The line and the token of the number at `index` of the last batch.
    pub(crate) fn source_of(&self, index: usize) -> (u64, String) {
        let text = &self.buffer[HISTORY..self.parsed];
        let found = tokens::numbers::<T>(text, self.separator).nth(index);
        let (place, _) = found.expect("the batch came from this text");
        (self.line_at(HISTORY + place.start), shown(&text[place]))
    }

    /// Takes the warning about what was read but probably not meant. A list has at most one.
    pub(crate) fn take_warning(&mut self) -> Option<Warning> {
        self.warning.take()
    }

    /// Reads once, and sets `parsed` after the last whole token. Returns whether the input ended.
    fn read_tokens(&mut self) -> io::Result<bool> {
        self.line = self.line.after(&self.buffer[HISTORY..self.parsed]);
        self.buffer.copy_within(self.parsed - HISTORY..self.filled, 0);
        (self.filled, self.parsed) = (HISTORY + self.filled - self.parsed, HISTORY);
        let carried = self.filled;
        let read = read_some(&mut self.input, &mut self.buffer[carried..][..READ_LEN])?;
        self.filled += read;
        let fresh = &self.buffer[carried..self.filled];
        self.parsed = whole_tokens(fresh, self.separator).map_or(HISTORY, |len| carried + len);
        if read == 0 || self.filled - self.parsed > MAX_TOKEN {
            self.parsed = self.filled;
        }
        Ok(read == 0)
    }

    /// Overwrites the first non-empty line with spaces if it is a heading. An incomplete line is
    /// held back until it can be judged.
    fn skip_heading(&mut self, ended: bool) {
        let mut start = HISTORY;
        while self.at_top && start < self.filled {
            let rest = &self.buffer[start..self.filled];
            let end = memchr::memchr2(b'\n', b'\r', rest);
            let line = &rest[..end.unwrap_or(rest.len())];
            let is_no_word = |byte: &u8| {
                byte.is_ascii_digit() || byte.is_ascii_control() && !matches!(byte, b'\t' | 0x1a)
            };
            let place = start..start + line.len();
            if line.len() > MAX_TOKEN || line.iter().any(is_no_word) {
                self.at_top = false;
            } else if end.is_none() && !ended {
                self.parsed = start;
            } else if tokens::numbers::<T>(line, self.separator).next().is_some() {
                if tokens::stands_for_missing(line.trim_ascii()) {
                    self.warn(WarningKind::SkippedRow, place.clone());
                } else {
                    let number = self.line_at(start);
                    self.lone_heading = Some(Warning::new(number, WarningKind::OnlyHeading, line));
                }
                self.buffer[place.clone()].fill(b' ');
                self.at_top = false;
            }
            start = place.end + 1;
        }
    }

    fn look_for_warnings(&mut self, ended: bool) {
        if !self.values.is_empty() {
            self.lone_heading = None;
        } else if ended && self.lone_heading.is_some() {
            self.warning = self.lone_heading.take();
        }
        if ended {
            self.buffer[self.parsed] = b'\n';
        }
        let text = &self.buffer[..self.parsed + usize::from(ended)];
        let found = self.prescan.as_mut().and_then(|prescan| prescan.scan(text, self.separator));
        match found {
            Some((WarningKind::Groups, groups)) => {
                self.warn(
                    WarningKind::Groups,
                    with_later_groups(&self.buffer[..self.filled], groups),
                );
            }
            Some((kind, place)) => self.warn(kind, place),
            None => {}
        }
    }

    fn warn(&mut self, kind: WarningKind, place: Range<usize>) {
        self.prescan = None;
        self.warning = Some(Warning::new(self.line_at(place.end), kind, &self.buffer[place]));
    }

    /// Parses one chunk at a time, so that an unusual token sends only its own chunk to the scalar
    /// parser.
    fn parse(&mut self) -> Result<(), (Range<usize>, NumberErrorKind)> {
        let (mut next, mut rounded) = (HISTORY, None);
        while next < self.parsed {
            let (start, rest) = (next, &self.buffer[next..self.parsed]);
            let cut = rest.get(..CHUNK_LEN).and_then(|most| whole_tokens(most, self.separator));
            let chunk = &rest[..cut.unwrap_or(rest.len())];
            next += chunk.len();
            #[cfg(target_arch = "x86_64")]
            if let Some(avx2) = crate::cpu::level().avx2()
                && super::avx2::parse(avx2, chunk, self.separator, &mut self.values)
            {
                continue;
            }
            let has_exponents = memchr::memchr2(b'e', b'E', chunk).is_some();
            for (place, number) in tokens::numbers(chunk, self.separator) {
                let place = start + place.start..start + place.end;
                self.values.push(number.map_err(|kind| (place.clone(), kind))?);
                let token = &self.buffer[place.clone()];
                if has_exponents && rounded.is_none() && tokens::seems_rounded(token) {
                    rounded = Some(place);
                }
            }
        }
        if let Some(place) = rounded.filter(|_| self.prescan.is_some()) {
            self.warn(WarningKind::Rounded, place);
        }
        Ok(())
    }

    fn line_at(&self, offset: usize) -> u64 {
        self.line.after(&self.buffer[HISTORY..offset.max(HISTORY)]).number
    }
}

/// The length of `text` up to and including its last separator.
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
        // Most text has no CR, and a search shows that sooner than a count.
        let first_return = memchr::memchr(b'\r', text).unwrap_or(text.len());
        let returns = memchr::memchr_iter(b'\r', &text[first_return..]).count();
        let mut ends = returns + memchr::memchr_iter(b'\n', text).count();
        ends -= usize::from(self.after_return && text[0] == b'\n');
        if returns > 0 {
            let is_pair = |(&a, &b)| u32::from((a == b'\r') & (b == b'\n'));
            ends -= text.iter().zip(&text[1..]).map(is_pair).sum::<u32>() as usize;
        }
        Self { number: self.number + ends as u64, after_return: last == b'\r' }
    }
}
