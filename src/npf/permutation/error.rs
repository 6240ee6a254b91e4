//! Why a seed or a saved table gives no permutation.

use std::io;

pub(super) const MAX_SEED: u32 = (1 << 31) - 1;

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

impl From<PermutationError> for io::Error {
    fn from(error: PermutationError) -> Self {
        let is_seed = matches!(error, PermutationError::Seed(_));
        Self::new(
            if is_seed { io::ErrorKind::InvalidInput } else { io::ErrorKind::InvalidData },
            error,
        )
    }
}
