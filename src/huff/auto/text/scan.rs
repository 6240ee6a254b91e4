//! Reads one token: a number, if there is one, and the literal after it.
//!
//! Up to eight digits are counted and converted at once in a register. A number's shape records all
//! that its value does not, so the two always give back its text. What does not fit a shape starts
//! the literal or the next token.

use super::dialect::BLANK;
use super::format::{
    COMMA, DECIMAL, GROUPED, MAX_COUNT, MAX_LITERAL, MINUS, PLUS, POWERS_OF_TEN, SINGLE,
    digit_count, other_mark,
};
use super::print::widen;

/// The most significant digits in a value.
pub(super) const PRECISION: usize = 18;
/// A number with fewer significant digits is not tried as an f32.
const SINGLE_DIGITS: u8 = 13;
/// How far from an f32 its f64 may lie, as it does after a parser that rounds badly.
const MAX_ULPS: i64 = 8;
/// The fewest digits and dashes in a hash.
const MIN_HEX: usize = 16;

/// How a number was written. The default stands for no number.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub(super) kind: u8,
    /// [`PLUS`] or [`MINUS`] for the sign that it has, [`COMMA`] and [`GROUPED`].
    pub(super) flags: u8,
    pub(super) blanks: u8,
    /// The digits before the point, after it, and from the first that is not 0.
    pub(super) whole: u8,
    pub(super) decimals: u8,
    pub(super) significant: u8,
    pub(super) ends_in_zero: bool,
    pub(super) ulps: i8,
}

impl Shape {
    #[inline(always)]
    pub(super) fn to_bits(self) -> u64 {
        let Self { kind, flags, blanks, whole, decimals, significant, ends_in_zero, ulps } = self;
        let (zero, ulps) = (ends_in_zero.into(), ulps as u8);
        u64::from_le_bytes([kind, flags, blanks, whole, decimals, significant, zero, ulps])
    }
}

pub(super) struct Token {
    pub(super) shape: Shape,
    pub(super) value: i64,
    pub(super) literal: std::ops::Range<usize>,
}

/// The digits of a number so far, and the end and the length of their last run.
#[derive(Clone, Copy)]
struct Digits {
    size: u64,
    end: usize,
    count: u8,
}

