//! Handling of failed I/O: an interrupted call is repeated, and a failed write ends its stream.

use std::io::{self, Read};

/// Repeats `operation` for as long as a signal interrupts it.
pub(crate) fn retry<T>(mut operation: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match operation() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// One `read` that is not interrupted.
pub(crate) fn read_some(input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    retry(|| input.read(buffer))
}

/// Whether an encoder can go on.
///
/// An encoder has already updated its model when it writes, and `write_all` does not tell how much
/// was written. So after one failed write, any further output would decode wrongly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Open,
    Finished,
    Failed,
}

impl State {
    /// Fails if an earlier write failed. The error's kind is never one that callers retry.
    #[inline]
    pub(crate) fn check_sound(self) -> io::Result<()> {
        match self {
            Self::Failed => {
                Err(unusable_error("an earlier write failed in the middle of the stream"))
            }
            _ => Ok(()),
        }
    }

    /// Fails unless more data may follow.
    pub(crate) fn check_open(self) -> io::Result<()> {
        match self {
            Self::Finished => Err(unusable_error("the stream is already finished")),
            _ => self.check_sound(),
        }
    }

    /// Returns the outcome of a write, and remembers a failure.
    #[inline]
    pub(crate) fn note(&mut self, written: io::Result<()>) -> io::Result<()> {
        written.inspect_err(|_| *self = Self::Failed)
    }
}

#[cold]
fn unusable_error(message: &'static str) -> io::Error {
    io::Error::other(message)
}
