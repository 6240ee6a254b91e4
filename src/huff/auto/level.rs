//! The levels, and how much each one tries. Nothing here is part of the format.

/// How much time [`Algorithm::Auto`](crate::huff::Algorithm::Auto) may spend for a smaller result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u8);

impl Level {
    /// Returns `None` unless `level` is from 1, the quickest, to 9, the smallest.
    pub const fn new(level: u8) -> Option<Self> {
        if matches!(level, 1..=9) { Some(Self(level)) } else { None }
    }

    /// The number.
    pub const fn get(self) -> u8 {
        self.0
    }

    pub(super) fn effort(self) -> &'static Effort {
        &EFFORTS[usize::from(self.0) - 1]
    }
}

/// Level 5.
impl Default for Level {
    fn default() -> Self {
        Self(5)
    }
}

pub(super) struct Effort {
    pub(super) zstd_level: i32,
    /// While they find nothing, the searches for changes and repeats skip up to this many chunks.
    pub(super) max_skip: usize,
}

const fn row(zstd_level: i32, max_skip: usize) -> Effort {
    Effort { zstd_level, max_skip }
}

#[rustfmt::skip]
static EFFORTS: [Effort; 9] = [
    //  zstd  skip
    row(1,   15),
    row(1,    7),
    row(1,    7),
    row(1,    7),
    row(1,    7),
    row(3,    3),
    row(4,    0),
    row(5,    0),
    row(7,    0),
];