pub(super) struct Scanner<'a> {
    text: &'a [u8],
    delimiter: u8,
    /// The bytes at which a literal may end.
    stops: [bool; 256],
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a [u8], delimiter: u8) -> Self {
        let is_stop = |byte: u8| byte == delimiter || matches!(byte, b'0'..=b'9' | b'\n' | b'\r');
        Self { text, delimiter, stops: std::array::from_fn(|byte| is_stop(byte as u8)) }
    }

    /// Past the end of the text all bytes are 0.
    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        self.text.get(at).copied().unwrap_or(0)
    }

    /// The eight bytes from `at`.
    #[inline(always)]
    pub(super) fn word(&self, at: usize) -> u64 {
        #[cold]
        fn padded(scanner: &Scanner<'_>, at: usize) -> [u8; 8] {
            std::array::from_fn(|index| scanner.byte(at + index))
        }
        let bytes = self.text.get(at..at + 8).and_then(|bytes| bytes.try_into().ok());
        u64::from_le_bytes(bytes.unwrap_or_else(|| padded(self, at)))
    }

    /// Reads the token at `start`. It has at least one byte.
    #[inline(always)]
    pub(super) fn token(&self, start: usize) -> Token {
        let mut at = start;
        while self.byte(at) == b' ' && at - start < MAX_COUNT.into() {
            at += 1;
        }
        let (blanks, sign) = ((at - start) as u8, self.byte(at));
        let mut flags = u8::from(sign == b'+') * PLUS + u8::from(sign == b'-') * MINUS;
        let first = at + usize::from(flags > 0);
        let mut digits = self.digits(first, 0);
        let (mut whole, mut decimals) = (digits.count, 0);
        // Between commas, only a quoted number can have one.
        let takes_comma =
            || whole > 0 && (self.delimiter != b',' || self.byte(start.wrapping_sub(1)) == b'"');
        if self.byte(digits.end) != self.delimiter || takes_comma() {
            let (takes_comma, mut point) = (takes_comma(), self.byte(digits.end));
            if let Some(more) = self.after_mark(digits, takes_comma) {
                (digits, decimals) = (more, more.count);
                if decimals == 3
                    && self.is_mark(digits.end, takes_comma)
                    && matches!(whole, 1..=3)
                    && self.byte(first) != b'0'
                {
                    (digits, whole, decimals) = self.groups(digits, whole + 3, point, takes_comma);
                    (flags, point) = (flags | GROUPED, other_mark(point));
                }
                flags |= u8::from(point == b',') * COMMA;
            }
        }
        let Digits { size, end, .. } = digits;
        // An identifier in hexadecimal would fall apart into many short numbers.
        let may_be_hex = matches!((self.byte(end), whole), (b'a'..=b'f' | b'"', _) | (b'-', 8));
        let hex_end = if may_be_hex { self.skip_hex(start, at) } else { None };
        if end == first || hex_end.is_some() {
            let name_end = || if self.delimiter == BLANK { at } else { self.skip_quoted(start) };
            let from = hex_end.unwrap_or_else(name_end);
            let literal = start..self.literal_end(start, from).max(start + 1);
            return Token { shape: Shape::default(), value: 0, literal };
        }
        let (significant, ends_in_zero) =
            (digit_count(size) as u8, (decimals > 0) & (self.byte(end - 1) == b'0'));
        let (kind, ulps) = (DECIMAL, 0);
        let mut shape =
            Shape { kind, flags, blanks, whole, decimals, significant, ends_in_zero, ulps };
        let mut value = if sign == b'-' { -(size as i64) } else { size as i64 };
        if significant >= SINGLE_DIGITS
            && flags & GROUPED == 0
            && let Some((bits, ulps)) = single(&self.text[first..end], size, decimals)
        {
            (shape.kind, shape.ulps) = (SINGLE, ulps);
            value = (bits as i32 | i32::from(sign == b'-') << 31).into();
        }
        if self.byte(end) == self.delimiter {
            return Token { shape, value, literal: end..end + 1 };
        }
        let from = end + exponent(&self.text[end..]).1;
        Token { shape, value, literal: end..self.literal_end(end, from) }
    }

    /// Whether there is a point or a separator of thousands at `at`, before a digit.
    #[inline(always)]
    fn is_mark(&self, at: usize, takes_comma: bool) -> bool {
        let mark = self.byte(at);
        (mark == b'.' || mark == b',' && takes_comma) && self.byte(at + 1).is_ascii_digit()
    }

    /// Appends to `digits` those after a mark, if any fit.
    #[inline(always)]
    fn after_mark(&self, digits: Digits, takes_comma: bool) -> Option<Digits> {
        if !self.is_mark(digits.end, takes_comma) {
            return None;
        }
        Some(self.digits(digits.end + 1, digits.size)).filter(|more| more.count > 0)
    }

    /// Reads on after a first group of thousands. Returns all digits, and how many lie before and
    /// after the point.
    #[cold]
    fn groups(
        &self,
        mut digits: Digits,
        mut whole: u8,
        separator: u8,
        takes_comma: bool,
    ) -> (Digits, u8, u8) {
        while let Some(more) = self.after_mark(digits, takes_comma) {
            match more.count {
                decimals if self.byte(digits.end) != separator => return (more, whole, decimals),
                3 => (digits, whole) = (more, whole + 3),
                _ => break,
            }
        }
        (digits, whole, 0)
    }

    /// Appends the digits at `start` to `size`, as far as they fit.
    #[inline(always)]
    fn digits(&self, start: usize, mut size: u64) -> Digits {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let mut at = start;
        loop {
            let word = self.word(at) ^ (ONES * u64::from(b'0'));
            let others = (word | word.wrapping_add(0x76 * ONES)) & (0x80 * ONES);
            let mut count = others.trailing_zeros() as usize / 8;
            if size >= POWERS_OF_TEN[PRECISION - 8] {
                count = count.min(PRECISION - digit_count(size));
            }
            let digits = word.unbounded_shl(64 - 8 * count as u32);
            let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
            let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
            size = size * POWERS_OF_TEN[count] + (fours.wrapping_mul(10_000 << 32 | 1) >> 32);
            at += count;
            if count < 8 || at - start == MAX_COUNT.into() {
                return Digits { size, end: at, count: (at - start) as u8 };
            }
        }
    }

    /// Returns the end of a hash or a UUID at `at`, which may be quoted, in the token at `start`.
    #[inline(never)]
    fn skip_hex(&self, start: usize, at: usize) -> Option<usize> {
        let first = at + usize::from(self.byte(at) == b'"');
        let rest = self.text.get(first..self.text.len().min(start + MAX_LITERAL))?;
        let len =
            rest.iter().take_while(|it| matches!(it, b'0'..=b'9' | b'a'..=b'f' | b'-')).count();
        (len >= MIN_HEX && rest[..len].iter().any(u8::is_ascii_lowercase)).then_some(first + len)
    }

    /// Skips the delimiters in a quoted name that starts at `start`.
    fn skip_quoted(&self, start: usize) -> usize {
        if self.text[start] != b'"' {
            return start;
        }
        let name = self.text[start + 1..].iter().take(MAX_LITERAL - 1);
        start + 1 + name.take_while(|it| !matches!(it, b'"' | b'0'..=b'9' | b'\n' | b'\r')).count()
    }

    /// A literal ends after a delimiter or a line, or before a number. The search starts at `from`.
    #[inline(always)]
    fn literal_end(&self, start: usize, from: usize) -> usize {
        let limit = self.text.len().min(start + MAX_LITERAL);
        let Some(len) = self.text[from..limit].iter().position(|&it| self.stops[usize::from(it)])
        else {
            return limit;
        };
        let mut end = from + len;
        match self.text[end] {
            b'\r' if self.byte(end + 1) == b'\n' => limit.min(end + 2),
            b'0'..=b'9' => {
                // After a letter or a digit, as in a date, these are not part of the number.
                let leads = |end: usize, bytes: [u8; 2]| {
                    end > start
                        && bytes.contains(&self.text[end - 1])
                        && !self.byte(end.wrapping_sub(2)).is_ascii_alphanumeric()
                };
                end -= usize::from(leads(end, *b".."));
                end - usize::from(leads(end, *b"+-"))
            }
            _ => end + 1,
        }
    }
}

