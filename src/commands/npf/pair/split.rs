//! Writes a pair. DI starts with a header that is known only once all input is read.

use std::io::{self, Seek, Write};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::thread;

use anyhow::{Context, Result};

use super::backlog::{Backlog, send};
use super::named::Named;
use super::spool;
use crate::cli::{Data, Input, Output, PendingOutput, Tool};
use crate::npf::{self, Options};

/// No cluster of a FAT file system is larger.
const HELD_LEN: usize = 256 << 10;

pub(super) fn run(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    let mut input = tool.open_early(tool.input_paths()[0], Data::Plain)?;
    let (di, pl) = (tool.create_early(di, Data::Binary)?, tool.create_early(pl, Data::Binary)?);
    let written = match di.if_ready().and_then(Output::patchable_position) {
        Some(start) => write_patched(tool, &mut input, [pl.wait()?, di.wait()?], start, options)?,
        None => write_spooled(tool, &mut input, [pl, di], options)?,
    };
    tool.summarise(input.name(), input.consumed(), written);
    Ok(())
}

/// Writes DI in place, and then its header at `start`. Returns the size of the pair.
fn write_patched(
    tool: &Tool,
    input: &mut Input,
    [mut pl, mut di]: [Output; 2],
    start: u64,
    options: &Options,
) -> Result<u64> {
    let [pl_name, di_name] = [pl.name(), di.name()].map(str::to_owned);
    let mut late = HeldBack { held: Some(Vec::new()), output: &mut di };
    let header = split(
        tool,
        input,
        &mut Named(&pl_name, &mut pl),
        &mut Named(&di_name, &mut late),
        options,
    )?;
    late.finish(header, start).context(di_name)?;
    let written = pl.written() + di.written();
    Output::commit([pl, di]).map(|()| written)
}

/// An output that is buffered while it is small, because fusefat silently drops an overwrite in a
/// file of one cluster.
struct HeldBack<'a> {
    held: Option<Vec<u8>>,
    output: &'a mut Output,
}

impl HeldBack<'_> {
    /// Puts `header` in place of the first bytes, which go to `start` in the file.
    fn finish(self, header: [u8; 4], start: u64) -> io::Result<()> {
        let Some(mut held) = self.held else {
            self.output.flush()?;
            return self.output.file().expect("it has a position").write_all_at(&header, start);
        };
        held[..header.len()].copy_from_slice(&header);
        self.output.write_all(&held)
    }
}

impl Write for HeldBack<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(held) = self.held.take_if(|held| held.len() + bytes.len() > HELD_LEN) {
            self.output.write_all(&held)?;
        }
        match &mut self.held {
            Some(held) => held.write(bytes),
            None => self.output.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// Holds DI back until its header is known. Returns the size of the pair.
fn write_spooled(
    tool: &Tool,
    input: &mut Input,
    [pl, di]: [PendingOutput; 2],
    options: &Options,
) -> Result<u64> {
    let (mut pl, mut spool) = (Backlog::new(pl), spool::new());
    let header = split(tool, input, &mut pl, &mut Named(spool::NAME, &mut spool), options)?;
    spool.rewind().and_then(|()| spool.write_all(&header)).context(spool::NAME)?;
    let [pl, di] = if pl.lacks_reader() {
        // PL's reader may be about to open it, or may want all of DI first.
        let sender = thread::Builder::new().spawn(|| pl.finish());
        let sender = sender.context("cannot start a thread to wait for the reader of --pl")?;
        let mut di = send(di, &mut spool)?;
        di.hang_up()?;
        [sender.join().expect("sending does not panic")?, di]
    } else {
        [pl.finish()?, send(di, &mut spool)?]
    };
    let written = pl.written() + di.written();
    Output::commit([pl, di]).map(|()| written)
}

fn split(
    tool: &Tool,
    input: &mut Input,
    pl: &mut dyn Write,
    di: &mut dyn Write,
    options: &Options,
) -> io::Result<[u8; 4]> {
    let name = input.name().to_owned();
    tool.with_progress(input, |input| {
        npf::encode_with_blank_header(&mut Named(&name, input), pl, di, options)
    })
}
