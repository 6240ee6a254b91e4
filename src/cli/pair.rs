//! The files of an `npf` pair, which may be pipes with one process at the other end of both.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::os::unix::fs::{FileExt, FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, ScopedJoinHandle};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use tempfile::SpooledTempFile;

use super::input::is_standard;
use super::{Data, Input, Output, Tool, system, usage};
use crate::frame::Source;
use crate::npf::{self, Options, PairError, Part};

/// A spool moves from memory to a temporary file at this size.
const SPOOL_MEMORY: usize = 1 << 20;
const SPOOL_NAME: &str = "temporary file (set TMPDIR to move it)";
/// How long a reader waits for its part before it looks again at the other.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// Splits the one input into the files `pl` and `di`.
pub(crate) fn encode(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    tool.require_one_input("--pl with --di")?;
    if tool.common.output.is_some() {
        return Err(usage("-o has no use when encoding to --pl and --di"));
    }
    refuse_one_file(pl, di, "/dev/stdout")?;
    let mut input = tool.open(tool.input_paths()[0], Data::Plain)?;
    let create = |path| tool.create(path, Data::Binary);
    let written = if is_fifo(pl) && is_fifo(di) {
        // Opening a FIFO waits for its reader, who may want the other one first.
        thread::scope(|scope| {
            let di = scope.spawn(|| create(di));
            write_spooled(tool, &mut input, create(pl)?, || joined(di), options)
        })?
    } else if is_fifo(di) {
        write_spooled(tool, &mut input, create(pl)?, || create(di), options)?
    } else {
        let (di, pl) = (create(di)?, create(pl)?);
        match di.file().and_then(patchable_position) {
            Some(start) => write_patched(tool, &mut input, [pl, di], start, options)?,
            None => write_spooled(tool, &mut input, pl, || Ok(di), options)?,
        }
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
    let name = di.name().to_owned();
    let header = split(tool, input, &mut pl, &mut Named(&name, &mut di), options)?;
    di.file().expect("it has a position").write_all_at(&header, start).context(name)?;
    let written = pl.written() + di.written();
    Output::commit([pl, di]).map(|()| written)
}

/// Holds DI back until its header is known. Returns the size of the pair.
fn write_spooled(
    tool: &Tool,
    input: &mut Input,
    mut pl: Output,
    open_di: impl FnOnce() -> Result<Output>,
    options: &Options,
) -> Result<u64> {
    let mut spool = SpooledTempFile::new(SPOOL_MEMORY);
    let header = split(tool, input, &mut pl, &mut Named(SPOOL_NAME, &mut spool), options)?;
    spool.seek(io::SeekFrom::Start(header.len() as u64)).context(SPOOL_NAME)?;
    let written = pl.written();
    // The reader of a pipe may wait for its end before turning to DI.
    let is_file = pl.file().and_then(|file| file.metadata().ok()).is_some_and(|it| it.is_file());
    let pl = is_file.then_some(pl);
    let mut di = open_di()?;
    let name = di.name().to_owned();
    let mut whole = header.chain(Named(SPOOL_NAME, spool));
    let copied = io::copy(&mut whole, &mut Named(&name, &mut di))?;
    match pl {
        Some(pl) => Output::commit([pl, di])?,
        None => Output::commit([di])?,
    }
    Ok(written + copied)
}

fn split(
    tool: &Tool,
    input: &mut Input,
    pl: &mut Output,
    di: &mut dyn Write,
    options: &Options,
) -> io::Result<[u8; 4]> {
    let (input_name, pl_name) = (input.name().to_owned(), pl.name().to_owned());
    tool.with_progress(input, |input| {
        let (mut input, mut pl) = (Named(&input_name, input), Named(&pl_name, pl));
        npf::encode_with_blank_header(&mut input, &mut pl, di, options)
    })
}

/// Joins or tests the files `pl` and `di`.
pub(crate) fn decode(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    if !tool.common.files.is_empty() {
        return Err(usage("decoding reads --pl and --di, and takes no FILE"));
    }
    refuse_one_file(pl, di, "/dev/stdin")?;
    tool.protect(&[pl, di]);
    let mut output = tool.output(Data::Plain)?;
    let [(pl_spool, mut pl), (di_spool, mut di)] = open_both(tool, pl, di)?;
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

/// What was read of a part while the other was awaited, and the rest.
type Arrived = (SpooledTempFile, Input);

fn open_both(tool: &Tool, pl: &Path, di: &Path) -> Result<[Arrived; 2]> {
    let open = |path| Ok((SpooledTempFile::new(SPOOL_MEMORY), tool.open(path, Data::Binary)?));
    let may_block = |path| metadata(path, "/dev/stdin").is_some_and(|found| !found.is_file());
    if !may_block(pl) {
        return Ok([open(pl)?, open(di)?]);
    }
    if !may_block(di) {
        let di = open(di)?;
        return Ok([open(pl)?, di]);
    }
    let arrived = [AtomicBool::new(false), AtomicBool::new(false)];
    let receive = |path, mine: usize| {
        let result = open(path).and_then(|part| spool(part, &arrived[mine], &arrived[1 - mine]));
        arrived[mine].store(true, Ordering::Relaxed);
        result
    };
    thread::scope(|scope| {
        let di = scope.spawn(|| receive(di, 1));
        Ok([receive(pl, 0)?, joined(di)?])
    })
}

/// Drains a pipe until both parts have begun to arrive, so that their writer is never stuck.
fn spool(
    (mut spool, mut input): Arrived,
    mine: &AtomicBool,
    other: &AtomicBool,
) -> Result<Arrived> {
    let (name, mut buffer) = (input.name().to_owned(), vec![0; 1 << 16]);
    while !(mine.load(Ordering::Relaxed) && other.load(Ordering::Relaxed)) {
        if input.ready_within(POLL_INTERVAL).with_context(|| name.clone())? {
            mine.store(true, Ordering::Relaxed);
            match input.read(&mut buffer).with_context(|| name.clone())? {
                0 => break,
                read => spool.write_all(&buffer[..read]).context(SPOOL_NAME)?,
            }
        }
    }
    spool.rewind().context(SPOOL_NAME)?;
    Ok((spool, input))
}

fn joined<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// `standard` is the path that `-` stands for.
fn metadata(path: &Path, standard: &str) -> Option<fs::Metadata> {
    fs::metadata(if is_standard(path) { Path::new(standard) } else { path }).ok()
}

fn is_fifo(path: &Path) -> bool {
    metadata(path, "/dev/stdout").is_some_and(|found| found.file_type().is_fifo())
}

fn refuse_one_file(pl: &Path, di: &Path, standard: &str) -> Result<()> {
    let same = match [pl, di].map(|path| metadata(path, standard)) {
        _ if is_standard(pl) && is_standard(di) => true,
        [Some(pl), Some(di)] => {
            (pl.dev(), pl.ino()) == (di.dev(), di.ino()) && !pl.file_type().is_char_device()
        }
        [None, None] => future_path(pl).is_some_and(|pl| Some(pl) == future_path(di)),
        _ => false,
    };
    if same { Err(usage("--pl and --di name the same file")) } else { Ok(()) }
}

/// Where a file that does not exist would be made.
fn future_path(path: &Path) -> Option<PathBuf> {
    let follow = |path: &PathBuf| Some(path.parent()?.join(path.read_link().ok()?));
    let path = std::iter::successors(std::path::absolute(path).ok(), follow).take(40).last()?;
    Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
}

/// Where the next byte will go, if it can be written again later.
fn patchable_position(mut file: &File) -> Option<u64> {
    file.stream_position().ok().filter(|_| !system::appends(file))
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
