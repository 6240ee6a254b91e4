//! What can be wrong with a PL and its DI.

use std::{fmt, io};

/// One half of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The payload.
    Pl,
    /// The disambiguation information.
    Di,
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Pl => "PL",
            Self::Di => "DI",
        })
    }
}

/// Why a pair could not be decoded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PairError {
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The parts are damaged, or do not belong together.
    #[error("{part} is corrupt at byte {offset}: {damage}")]
    #[non_exhaustive]
    Corrupt {
        /// Where the damage shows. Its cause may lie in the other part.
        part: Part,
        /// The place in that part.
        offset: u64,
        /// What is wrong.
        damage: Damage,
    },
    /// A permutation is missing, unneeded or of another width.
    #[error("the pair was {reason}")]
    #[non_exhaustive]
    Mismatch {
        /// What differs.
        reason: String,
    },
    /// The pair holds more data than [`Options::max_size`](super::Options::max_size).
    #[error("the pair holds more than the limit of {limit} bytes")]
    #[non_exhaustive]
    TooLarge {
        /// The limit in force.
        limit: u64,
    },
}

/// What is wrong with a corrupt pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Damage {
    /// DI has fewer than four bytes.
    #[error("it ends inside its 4-byte header")]
    ShortHeader,
    /// The header has this byte, which no encoder writes there.
    #[error("{0:#04x} is not valid here in a header")]
    Header(u8),
    /// A part does not end in fewer than eight zero bits, or DI's disagree with its header.
    #[error("it does not end in the right padding")]
    Padding,
    /// DI has this many lengths, which does not make whole bytes.
    #[error("{0} chunks do not make whole bytes")]
    ChunkCount(u64),
    /// At D=20, the header's copy of the last chunk's last four bits differs.
    #[error("the header's leftover bytes disagree with the last chunk")]
    Overlap,
    /// PL has fewer bits than DI's lengths add up to.
    #[error("it is shorter than DI says")]
    ShortPayload,
    /// PL has more bytes than DI's lengths need.
    #[error("it is longer than DI says")]
    LongPayload,
    /// A code of D bits has this value, which is neither 0 nor 1.
    #[error("a full-width code is {0}, not 0 or 1")]
    Code(u32),
}

impl Part {
    pub(super) fn corrupt(self, offset: u64, damage: Damage) -> PairError {
        PairError::Corrupt { part: self, offset, damage }
    }
}

impl From<PairError> for io::Error {
    fn from(error: PairError) -> Self {
        match error {
            PairError::Io(error) => error,
            PairError::Corrupt { .. } => Self::new(io::ErrorKind::InvalidData, error),
            PairError::Mismatch { .. } => Self::new(io::ErrorKind::InvalidInput, error),
            PairError::TooLarge { .. } => Self::new(io::ErrorKind::FileTooLarge, error),
        }
    }
}

impl From<Damage> for io::Error {
    fn from(error: Damage) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}
