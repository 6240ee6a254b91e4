//! An output that may be a FIFO with no reader yet.
//!
//! Opening a FIFO blocks until its other end is opened. A reader of two outputs may open them in
//! either order, so the command must not block on one while the other is still unopened.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result};
use rustix::fs::Access;

use super::access::Permissions;
use super::inherited::STDOUT;
use super::output::{self, Output};
use super::paths::Place;

/// An output that is open, or being opened. Dropping it does not wait.
pub struct PendingOutput(State);

enum State {
    Ready(Output),
    Opening(PathBuf, JoinHandle<io::Result<Output>>),
    /// No thread could be started to open the FIFO. A write end is held instead, so that a reader's
    /// `open` does not block.
    HeldOpen(PathBuf, File),
}

pub(super) fn waits_for_reader(path: &Path) -> bool {
    matches!(Place::of(path, STDOUT), Ok(Place::Special))
        && fs::metadata(path).is_ok_and(|found| found.file_type().is_fifo())
}

impl PendingOutput {
    pub(super) fn ready(output: Output) -> Self {
        Self(State::Ready(output))
    }

    pub(super) fn fifo(path: &Path) -> io::Result<Self> {
        rustix::fs::access(path, Access::WRITE_OK)?;
        let (path, copy) = (path.to_owned(), path.to_owned());
        Ok(Self(match thread::Builder::new().spawn(move || open(&copy)) {
            Ok(thread) => State::Opening(path, thread),
            Err(error) => {
                let held = writing_end(&path).map_err(|_| error)?;
                State::HeldOpen(path, held)
            }
        }))
    }

    /// The output, if it was opened without waiting.
    pub fn if_ready(&self) -> Option<&Output> {
        if let State::Ready(output) = &self.0 { Some(output) } else { None }
    }

    /// Whether the FIFO is known to have no reader yet.
    pub fn lacks_reader(&self) -> bool {
        matches!(&self.0, State::Opening(_, thread) if !thread.is_finished())
    }

    /// Waits for the reader. The error names the output.
    pub fn wait(self) -> Result<Output> {
        let (opened, path) = match self.0 {
            State::Ready(output) => return Ok(output),
            State::Opening(path, thread) => (thread.join().expect("opening does not panic"), path),
            State::HeldOpen(path, _held) => (open(&path), path),
        };
        opened.with_context(|| output::name_of(&path))
    }
}

fn open(fifo: &Path) -> io::Result<Output> {
    Output::create(fifo, Permissions::Owner)
}

/// Opens a FIFO for writing without blocking, by briefly opening it for reading too.
fn writing_end(fifo: &Path) -> io::Result<File> {
    let _reader = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(fifo)?;
    File::options().write(true).open(fifo)
}