/// Returns the value and the length of an exponent such as `e-05` at the start of `literal`. It
/// stays in the literal, so that any spelling comes back.
#[inline(always)]
pub(super) fn exponent(literal: &[u8]) -> (i32, usize) {
    let [b'e' | b'E' | b'D', sign @ (b'+' | b'-'), rest @ ..] = literal else { return (0, 0) };
    let digits = rest.iter().take(3).take_while(|byte| byte.is_ascii_digit());
    let (size, len) =
        digits.fold((0, 2), |(size, len), &it| (10 * size + i32::from(it - b'0'), len + 1));
    (if *sign == b'-' { -size } else { size }, len)
}

/// If `text` is the shortest form of an f64 at or near an f32, returns the f32's bits and the
/// distance. `size` is its digits as an integer.
#[inline(never)]
fn single(text: &[u8], size: u64, decimals: u8) -> Option<(u32, i8)> {
    let nearest = |double: f64| {
        let ulps = double.to_bits() as i64 - f64::from(double as f32).to_bits() as i64;
        (ulps.abs() <= MAX_ULPS).then_some(((double as f32).to_bits(), ulps as i8))
    };
    // A rough quotient turns most numbers away before the slow, exact test.
    let (high, low) = (usize::from(decimals) / 2, usize::from(decimals).div_ceil(2));
    nearest(size as f64 / (POWERS_OF_TEN[high] as f64 * POWERS_OF_TEN[low] as f64))?;
    let mut buffer = [0; 2 * MAX_COUNT as usize + 1];
    let copy = &mut buffer[..text.len()];
    copy.copy_from_slice(text);
    copy[text.len().checked_sub(usize::from(decimals) + 1)?] = b'.';
    let copy = str::from_utf8(copy).ok().filter(|_| decimals > 0)?;
    let (bits, ulps) = nearest(copy.parse().ok()?)?;
    (zmij::Buffer::new().format_finite(widen(bits, ulps)?) == copy).then_some((bits, ulps))
}
