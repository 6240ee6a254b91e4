//! Buffers one part of a pair while its reader is busy with the other part.

use std::io::{self, Seek, Write};

use anyhow::{Context, Result};
use tempfile::SpooledTempFile;

use super::named::Named;
use super::spool;
use crate::cli::{Output, PendingOutput};

/// Waits for the reader of `output`, and writes it all that `spool` holds.
pub(super) fn send(output: PendingOutput, spool: &mut SpooledTempFile) -> Result<Output> {
    let mut output = output.wait()?;
    let name = output.name().to_owned();
    spool.rewind().context(spool::NAME)?;
    io::copy(&mut Named(spool::NAME, spool), &mut Named(&name, &mut output))?;
    Ok(output)
}

/// An output whose bytes are kept until its reader comes.
pub(super) struct Backlog {
    waiting: Option<(PendingOutput, SpooledTempFile)>,
    open: Option<(String, Output)>,
}

impl Backlog {
    pub(super) fn new(output: PendingOutput) -> Self {
        Self { waiting: Some((output, spool::new())), open: None }
    }

    pub(super) fn lacks_reader(&self) -> bool {
        self.waiting.as_ref().is_some_and(|(output, _)| output.lacks_reader())
    }

    fn catch_up(&mut self) -> Result<()> {
        if let Some((output, mut spool)) = self.waiting.take() {
            let output = send(output, &mut spool)?;
            self.open = Some((output.name().to_owned(), output));
        }
        Ok(())
    }

    /// Writes the rest and closes the pipe, since the reader may wait for the end before it reads
    /// DI.
    pub(super) fn finish(mut self) -> Result<Output> {
        self.catch_up()?;
        let (_, mut output) = self.open.expect("it has caught up");
        output.hang_up().map(|()| output)
    }

    fn sink(&mut self) -> io::Result<Named<'_, &mut dyn Write>> {
        if !self.lacks_reader() {
            self.catch_up().map_err(|error| io::Error::other(format!("{error:#}")))?;
        }
        match (&mut self.open, &mut self.waiting) {
            (Some((name, output)), _) => Ok(Named(name, output)),
            (_, Some((_, spool))) => Ok(Named(spool::NAME, spool)),
            _ => Err(io::Error::other("the output failed earlier")),
        }
    }
}

impl Write for Backlog {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink()?.flush()
    }
}
