//! The files of an `npf` pair, which may be pipes with one process at the other end of both.

use std::io::{self, Read, Seek, Write};
use std::os::fd::RawFd;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::thread;

use anyhow::{Context, Result, anyhow};
use tempfile::SpooledTempFile;

use super::awaited::Awaited;
use super::inherited::{STDIN, STDOUT};
use super::input::Input;
use super::message::usage;
use super::output::Output;
use super::paths;
use super::tool::{Data, Tool};
use crate::npf::{self, Options, PairError, Part};

/// A spool moves from memory to a temporary file at this size.
const SPOOL_MEMORY: usize = 1 << 20;
const SPOOL_NAME: &str = "temporary file (set TMPDIR to move it)";

/// Splits the one input into the files `pl` and `di`.
pub(crate) fn encode(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    tool.require_one_input("--pl with --di")?;
    if tool.common.output.is_some() {
        return Err(usage("-o has no use when encoding to --pl and --di"));
    }
    refuse_one_file(pl, di, STDOUT)?;
    let mut input = tool.open_early(tool.input_paths()[0], Data::Plain)?;
    let (di, pl) = (tool.create_early(di, Data::Binary)?, tool.create_early(pl, Data::Binary)?);
    let written = match di.at_hand().and_then(Output::patchable_position) {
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
    let header =
        split(tool, input, &mut Named(&pl_name, &mut pl), &mut Named(&di_name, &mut di), options)?;
    di.file().expect("it has a position").write_all_at(&header, start).context(di_name)?;
    let written = pl.written() + di.written();
    Output::commit([pl, di]).map(|()| written)
}

/// Holds DI back until its header is known. Returns the size of the pair.
fn write_spooled(
    tool: &Tool,
    input: &mut Input,
    [pl, di]: [Awaited; 2],
    options: &Options,
) -> Result<u64> {
    let (mut pl, mut spool) = (Backlog::new(pl), SpooledTempFile::new(SPOOL_MEMORY));
    let header = split(tool, input, &mut pl, &mut Named(SPOOL_NAME, &mut spool), options)?;
    spool.rewind().and_then(|()| spool.write_all(&header)).context(SPOOL_NAME)?;
    let [pl, di] = if pl.is_unattended() {
        // Its reader may be on the way, or may want all of DI first.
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

/// Waits for the reader of `output`, and writes it all that `spool` holds.
fn send(output: Awaited, spool: &mut SpooledTempFile) -> Result<Output> {
    let mut output = output.wait()?;
    let name = output.name().to_owned();
    spool.rewind().context(SPOOL_NAME)?;
    io::copy(&mut Named(SPOOL_NAME, spool), &mut Named(&name, &mut output))?;
    Ok(output)
}

/// An output whose bytes are kept until its reader comes.
struct Backlog {
    waiting: Option<(Awaited, SpooledTempFile)>,
    open: Option<(String, Output)>,
}

impl Backlog {
    fn new(output: Awaited) -> Self {
        Self { waiting: Some((output, SpooledTempFile::new(SPOOL_MEMORY))), open: None }
    }

    fn is_unattended(&self) -> bool {
        self.waiting.as_ref().is_some_and(|(output, _)| output.is_unattended())
    }

    fn catch_up(&mut self) -> Result<()> {
        if let Some((output, mut spool)) = self.waiting.take() {
            let output = send(output, &mut spool)?;
            self.open = Some((output.name().to_owned(), output));
        }
        Ok(())
    }

    /// Sends the rest and hangs up, since the reader may wait for the end before turning to DI.
    fn finish(mut self) -> Result<Output> {
        self.catch_up()?;
        let (_, mut output) = self.open.expect("it has caught up");
        output.hang_up().map(|()| output)
    }

    fn sink(&mut self) -> io::Result<Named<'_, &mut dyn Write>> {
        if !self.is_unattended() {
            self.catch_up().map_err(|error| io::Error::other(format!("{error:#}")))?;
        }
        match (&mut self.open, &mut self.waiting) {
            (Some((name, output)), _) => Ok(Named(name, output)),
            (_, Some((_, spool))) => Ok(Named(SPOOL_NAME, spool)),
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

/// Joins or tests the files `pl` and `di`.
pub(crate) fn decode(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    if !tool.common.files.is_empty() {
        return Err(usage("decoding reads --pl and --di, and takes no FILE"));
    }
    refuse_one_file(pl, di, STDIN)?;
    let (mut pl, mut di) = (tool.open_early(pl, Data::Binary)?, tool.open_early(di, Data::Binary)?);
    let mut output = tool.output(Data::Plain)?;
    let [pl_spool, di_spool] = await_both([&mut pl, &mut di])?;
    let [pl_name, di_name, output_name] = [pl.name(), di.name(), output.name()].map(str::to_owned);
    let result = tool.with_progress(&mut pl, |pl| {
        let pl = Named(SPOOL_NAME, pl_spool).chain(Named(&pl_name, pl));
        let di = Named(SPOOL_NAME, di_spool).chain(Named(&di_name, &mut di));
        npf::decode_pair(pl, di, Named(&output_name, &mut output), options)
    });
    result.map_err(|error| match (&error, di.sibling()) {
        (PairError::Io(_), _) => anyhow!(error),
        (_, Some(advice)) => anyhow!("{di_name}: {advice}"),
        (PairError::Corrupt { part: Part::Pl, .. }, _) => anyhow!("{pl_name}: {error}"),
        (PairError::Corrupt { offset: ..4, .. }, _) => {
            anyhow!("{di_name}: {error}; check that --pl and --di name the two parts of a pair")
        }
        _ => anyhow!("{di_name}: {error}"),
    })?;
    let written = output.written();
    Output::commit([output])?;
    tool.summarise(&pl_name, pl.consumed() + di.consumed(), written);
    Ok(())
}

/// Drains the part that comes first until it ends or the other begins, so that their writer is
/// never stuck. Returns what was read of each.
fn await_both(parts: [&mut Input; 2]) -> Result<[SpooledTempFile; 2]> {
    let mut spools = [(); 2].map(|()| SpooledTempFile::new(SPOOL_MEMORY));
    // Nobody is kept waiting by a part that is a file.
    if parts.iter().any(|part| part.size_hint().is_some()) {
        return Ok(spools);
    }
    let (mut first, mut buffer) = (None, vec![0; 1 << 16]);
    loop {
        let ready = Input::wait_for_any([parts[0], parts[1]])?;
        let first = *first.get_or_insert(usize::from(ready[1]));
        let (part, spool) = (&mut *parts[first], &mut spools[first]);
        let len = match ready[1 - first] {
            true => 0,
            false => part.read(&mut buffer).with_context(|| part.name().to_owned())?,
        };
        spool.write_all(&buffer[..len]).context(SPOOL_NAME)?;
        if len == 0 {
            return spool.rewind().context(SPOOL_NAME).map(|()| spools);
        }
    }
}

/// `standard` is the descriptor that `-` stands for.
fn refuse_one_file(pl: &Path, di: &Path, standard: RawFd) -> Result<()> {
    if paths::are_one_file([pl, di], standard) {
        return Err(usage("--pl and --di name the same file"));
    }
    Ok(())
}

/// A reader or writer whose errors carry its name, since a pair has three files in play.
struct Named<'a, T>(&'a str, T);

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
