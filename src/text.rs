//! Text as people save it: with or without a byte-order mark, in UTF-8 or UTF-16.

use std::borrow::Cow;
use std::io::{self, Read};

/// How many leading bytes decide the encoding.
const SAMPLE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Encoding {
    /// UTF-8, or any code page that extends ASCII.
    Bytes,
    Utf16 {
        big_endian: bool,
    },
}

/// The encoding of text that starts with `head`, and the length of its byte-order mark.
fn detect(head: &[u8]) -> (Encoding, usize) {
    let (little, big) =
        (Encoding::Utf16 { big_endian: false }, Encoding::Utf16 { big_endian: true });
    match head {
        [0xef, 0xbb, 0xbf, ..] => (Encoding::Bytes, 3),
        [0xff, 0xfe, ..] => (little, 2),
        [0xfe, 0xff, ..] => (big, 2),
        // With no byte-order mark, UTF-16 is recognised by the zero byte in each ASCII character.
        [1..0x80, 0] | [1..0x80, 0, 1..=0xff, 0, ..] => (little, 0),
        [0, 1..0x80] | [0, 1..0x80, 0, 1..=0xff, ..] => (big, 0),
        _ => (Encoding::Bytes, 0),
    }
}

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Other bytes pass as they are.
pub(crate) fn decode(saved: &[u8]) -> Cow<'_, [u8]> {
    match detect(saved) {
        (Encoding::Bytes, mark) => Cow::Borrowed(&saved[mark..]),
        (Encoding::Utf16 { big_endian }, mark) => {
            let mut text = Vec::with_capacity(saved.len() / 2);
            transcode(&saved[mark..], big_endian, true, &mut text);
            Cow::Owned(text)
        }
    }
}

/// Appends `saved` as UTF-8 and returns how much it used: all of it if it is the `last` piece.
fn transcode(saved: &[u8], big_endian: bool, last: bool, text: &mut Vec<u8>) -> usize {
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let (mut pairs, odd) = saved.as_chunks();
    if let [whole @ .., end] = pairs
        && !last
        && (0xd800..0xdc00).contains(&unit(*end))
    {
        pairs = whole;
    }
    let cut_short = (last && !odd.is_empty()).then_some(char::REPLACEMENT_CHARACTER);
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    for character in characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).chain(cut_short) {
        text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    }
    if last { saved.len() } else { 2 * pairs.len() }
}

/// The lines of decoded text, whether they end in LF, CRLF or CR.
pub(crate) fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let (line, rest) = text.split_at(memchr::memchr2(b'\r', b'\n', text).unwrap_or(text.len()));
        text = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
        Some(line)
    })
}

/// Decodes text of unknown encoding: as UTF-8 if it is valid, and otherwise as Latin-1.
pub(crate) fn legacy(bytes: &[u8]) -> String {
    let latin = |_| bytes.iter().copied().map(char::from).collect();
    str::from_utf8(bytes).map_or_else(latin, str::to_owned)
}

/// Whether a terminal would interpret `character` as a control, and not display it.
pub(crate) fn acts_on_terminal(character: char) -> bool {
    let reorders_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || reorders_text
}

/// Escapes the characters that a terminal would act on.
pub fn printable(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if acts_on_terminal(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// [`decode`] for a stream.
pub(crate) struct Reader<R> {
    input: R,
    encoding: Option<Encoding>,
    /// Read and not yet decoded.
    saved: Vec<u8>,
    /// Decoded and not yet handed out.
    text: io::Cursor<Vec<u8>>,
    ended: bool,
}

impl<R: Read> Reader<R> {
    pub(crate) fn new(input: R) -> Self {
        Self { input, encoding: None, saved: Vec::new(), text: io::Cursor::default(), ended: false }
    }

    fn decode_more(&mut self) -> io::Result<()> {
        let mut piece = [0; 8192];
        let read = self.input.read(&mut piece)?;
        self.saved.extend_from_slice(&piece[..read]);
        self.ended = read == 0;
        let is_clearly_ascii = matches!(self.saved[..], [1..0x80, 1..0x80, ..]);
        if self.encoding.is_none() && (self.ended || is_clearly_ascii || self.saved.len() >= SAMPLE)
        {
            let (encoding, mark) = detect(&self.saved);
            self.saved.drain(..mark);
            self.encoding = Some(encoding);
        }
        self.text.set_position(0);
        let text = self.text.get_mut();
        text.clear();
        match self.encoding {
            None => {}
            Some(Encoding::Bytes) => text.append(&mut self.saved),
            Some(Encoding::Utf16 { big_endian }) => {
                let used = transcode(&self.saved, big_endian, self.ended, text);
                self.saved.drain(..used);
            }
        }
        Ok(())
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.text.read(buffer)?;
            if count > 0 || self.ended || buffer.is_empty() {
                return Ok(count);
            }
            if self.encoding == Some(Encoding::Bytes) {
                return self.input.read(buffer);
            }
            self.decode_more()?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    #[test]
    fn every_encoding_gives_the_same_text_whole_and_trickled() {
        for text in ["", "7", "12;é\r\n𝄞 end"] {
            for marked in [text.to_owned(), format!("\u{feff}{text}")] {
                let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for saved in [little, big, marked.into_bytes()] {
                    assert_eq!(decode(&saved), text.as_bytes());
                    assert_eq!(io::read_to_string(Reader::new(Trickle(&saved))).unwrap(), text);
                }
            }
        }
    }

    #[test]
    fn broken_utf16_is_marked_and_not_dropped() {
        assert_eq!(decode(b"\xff\xfe1\0\0\xd82\x003"), "1\u{fffd}2\u{fffd}".as_bytes());
    }

    #[test]
    fn lines_end_in_any_way() {
        let found: Vec<_> = lines(b"a\r\nb\rc\n\nd").collect();
        assert_eq!(found, [&b"a"[..], b"b", b"c", b"", b"d"]);
    }
}
