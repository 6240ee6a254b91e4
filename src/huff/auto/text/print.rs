//! Prints a value in a style.
//!
//! Eight digits are made at once in a register, and the zeros at either end are counted as zero
//! bytes, so no branch depends on a number's length. Every store has a fixed size and may run past
//! the number's end. A style's counts are at most [`MAX_COUNT`], so all stores fit in a [`Room`].

use super::format::{
    ALIGNED, COMMA, GROUPED, MAX_COUNT, MINUS, PLUS, SINGLES, Style, digit_count, other_mark,
};

const SPAN: usize = MAX_COUNT as usize;
/// Enough for a number, and for the longest literal after it.
pub(super) const ROOM: usize = 512;
pub(super) type Room = [u8; ROOM];

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The digits of a value below 10^8 as numbers, with the first in the lowest byte.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let fours = (value / 10_000) | (value % 10_000) << 32;
    let high = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let twos = high | (fours - 100 * high) << 16;
    let high = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    high | (twos - 10 * high) << 8
}

#[inline(always)]
fn put<const N: usize>(room: &mut Room, at: u8, bytes: [u8; N]) {
    room[usize::from(at)..][..N].copy_from_slice(&bytes);
}

#[inline(always)]
fn point(style: Style) -> u8 {
    if style.flags & COMMA > 0 { b',' } else { b'.' }
}

/// Prints the blanks and the sign before `len` digits and points, and returns where those start.
#[inline(always)]
fn lead(is_negative: bool, len: u8, style: Style, room: &mut Room) -> u8 {
    let has_minus = is_negative | (style.flags & MINUS > 0);
    let sign = u8::from(has_minus | (style.flags & PLUS > 0));
    let blanks =
        style.blanks.saturating_sub(if style.flags & ALIGNED > 0 { sign + len } else { 0 });
    put(room, 0, [b' '; SPAN]);
    put(room, blanks, [if has_minus { b'-' } else { b'+' }]);
    blanks + sign
}

/// Returns the length of the text.
#[inline(always)]
pub(super) fn decimal(value: i64, style: Style, room: &mut Room) -> u8 {
    let Style { min_whole, min_decimals, scale, .. } = style;
    if value.unsigned_abs() >= EIGHT_DIGITS || min_whole + scale > 8 || style.flags & GROUPED > 0 {
        return long_decimal(value, style, room);
    }
    let digits = eight_digits(value.unsigned_abs());
    let skipped = (digits.trailing_zeros() as u8 / 8).min(8 - scale - min_whole);
    let (whole, text) = (8 - scale - skipped, digits | ZEROS);
    let decimals = scale.saturating_sub(digits.leading_zeros() as u8 / 8).max(min_decimals);
    let len = whole + u8::from(decimals > 0) + decimals;
    let at = lead(value < 0, len, style, room);
    put(room, at, text.wrapping_shr(8 * u32::from(skipped)).to_le_bytes());
    put(room, at + whole, [point(style)]);
    put(room, at + whole + 1, text.wrapping_shr(8 * u32::from(8 - scale)).to_le_bytes());
    at + len
}

#[inline(never)]
fn long_decimal(value: i64, style: Style, room: &mut Room) -> u8 {
    const END: usize = 2 * SPAN;
    let (size, mut text, mut zeros) = (value.unsigned_abs(), [b'0'; END + SPAN], 0);
    let groups = [size / EIGHT_DIGITS / EIGHT_DIGITS, size / EIGHT_DIGITS, size];
    for (group, slot) in groups.into_iter().zip(text[END - 24..].as_chunks_mut().0) {
        let digits = eight_digits(group % EIGHT_DIGITS);
        *slot = (digits | ZEROS).to_le_bytes();
        zeros = digits.leading_zeros() as u8 / 8 + if digits == 0 { zeros } else { 0 };
    }
    let whole = (digit_count(size) as u8).saturating_sub(style.scale).max(style.min_whole);
    let decimals = if size == 0 { 0 } else { style.scale.saturating_sub(zeros) };
    let decimals = decimals.max(style.min_decimals);
    let separators = if style.flags & GROUPED > 0 { whole.saturating_sub(1) / 3 } else { 0 };
    let len = whole + separators + u8::from(decimals > 0) + decimals;
    let at = lead(value < 0, len, style, room);
    let last = |count: u8| -> [u8; SPAN] {
        *text[END - usize::from(count)..].first_chunk().expect("a span follows the digits")
    };
    put(room, at, last(style.scale + whole));
    let end = at + whole + separators;
    for left in (1..=separators).rev() {
        put(room, end - 4 * left, [other_mark(point(style))]);
        put(room, end - 4 * left + 1, last(style.scale + 3 * left));
    }
    put(room, end, [point(style)]);
    put(room, end + 1, last(style.scale));
    at + len
}

/// The magnitude of the f64 that lies `ulps` from the f32 with these `bits`, if it is in range.
pub(super) fn widen(bits: u32, ulps: i8) -> Option<f64> {
    let single = f64::from(f32::from_bits(bits).abs());
    let double = f64::from_bits(single.to_bits().wrapping_add_signed(ulps.into()));
    SINGLES.contains(&double).then_some(double)
}

/// Returns the length of the text, or `None` if the float is out of range.
#[inline(never)]
pub(super) fn single(bits: u32, style: Style, room: &mut Room) -> Option<u8> {
    let mut buffer = zmij::Buffer::new();
    let text = buffer.format_finite(widen(bits, style.power)?).as_bytes();
    let at = lead(bits >> 31 == 1, text.len() as u8, style, room);
    let digits = &mut room[usize::from(at)..][..text.len()];
    digits.copy_from_slice(text);
    if style.flags & COMMA > 0 {
        digits.iter_mut().filter(|byte| **byte == b'.').for_each(|byte| *byte = b',');
    }
    Some(at + text.len() as u8)
}
