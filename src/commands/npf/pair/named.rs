//! Errors that say which file they are about.

use std::io::{self, Read, Write};

/// A reader or writer whose errors carry its name, since a pair has three files in play.
pub(super) struct Named<'a, T>(pub(super) &'a str, pub(super) T);

impl<T> Named<'_, T> {
    fn label(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("{}: {error}", self.0))
    }
}

impl<T: Read> Read for Named<'_, T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| self.label(error))
    }
}

impl<T: Write> Write for Named<'_, T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.write(bytes).map_err(|error| self.label(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush().map_err(|error| self.label(error))
    }
}
