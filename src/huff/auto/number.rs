//! The types of number in a grid.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Number {
    /// 1, 2, 3, 4 or 8 bytes, and for a float 4 or 8.
    pub(super) width: usize,
    pub(super) big_endian: bool,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Unsigned = 0,
    Signed = 1,
    Float = 2,
}

impl Number {
    pub(super) fn to_byte(self) -> u8 {
        self.width as u8 + 16 * u8::from(self.big_endian) + 32 * self.kind as u8
    }

    pub(super) fn from_byte(byte: u8) -> Option<Self> {
        let kind = *[Kind::Unsigned, Kind::Signed, Kind::Float].get(usize::from(byte / 32))?;
        let number = Self { width: usize::from(byte % 16), big_endian: byte & 16 > 0, kind };
        matches!((number.width, kind), (4 | 8, _) | (1..=3, Kind::Unsigned | Kind::Signed))
            .then_some(number)
    }

    /// The bit that is flipped in an integer, so that all are unsigned and keep their order.
    pub(super) fn flip(self) -> u64 {
        u64::from(self.kind == Kind::Signed) << (8 * self.width - 1)
    }

    /// An unsigned number that orders words as their values are ordered.
    pub(super) fn key(self, word: u64) -> u64 {
        let top = 1 << (8 * self.width - 1);
        match self.kind {
            Kind::Float if word & top > 0 => word ^ (top | (top - 1)),
            Kind::Unsigned => word,
            Kind::Float | Kind::Signed => word ^ top,
        }
    }
}

/// As in `f32be`.
impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = if self.width == 1 { "" } else { ["le", "be"][usize::from(self.big_endian)] };
        write!(formatter, "{}{}{order}", ["u", "i", "f"][self.kind as usize], 8 * self.width)
    }
}

/// Calls a function whose generic parameters are a number's width and whether it is big-endian.
macro_rules! with_number {
    ($number:expr, $function:ident $arguments:tt) => {
        match ($number.width, $number.big_endian) {
            (1, _) => $function::<1, false> $arguments,
            (3, false) => $function::<3, false> $arguments,
            (3, true) => $function::<3, true> $arguments,
            (width, big_endian) => $crate::huff::auto::words::with_word!(width, big_endian, $function $arguments),
        }
    };
}
pub(super) use with_number;
