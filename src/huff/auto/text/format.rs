//! The limits, patterns and predictions of `docs/huff-text.md`.

pub(super) const MAX_COLUMNS: usize = 4096;
pub(super) const MAX_PATTERNS: usize = 1 << 16;
pub(super) const MAX_TOKENS: usize = 1 << 19;
pub(super) const MAX_LITERAL: usize = 255;
/// The limit on each count of blanks or digits in a style.
pub(super) const MAX_COUNT: u8 = 32;
/// A list is cut into nested sequences of this many bytes, which bounds their memory.
pub(super) const PIECE: usize = 1 << 20;
/// The bytes of a stored pattern.
pub(super) const PATTERN: usize = 10;

// The kinds of number.
pub(super) const NONE: u8 = 0;
pub(super) const DECIMAL: u8 = 1;
/// An f32 that was printed as an f64.
pub(super) const SINGLE: u8 = 2;

// The flags of a style.
/// A number that is not negative gets a `+`.
pub(super) const PLUS: u8 = 1;
/// Any number gets a `-`, as in `-0.0`.
pub(super) const MINUS: u8 = 2;
pub(super) const COMMA: u8 = 4;
/// The count of blanks is the least width of the number with its blanks.
pub(super) const ALIGNED: u8 = 8;
/// Thousands are parted by whichever of `.` and `,` is not the point.
pub(super) const GROUPED: u8 = 16;

/// The magnitudes that a [`SINGLE`] may have. Their shortest digits need no exponent.
pub(super) const SINGLES: std::ops::Range<f64> = 1e-5..1e15;

pub(super) const POWERS_OF_TEN: [u64; 19] = {
    let (mut powers, mut exponent) = ([1; _], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// How a value is printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Style {
    pub(super) kind: u8,
    pub(super) flags: u8,
    pub(super) blanks: u8,
    /// The fewest digits before the point, and after it.
    pub(super) min_whole: u8,
    pub(super) min_decimals: u8,
    /// How many of the value's digits lie after the point.
    pub(super) scale: u8,
    /// The power of ten that a unit of the value stands for. For a [`SINGLE`], it is the distance
    /// of the f64 from the f32, in units in the last place.
    pub(super) power: i8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pattern {
    pub(super) style: Style,
    pub(super) literal_len: u8,
    /// The column of the next token.
    pub(super) next: u16,
}

impl Pattern {
    /// The next column is stored relative to the pattern's own `column`, so that it is mostly 1.
    pub(super) fn to_bytes(self, column: u16) -> [u8; PATTERN] {
        let Style { kind, flags, blanks, min_whole, min_decimals, scale, power } = self.style;
        let ([low, high], len) = (self.next.wrapping_sub(column).to_le_bytes(), self.literal_len);
        [kind, flags, blanks, min_whole, min_decimals, scale, power as u8, len, low, high]
    }

    pub(super) fn from_bytes(bytes: [u8; PATTERN], column: u16) -> Self {
        let [kind, flags, blanks, min_whole, min_decimals, scale, power, literal_len, low, high] =
            bytes;
        let style =
            Style { kind, flags, blanks, min_whole, min_decimals, scale, power: power as i8 };
        Self { style, literal_len, next: column.wrapping_add(u16::from_le_bytes([low, high])) }
    }
}

impl Style {
    /// The power of ten by which predictions are scaled.
    #[inline(always)]
    pub(super) fn unit(self) -> i8 {
        if self.kind == DECIMAL { self.power } else { 0 }
    }
}

/// Converts `value` from units of `10^from` to units of `10^to`.
#[inline(always)]
pub(super) fn rescale(value: i64, from: i8, to: i8) -> i64 {
    if from == to {
        return value;
    }
    match POWERS_OF_TEN.get(usize::from(from.abs_diff(to))) {
        Some(&factor) if from > to => value.wrapping_mul(factor as i64),
        Some(&factor) => value / factor as i64,
        None => 0,
    }
}

/// Turns `.` into `,` and back.
pub(super) fn other_mark(mark: u8) -> u8 {
    mark ^ b'.' ^ b','
}

/// The bytes in each index of a column with this many patterns.
pub(super) fn index_width(patterns: usize) -> usize {
    usize::from(patterns > 1) + usize::from(patterns > 256)
}

/// How many decimal digits `value` has. Zero has none.
#[inline(always)]
pub(super) fn digit_count(value: u64) -> usize {
    // 1233 / 4096 is just under the logarithm of 2, so this is right or one too low.
    let estimate = (((64 - value.leading_zeros() as usize) * 1233) >> 12).min(18);
    estimate + usize::from(value >= POWERS_OF_TEN[estimate])
}
