//! Parsing that GIMP palettes and sheets share.

use crate::embroidery::error::Error;
use crate::embroidery::thread::Thread;

/// A thread whose `label` may end in its number, as in `Poppy Red 1037`.
pub fn labelled(rgb: [u8; 3], label: &str) -> Thread {
    let mut words = Vec::from_iter(label.split_whitespace());
    // Some charts end each line with the colour again, as L, a and b.
    let starts_lab = |&start: &usize| is_lab(&words[start..].join(" "));
    if let Some(start) = (words.len().saturating_sub(3)..words.len()).rfind(starts_lab) {
        words.truncate(start);
    }
    let number = words.pop_if(|word| is_number(word)).unwrap_or_default();
    Thread { name: words.join(" "), catalogue: number.into(), ..Thread::new(rgb) }
}

/// Whether `text` could be a number in a catalogue, such as `1037` or `P112`.
pub fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && !text.contains(' ') && !is_lab(text)
}

/// Whether `text` is three coordinates of a colour, such as `40.1,53.2,-23.3`.
pub fn is_lab(text: &str) -> bool {
    let numbers = Vec::from_iter(text.split([',', ';', ' ', '(', ')']).filter(|it| !it.is_empty()));
    numbers.len() == 3
        && numbers.iter().all(|number| number.parse::<f32>().is_ok())
        && text.contains(['.', ','])
}

pub fn bad_line(line: usize, expected: &'static str, found: &str) -> Error {
    Error::Cell { line, expected, found: found.chars().take(40).collect() }
}
