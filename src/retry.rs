//! Reading that a signal cannot cut short.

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
