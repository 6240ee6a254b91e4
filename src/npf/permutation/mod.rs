//! The substitution that is applied to chunks before they are coded.

mod heading;
mod saved;
mod seeded;

use std::sync::Arc;
use std::{fmt, io};

use super::Width;

const MAX_SEED: u32 = (1 << 31) - 1;

/// A one-to-one map of the chunk values of one [`Width`]. Clones share their table.
#[derive(Clone, PartialEq, Eq)]
pub struct Permutation {
    width: Width,
    forward: Arc<[u32]>,
}

/// Why there is no such permutation. Lines count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PermutationError {
    /// The seed is above 2^31−1.
    #[error("seed {0} is above the largest, {MAX_SEED}")]
    Seed(u32),
    /// A line is not a row of the table.
    #[error("line {line}: expected {expected}, found '{found}'")]
    #[non_exhaustive]
    Syntax {
        /// Where.
        line: usize,
        /// The form that the line should have.
        expected: &'static str,
        /// The start of the line.
        found: String,
    },
    /// An index or a value does not fit the width.
    #[error("line {line}: {number} is above {largest}, the largest at this width")]
    #[non_exhaustive]
    Range {
        /// Where.
        line: usize,
        /// The index or value.
        number: u64,
        /// 2^D−1.
        largest: u32,
    },
    /// An index or a value appears twice.
    #[error("line {line}: {column} {number} appears twice")]
    #[non_exhaustive]
    Repeated {
        /// Where it appears again.
        line: usize,
        /// `index` or `value`.
        column: &'static str,
        /// The index or value.
        number: u32,
    },
    /// There are too few rows.
    #[error("line {line}: the table ends after {rows} rows, and this width needs {needed}")]
    #[non_exhaustive]
    Short {
        /// The last line.
        line: usize,
        /// How many rows there are.
        rows: usize,
        /// 2^D.
        needed: usize,
    },
}

impl Permutation {
    /// The permutation that changes nothing.
    pub fn identity(width: Width) -> Self {
        Self { width, forward: (0..1 << width.bits()).collect() }
    }

    /// The width whose values it maps.
    pub fn width(&self) -> Width {
        self.width
    }

    pub(crate) fn forward(&self) -> &[u32] {
        &self.forward
    }

    pub(crate) fn inverse(&self) -> Vec<u32> {
        let mut inverse = vec![0; self.forward.len()];
        for (index, &value) in (0..).zip(self.forward.iter()) {
            inverse[value as usize] = index;
        }
        inverse
    }

    /// What a framed stream records: the CRC-32 of the values as little-endian `u32`s.
    pub(crate) fn fingerprint(&self) -> u32 {
        let bytes: Vec<u8> = self.forward.iter().flat_map(|value| value.to_le_bytes()).collect();
        crc32fast::hash(&bytes)
    }
}

/// The table may have a million entries, so its fingerprint stands for it.
impl fmt::Debug for Permutation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Permutation")
            .field("width", &self.width)
            .field("fingerprint", &format_args!("{:08x}", self.fingerprint()))
            .finish()
    }
}

impl From<PermutationError> for io::Error {
    fn from(error: PermutationError) -> Self {
        let is_seed = matches!(error, PermutationError::Seed(_));
        Self::new(
            if is_seed { io::ErrorKind::InvalidInput } else { io::ErrorKind::InvalidData },
            error,
        )
    }
}
