//! A standard error that waits for a full pipe, and reports a closed stream.

use std::io::{self, Write};

use rustix::event::PollFlags;

use super::system;

/// An unbuffered standard error that takes no lock and allocates nothing.
pub struct Stderr(());

/// Unlike [`io::stderr`], it waits for a full non-blocking pipe, and fails if the stream is closed.
pub fn stderr() -> Stderr {
    Stderr(())
}

impl Write for Stderr {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let stream = rustix::stdio::stderr();
        system::blocking(stream, PollFlags::OUT, || Ok(rustix::io::write(stream, bytes)?))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
