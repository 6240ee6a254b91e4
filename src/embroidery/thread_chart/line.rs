//! Parsing that GIMP palettes and sheets share.

use crate::embroidery::error::Error;
use crate::embroidery::thread::Thread;

/// A thread whose `label` may end in its number, as in `Poppy Red 1037`.
pub fn labelled(rgb: [u8; 3], label: &str) -> Thread {
    let mut words = Vec::from_iter(label.split_whitespace());
    let number = words.pop_if(|word| is_number(word)).unwrap_or_default();
    Thread { name: words.join(" "), catalogue: number.into(), ..Thread::new(rgb) }
}

/// Whether `text` could be a number in a catalogue, such as `1037` or `P112`.
pub fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && !text.contains(' ')
}

pub fn bad_line(line: usize, expected: &'static str, found: &str) -> Error {
    Error::Cell { line, expected, found: found.chars().take(40).collect() }
}
