//! A file inside a message: quoted, in Markdown, or after a greeting.
//!
//! `>`, the backtick and the letters of the prose are all Base85 digits. So only the marks that
//! stand before the signature are taken off, and the header's length says where the file ends.

use super::error::Error;
use super::text_input::{self, Place};
use super::{base85, header};
use crate::dpql::commands::is_command;

pub(crate) const SIGNATURE: &str = "DIROPQLZ";
/// The Base85 digits of the top four bytes of the payload's length. They distinguish a file from a
/// mere mention of the signature.
const ZEROS: &str = "00000";
const HEADER_DIGITS: usize = digits_for(header::LEN as u64) as usize;

const fn digits_for(bytes: u64) -> u64 {
    bytes.saturating_add(bytes.div_ceil(4))
}

/// Where the first file in `text` starts.
pub(crate) fn find(text: &[u8]) -> Option<usize> {
    memchr::memchr_iter(SIGNATURE.as_bytes()[0], text).find(|&start| starts_file(&text[start..]))
}

fn starts_file(text: &[u8]) -> bool {
    let mut solid = text_input::characters(text).map(|(_, found)| found).filter(|&c| !is_margin(c));
    let is_intact =
        SIGNATURE.chars().chain(ZEROS.chars()).all(|wanted| solid.next() == Some(wanted));
    // A file that is damaged in those digits still has a header, which is mostly zeros.
    let head = text.strip_prefix(SIGNATURE.as_bytes()).and_then(|rest| rest.get(..HEADER_DIGITS));
    let is_header = |head: &[u8]| {
        head.iter().all(|&digit| base85::is_digit(digit.into()))
            && head.windows(ZEROS.len()).any(|five| five == ZEROS.as_bytes())
    };
    is_intact || head.is_some_and(is_header)
}

/// What a quoted line may start with.
fn is_margin(character: char) -> bool {
    character == '>' || text_input::is_blank(character)
}

/// How many quote marks start `line`, up to `most`, and what follows them.
fn unquote(mut line: &[u8], most: usize) -> (usize, &[u8]) {
    let mut quotes = 0;
    while let Some((character, len)) = text_input::first_character(line)
        && (text_input::is_blank(character) || character == '>' && quotes < most)
    {
        quotes += usize::from(character == '>');
        line = &line[len..];
    }
    (quotes, line)
}

fn line_at(text: &[u8], offset: usize) -> u64 {
    Place::default().after(&text[..offset]).line_and_column().0
}

/// A file in a message, and the marks before it.
pub(crate) struct Envelope<'a> {
    message: &'a [u8],
    start: usize,
    quotes: usize,
    /// The backtick or tilde of a fence on the line before.
    fence: Option<u8>,
    /// Whether backticks open it on its own line.
    inline: bool,
}

impl<'a> Envelope<'a> {
    /// Finds the first file in decoded text.
    pub(crate) fn find(message: &'a [u8]) -> Option<Self> {
        let start = find(message)?;
        let lines = message[..start].rsplit(|byte| matches!(byte, b'\n' | b'\r'));
        let mut lines = lines.map(|line| unquote(line, usize::MAX));
        let (quotes, lead) = lines.next()?;
        let fence = lines.find(|(_, line)| !line.is_empty()).and_then(|(_, line)| {
            [b'`', b'~'].into_iter().find(|&mark| {
                line.starts_with(&[mark; 3]) || line.trim_ascii_end().ends_with(&[mark; 3])
            })
        });
        let inline = lead.trim_ascii_end().ends_with(b"`") || lead.starts_with(b"```");
        Some(Self { message, start, quotes, fence, inline })
    }

    /// The line at which the file starts.
    pub(crate) fn line(&self) -> u64 {
        line_at(self.message, self.start)
    }

    /// Whether the message is clearly a wrapper for the file, and not a program with the file in a
    /// comment.
    pub(crate) fn is_unambiguous(&self) -> bool {
        let is_code = |word: &[u8]| {
            word.iter().all(|&byte| is_command(byte))
                && word.windows(3).any(|three| three[0] == three[1] && three[1] == three[2])
        };
        let is_marked = self.quotes > 0 || self.fence.is_some() || self.inline;
        is_marked && !self.message[..self.start].split(u8::is_ascii_whitespace).any(is_code)
    }

    /// The file's Base85 digits.
    pub(super) fn open(&self) -> Result<Vec<u8>, Error> {
        let characters = || self.characters().skip(SIGNATURE.len());
        let mut digits: Vec<u8> = characters()
            .map_while(|(_, character)| base85::is_digit(character).then_some(character as u8))
            .collect();
        let mut head = base85::Decoder::default();
        head.push(&digits[..digits.len().min(HEADER_DIGITS)])?;
        let ending = |len: u64| {
            let count = usize::try_from(digits_for(len)).ok().filter(|&n| n <= digits.len())?;
            let end = characters().nth(count - 1)?.0 + 1;
            let next = text_input::first_character(&self.message[end..]);
            let is_closed = if self.inline {
                digits.get(count) == Some(&b'`')
            } else {
                let closes_fence =
                    self.fence.is_some_and(|mark| self.message[end..].starts_with(&[mark; 3]));
                closes_fence || next.is_none_or(|(next, _)| !base85::is_digit(next))
            };
            is_closed.then_some((count, end))
        };
        let Some((count, end)) = header::packed_lens(&head.bytes).find_map(ending) else {
            return Err(Error::Unfinished { line: self.line() });
        };
        if let Some(second) = find(&self.message[end..]) {
            let second = line_at(self.message, end + second);
            return Err(Error::SecondFile { first: self.line(), second });
        }
        digits.truncate(count);
        Ok(digits)
    }

    /// Yields the characters from the signature to the end of its fence or quotation, without
    /// blanks and quote marks.
    fn characters(&self) -> impl Iterator<Item = (usize, char)> {
        let (mut next, mut after_gap) = (self.start, false);
        let lines =
            self.message[self.start..].split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        let inside = lines.map_while(move |line| {
            let is_first = next == self.start;
            next += line.len();
            let (quotes, rest) = unquote(line, self.quotes);
            // Mailers wrap long lines and leave the continuation unquoted. An unquoted line is a
            // reply only if an empty line comes before it.
            let is_reply = !is_first && quotes < self.quotes && after_gap && !rest.is_empty();
            let completes_return = line == b"\n" && self.message[next - 2] == b'\r';
            after_gap = if completes_return { after_gap } else { rest.is_empty() };
            let bare = rest.trim_ascii_end();
            let is_fence = bare.len() >= 3 && bare.iter().all(|&byte| Some(byte) == self.fence);
            (!is_reply && !is_fence).then_some((next - rest.len(), rest))
        });
        let all = inside.flat_map(|(start, rest)| {
            text_input::characters(rest).map(move |(offset, character)| (start + offset, character))
        });
        all.filter(|&(_, character)| !text_input::is_blank(character))
    }
}
