//! Reads programs and files as text in pieces, recognises Unicode white space, and tracks lines and
//! columns for messages.

use std::io::{self, Read};

use crate::text;

const PIECE_LEN: usize = 64 << 10;

/// Saved text as UTF-8, in pieces that split no character.
pub(crate) struct Pieces<R> {
    input: text::Reader<R>,
    buffer: Vec<u8>,
    /// The start of a character, which the last piece left out.
    held: std::ops::Range<usize>,
    ended: bool,
}

impl<R: Read> Pieces<R> {
    pub(crate) fn new(input: R) -> Self {
        let buffer = vec![0; PIECE_LEN];
        Self { input: text::Reader::new(input), buffer, held: 0..0, ended: false }
    }

    /// The next piece, which may be empty.
    pub(crate) fn next(&mut self) -> io::Result<Option<&[u8]>> {
        if self.ended {
            return Ok(None);
        }
        self.buffer.copy_within(self.held.clone(), 0);
        let read = self.input.read(&mut self.buffer[self.held.len()..])?;
        let filled = &self.buffer[..self.held.len() + read];
        self.ended = read == 0;
        let last_lead =
            (filled.len().saturating_sub(3)..filled.len()).rfind(|&i| filled[i] >= 0xc0);
        let len = last_lead.filter(|_| !self.ended).unwrap_or(filled.len());
        self.held = len..filled.len();
        Ok(Some(&filled[..len]))
    }
}

/// The first character of `text` and its length. A byte that is not UTF-8 is taken as Latin-1.
pub(super) fn first_character(text: &[u8]) -> Option<(char, usize)> {
    let chunk = text[..text.len().min(4)].utf8_chunks().next()?;
    let valid = chunk.valid().chars().next().map(|character| (character, character.len_utf8()));
    Some(valid.unwrap_or((text[0].into(), 1)))
}

/// Each character of `text`, after its offset.
pub(super) fn characters(text: &[u8]) -> impl Iterator<Item = (usize, char)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let (character, len) = first_character(&text[offset..])?;
        offset += len;
        Some((offset - len, character))
    })
}

/// White space, and the invisible marks that mail, chat and editors put in long words.
pub(super) const fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// How far a text has been read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    line_feeds: u64,
    returns: u64,
    characters_in_line: u64,
}

impl Place {
    pub(crate) fn after(mut self, mut text: &[u8]) -> Self {
        if let Some(end) = memchr::memrchr2(b'\n', b'\r', text) {
            self.line_feeds += memchr::memchr_iter(b'\n', text).count() as u64;
            self.returns += memchr::memchr_iter(b'\r', text).count() as u64;
            (self.characters_in_line, text) = (0, &text[end + 1..]);
        }
        let count = if text.is_ascii() { text.len() } else { characters(text).count() };
        self.characters_in_line += count as u64;
        self
    }

    /// Returns the line and column of the next character, whether lines end in LF, CRLF or CR.
    pub(crate) fn line_and_column(self) -> (u64, u64) {
        (self.line_feeds.max(self.returns) + 1, self.characters_in_line + 1)
    }
}
