//! Why a stage could not run.

use std::io;

use crate::dpqlz;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Codec(#[from] dpqlz::Error),
    /// The input is not what this stage takes.
    #[error("{0}")]
    Input(String),
    #[error("the stage has more than the limit of {limit} items")]
    TooLarge { limit: u64 },
}

pub(super) fn refuse<T>(reason: impl Into<String>) -> Result<T, Error> {
    Err(Error::Input(reason.into()))
}
