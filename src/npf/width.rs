//! The chunk widths, and the code that each gives a value.

/// D, the number of bits in a chunk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Width {
    /// Half a byte.
    D4 = 4,
    /// One byte.
    #[default]
    D8 = 8,
    /// Two chunks to three bytes.
    D12 = 12,
    /// A little-endian word.
    D16 = 16,
    /// Two chunks to five bytes.
    D20 = 20,
}

/// Some bits, and how many they are.
pub(super) type Code = (u32, u32);

impl Width {
    pub(crate) const ALL: [Self; 5] = [Self::D4, Self::D8, Self::D12, Self::D16, Self::D20];

    /// D as a number.
    pub const fn bits(self) -> u32 {
        self as u32
    }

    /// Returns `None` unless `bits` is 4, 8, 12, 16 or 20.
    pub fn from_bits(bits: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|width| width.bits() == bits)
    }

    /// Its place in [`ALL`](Self::ALL), which is also its number in a DI header.
    pub(super) fn index(self) -> usize {
        self as usize / 4 - 1
    }

    /// The fewest bytes that hold a whole number of chunks.
    pub(super) fn unit(self) -> usize {
        [1, 1, 3, 2, 5][self.index()]
    }

    /// How many chunks it takes to cover `bytes`.
    pub(super) fn chunks_in(self, bytes: usize) -> usize {
        (bytes * 8).div_ceil(self as usize)
    }

    /// How many bytes it takes to hold `chunks`.
    pub(super) fn bytes_in(self, chunks: usize) -> usize {
        (chunks * self as usize).div_ceil(8)
    }
}

/// What PL gets: the bits below the top one of `value + 2`.
#[inline(always)]
pub(super) const fn payload_code(value: u32) -> Code {
    let length = (value + 2).ilog2();
    ((value + 2) ^ (1 << length), length)
}

/// The inverse of [`payload_code`]. It exceeds D bits if a D-bit code is neither 0 nor 1.
#[inline(always)]
pub(super) const fn value_of((bits, length): Code) -> u32 {
    bits + (1 << length) - 2
}

/// What DI gets for a payload code of `length` bits at width `d`.
#[inline(always)]
pub(super) const fn length_code(d: u32, length: u32) -> Code {
    if length < d { (1, d - length) } else { (0, d - 1) }
}

/// Reads a byte of DI that follows `zeros` unused zero bits. Returns how many it leaves unused.
pub(super) fn read_lengths(d: u32, mut zeros: u8, byte: u8, mut found: impl FnMut(u8)) -> u8 {
    let d = d as u8;
    for bit in (0..8).rev() {
        zeros += 1;
        if byte >> bit & 1 == 1 {
            found(d - std::mem::take(&mut zeros));
        } else if zeros == d - 1 {
            found(d);
            zeros = 0;
        }
    }
    zeros
}

/// Evaluates `$body` with the constant `$d` set to the bits of `$width`.
macro_rules! specialise {
    ($width:expr, $d:ident => $body:expr) => {
        specialise!($width, $d => $body, D4 D8 D12 D16 D20)
    };
    ($width:expr, $d:ident => $body:expr, $($name:ident)+) => {
        match $width {
            $(Width::$name => {
                const $d: u32 = Width::$name.bits();
                $body
            })+
        }
    };
}
pub(super) use specialise;
