//! Why a program was refused or stopped.

use std::io;

/// Why a program was refused or stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A `p` or `q` has no partner.
    #[error("line {line}, column {column}: '{command}' has no matching '{}'", partner(*command))]
    #[non_exhaustive]
    Unmatched {
        /// `p` or `q`.
        command: char,
        /// Its line, from 1.
        line: usize,
        /// Its place in that line, in characters from 1.
        column: usize,
    },
    /// The program has more than 2³² − 1 commands.
    #[error("the program has {commands} commands, and the limit is {}", u32::MAX)]
    #[non_exhaustive]
    TooLong {
        /// How many it has.
        commands: usize,
    },
    /// The program needs more than [`Options::max_steps`](super::Options::max_steps).
    #[error("the program was stopped at the limit of {limit} steps")]
    #[non_exhaustive]
    StepLimit {
        /// How many commands it was allowed.
        limit: u64,
    },
    /// The output or the trace could not be written.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error,
            Error::StepLimit { .. } => Self::other(error),
            Error::Unmatched { .. } | Error::TooLong { .. } => {
                Self::new(io::ErrorKind::InvalidData, error)
            }
        }
    }
}

fn partner(command: char) -> char {
    if command == 'p' { 'q' } else { 'p' }
}
