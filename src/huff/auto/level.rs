//! The levels, and how much each one tries. Nothing here is part of the format.

use super::text::TextEffort;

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
    pub(super) grids: Option<GridEffort>,
    pub(super) text: Option<TextEffort>,
}

pub(super) struct GridEffort {
    /// One strip is smaller, and several decode sooner.
    pub(super) strips: usize,
    pub(super) taps: usize,
    /// How many words of a strip share their coefficients.
    pub(super) span: usize,
    /// A factor on the size of each sample.
    pub(super) samples: usize,
    /// How often a fit is reweighted.
    pub(super) rounds: usize,
    /// The fewest bytes that repay the search.
    pub(super) min_len: usize,
    /// Whether to search data in which no record is like the one before.
    pub(super) tries_dense: bool,
    /// Strides are sought if the estimate without them is within this factor of the runs' own.
    pub(super) hope: f64,
    /// A grid is written if its estimate is within this factor.
    pub(super) trial: f64,
}

const fn grids(
    strips: usize,
    taps: usize,
    span: usize,
    samples: usize,
    rounds: usize,
    min_len: usize,
) -> Option<GridEffort> {
    let (hope, trial) = if strips == 1 { (2.0, 1.3) } else { (1.25, 1.0) };
    Some(GridEffort {
        strips,
        taps,
        span: span << 10,
        samples,
        rounds,
        min_len: min_len << 10,
        tries_dense: strips == 1,
        hope,
        trial,
    })
}

const fn text(samples: usize, reach: usize, trials: usize) -> Option<TextEffort> {
    Some(TextEffort { samples, reach, trials, is_thorough: trials > 1 })
}

const fn row(
    zstd_level: i32,
    max_skip: usize,
    grids: Option<GridEffort>,
    text: Option<TextEffort>,
) -> Effort {
    Effort { zstd_level, max_skip, grids, text }
}

#[rustfmt::skip]
static EFFORTS: [Effort; 9] = [
    //  zstd  skip       strips  taps  span, K  samples  rounds  least, K   samples  reach  trials
    row(1,    15,  None,                                               None),
    row(1,     7,  grids(8,       4,   256,     1,       0,      512),  text( 32,     8,    1)),
    row(1,     7,  grids(8,       6,   128,     1,       1,      256),  text( 32,    12,    1)),
    row(1,     7,  grids(8,       8,    64,     1,       1,      128),  text( 64,    12,    1)),
    row(1,     7,  grids(8,      12,    16,     1,       1,       96),  text( 64,    16,    1)),
    row(3,     3,  grids(8,      16,    32,     2,       2,       32),  text(128,    24,    1)),
    row(4,     0,  grids(8,      24,    16,     2,       2,       16),  text(256,    32,    1)),
    row(5,     0,  grids(1,      20,    32,     2,       2,        8),  text(256,    48,    2)),
    row(7,     0,  grids(1,      32,    16,     4,       3,        4),  text(512,    64,    3)),
];
