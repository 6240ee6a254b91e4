//! Buffers text from a `Read`, and converts every line ending to LF.

use std::io::{self, Read};

use crate::retry::read_some;
use crate::text;

const READ_LEN: usize = 64 << 10;
/// A sample ends with the line that takes it past this length.
const SAMPLE_LEN: usize = 256 << 10;
/// Sampling gives up if it finds no line end in this much text.
const MAX_SAMPLE_LEN: usize = 4 << 20;

pub(super) struct Lines<R> {
    input: text::Reader<R>,
    piece: Box<[u8]>,
    /// Whether the last byte read was a CR, which a LF would only complete.
    after_return: bool,
    pub(super) text: Vec<u8>,
    /// The offset of the first unread byte. `number` is the line that it is on.
    pub(super) next: usize,
    pub(super) number: u64,
    pub(super) ended: bool,
}

impl<R: Read> Lines<R> {
    pub(super) fn new(input: R) -> Self {
        let (input, piece) = (text::Reader::new(input), vec![0; READ_LEN].into());
        Self {
            input,
            piece,
            after_return: false,
            text: Vec::new(),
            next: 0,
            number: 1,
            ended: false,
        }
    }

    /// Returns the first lines, up to `count` that are not empty. Call it before consuming any
    /// text.
    pub(super) fn sample(&mut self, count: usize) -> io::Result<&[u8]> {
        let (mut end, mut lines) = (0, 0);
        while lines < count && end < SAMPLE_LEN {
            match memchr::memchr(b'\n', &self.text[end..]) {
                Some(len) => (end, lines) = (end + len + 1, lines + usize::from(len > 0)),
                None if self.ended || self.text.len() > MAX_SAMPLE_LEN => break,
                None => self.read_more()?,
            }
        }
        Ok(&self.text[..end])
    }

    /// Consumes the text up to `offset`.
    pub(super) fn advance(&mut self, offset: usize) {
        let used = &self.text[self.next..offset];
        self.number += used.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.next = offset;
    }

    /// Drops the consumed text, and reads until another line ends or the buffer has doubled.
    pub(super) fn read_more(&mut self) -> io::Result<()> {
        self.text.drain(..std::mem::take(&mut self.next));
        let enough = 2 * self.text.len();
        loop {
            let (old, read) = (self.text.len(), read_some(&mut self.input, &mut self.piece)?);
            let mut piece = &self.piece[..read];
            while let [first, rest @ ..] = piece {
                if std::mem::take(&mut self.after_return) && *first == b'\n' {
                    piece = rest;
                } else if let Some(len) = memchr::memchr(b'\r', piece) {
                    self.text.extend_from_slice(&piece[..len]);
                    self.text.push(b'\n');
                    (piece, self.after_return) = (&piece[len + 1..], true);
                } else {
                    self.text.extend_from_slice(std::mem::take(&mut piece));
                }
            }
            self.ended = read == 0;
            if self.ended && self.text.last().is_some_and(|&last| last != b'\n') {
                self.text.push(b'\n');
            }
            if self.ended || self.text.len() > enough || self.text[old..].contains(&b'\n') {
                return Ok(());
            }
        }
    }
}
