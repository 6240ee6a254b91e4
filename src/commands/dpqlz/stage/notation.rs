//! Prints letters and lists, and parses them as people type them.

use std::fmt::Display;

use super::error::{Error, refuse};
use crate::dpqlz::alphabet::NUL;
use crate::text;

/// How much of a bad word a message shows.
const SHOWN_LEN: usize = 40;

/// Converts text to UTF-8, with LF between its lines and none after the last.
pub(super) fn normalised(saved: &[u8]) -> Vec<u8> {
    let mut text = text::lines(&text::decode(saved)).collect::<Vec<_>>().join(&b'\n');
    text.truncate(text.iter().rposition(|&byte| byte != b'\n').map_or(0, |last| last + 1));
    text
}

/// Escapes a letter as printable ASCII with no spaces.
pub(super) fn letter(letter: u8) -> String {
    match letter {
        NUL => "$".into(),
        b'$' | b'\\' => format!("\\{}", char::from(letter)),
        b'\n' => r"\n".into(),
        b'\t' => r"\t".into(),
        b'!'..=b'~' => char::from(letter).into(),
        _ => format!(r"\x{letter:02x}"),
    }
}

/// Escapes letters to fit on one line, leaving spaces as they are.
pub(super) fn escaped(letters: &[u8]) -> String {
    letters.iter().map(|&byte| if byte == b' ' { " ".into() } else { letter(byte) }).collect()
}

/// Letters with spaces between them.
pub(super) fn spaced(letters: &[u8]) -> String {
    list(letters.iter().copied().map(letter))
}

pub(super) fn list(items: impl IntoIterator<Item: Display>) -> String {
    let words = items.into_iter().enumerate();
    words.map(|(index, item)| format!("{}{item}", if index > 0 { " " } else { "" })).collect()
}

/// Undoes [`escaped`].
pub(super) fn read_escaped(mut text: &[u8]) -> Result<Vec<u8>, Error> {
    let mut letters = Vec::with_capacity(text.len());
    let hex = |digit: &u8| char::from(*digit).to_digit(16).unwrap_or(0) as u8;
    loop {
        let letter;
        (letter, text) = match text {
            [] => return Ok(letters),
            [b'$', rest @ ..] => (NUL, rest),
            [b'\\', escaped @ (b'$' | b'\\'), rest @ ..] => (*escaped, rest),
            [b'\\', b'n', rest @ ..] => (b'\n', rest),
            [b'\\', b't', rest @ ..] => (b'\t', rest),
            [b'\\', b'x', high, low, rest @ ..]
                if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() =>
            {
                (hex(high) << 4 | hex(low), rest)
            }
            [b'\\', ..] => {
                let at = letters.len() + 1;
                return refuse(format!(r"letter {at} is a backslash alone; write \\ for one"));
            }
            [first, rest @ ..] => (*first, rest),
        };
        letters.push(letter);
    }
}

/// Undoes [`spaced`], with or without the spaces.
pub(super) fn read_spaced(text: &[u8]) -> Result<Vec<u8>, Error> {
    let solid = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace());
    read_escaped(&solid.collect::<Vec<_>>())
}

/// The words of a list, which may be written as in the handout: `S = {3, 3, 4}`.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    items(after_label(text).unwrap_or(text))
}

fn items(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || b",;{}[]()".contains(byte);
    text.split(is_gap).filter(|word| !word.is_empty())
}

/// What follows the label of a list. `N = 3` is no list, and `I` labels only a transform's row.
pub(super) fn after_label(text: &[u8]) -> Option<&[u8]> {
    let ([name, b' ', b'=', rest @ ..] | [name, b'=', rest @ ..]) = text.trim_ascii_start() else {
        return None;
    };
    let is_list = is_bracketed(rest) || *name != b'I' && items(rest).nth(1).is_some();
    (name.is_ascii_uppercase() && is_list).then_some(rest)
}

pub(super) fn is_bracketed(list: &[u8]) -> bool {
    matches!(list.trim_ascii_start(), [b'{' | b'[' | b'(', ..])
}

/// The numbers of a list, none of which may be above `largest`.
pub(super) fn read_numbers(text: &[u8], largest: u32) -> Result<Vec<u32>, Error> {
    let read = |(index, word): (usize, &[u8])| {
        let number = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
        number.filter(|&number| number <= largest).ok_or_else(|| {
            let (item, word) = (index + 1, quoted(word));
            Error::Input(format!("item {item}, {word}, is not a number from 0 to {largest}"))
        })
    };
    words(text).enumerate().map(read).collect()
}

/// The start of `word`, for a message.
pub(super) fn quoted(word: &[u8]) -> String {
    let more = if word.len() > SHOWN_LEN { "..." } else { "" };
    format!("'{}{more}'", String::from_utf8_lossy(&word[..word.len().min(SHOWN_LEN)]))
}
