//! Names in fields of a fixed size.

use crate::text;

/// The first `len` characters, with `_` for any that a machine could not show.
pub fn ascii(name: &str, len: usize) -> String {
    name.chars().map(|c| if matches!(c, ' '..='~') { c } else { '_' }).take(len).collect()
}

/// As many whole characters as `len` bytes hold.
pub fn prefix(name: &str, len: usize) -> &str {
    (0..=len.min(name.len())).rev().find_map(|end| name.get(..end)).unwrap_or_default()
}

/// The text of a field, up to its padding or the end of its line.
pub fn unpadded(field: &[u8]) -> String {
    let text = field.split(|byte| b"\r\n\0\x1a".contains(byte)).next();
    text::legacy(text.unwrap_or_default().trim_ascii())
}
