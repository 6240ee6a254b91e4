//! How a segment's bytes become planes.

use std::fmt;

/// The most bytes in a word, and so the most planes in a segment.
pub(super) const MAX_WIDTH: usize = 8;

/// The bytes in each number, for [`Options::word_size`](crate::huff::Options::word_size).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordSize(usize);

impl WordSize {
    /// Returns `None` unless `bytes` is 1, 2, 3, 4 or 8.
    pub const fn new(bytes: usize) -> Option<Self> {
        if matches!(bytes, 1..=4 | 8) { Some(Self(bytes)) } else { None }
    }

    /// The size in bytes.
    pub const fn get(self) -> usize {
        self.0
    }
}

/// What is done to the bytes before they are split into planes. No transform needs to know where
/// words start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Transform {
    None = 0,
    /// Rotates the segment left by a bit as a little-endian number, so that a float's top byte
    /// loses its sign and holds the exponent alone.
    ShiftLittle = 1,
    /// The same as a big-endian number.
    ShiftBig = 2,
    /// Subtracts from each byte the one a word before it.
    Delta = 3,
}

impl Transform {
    pub(super) const ALL: [Self; 4] = [Self::None, Self::ShiftLittle, Self::ShiftBig, Self::Delta];

    /// The transformed `byte`, given the byte at [`Layout::neighbour`] from it.
    #[inline(always)]
    pub(super) fn apply(self, byte: u8, neighbour: u8) -> u8 {
        match self {
            Self::None => byte,
            Self::ShiftLittle | Self::ShiftBig => byte << 1 | neighbour >> 7,
            Self::Delta => byte.wrapping_sub(neighbour),
        }
    }
}

/// Undoes a shift, given the shifted byte that took this one's top bit.
#[inline(always)]
pub(super) fn unshift(byte: u8, neighbour: u8) -> u8 {
    byte >> 1 | neighbour << 7
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Layout {
    /// The bytes in a word: one of [`Self::WIDTHS`].
    pub(super) width: usize,
    pub(super) transform: Transform,
}

impl Layout {
    pub(super) const WIDTHS: [usize; 6] = [1, 2, 3, 4, 6, 8];
    /// The layout whose one plane is the data itself.
    pub(super) const BYTES: Self = Self { width: 1, transform: Transform::None };

    pub(super) fn to_byte(self) -> u8 {
        (self.transform as u8) << 4 | self.width as u8
    }

    pub(super) fn from_byte(byte: u8) -> Option<Self> {
        let (width, &transform) =
            (usize::from(byte % 16), Transform::ALL.get(usize::from(byte / 16))?);
        Self::WIDTHS.contains(&width).then_some(Self { width, transform })
    }

    /// How far from a byte is the other one that its transform needs.
    #[inline(always)]
    pub(super) fn neighbour(self) -> isize {
        match self.transform {
            Transform::None => 0,
            Transform::ShiftLittle => -1,
            Transform::ShiftBig => 1,
            Transform::Delta => -(self.width as isize),
        }
    }

    /// The bytes in `plane` of a segment of `len`.
    pub(super) fn plane_len(self, plane: usize, len: usize) -> usize {
        (len - plane).div_ceil(self.width)
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let transform = ["none", "shift-le", "shift-be", "delta"][self.transform as usize];
        write!(formatter, "word-size={},transform={transform}", self.width)
    }
}

/// Calls a function whose one generic parameter is a layout's width.
macro_rules! with_width {
    ($width:expr, $function:ident $arguments:tt) => {
        match $width {
            1 => $function::<1> $arguments,
            2 => $function::<2> $arguments,
            3 => $function::<3> $arguments,
            4 => $function::<4> $arguments,
            6 => $function::<6> $arguments,
            8 => $function::<8> $arguments,
            other => unreachable!("no layout has words of {other} bytes"),
        }
    };
}
pub(super) use with_width;
