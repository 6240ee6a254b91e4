//! The list of files that `-m` works on, which takes little memory however long it is.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

use anyhow::{Context, Result};
use tempfile::SpooledTempFile;

/// What messages call a [`Spool`].
pub(super) const SPOOL_NAME: &str = "the list of files in TMPDIR";
const SPOOL_MEMORY: usize = 4 << 20;

/// Bytes that are written and then read. Many of them go to a temporary file that has no name.
pub(super) struct Spool(BufWriter<SpooledTempFile>);

impl Spool {
    pub(super) fn new() -> Self {
        Self(BufWriter::new(SpooledTempFile::new(SPOOL_MEMORY)))
    }

    pub(super) fn push(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    /// Reads from `offset`. Nothing may be pushed after this.
    pub(super) fn read_from(&mut self, offset: u64) -> io::Result<impl BufRead> {
        self.0.seek(SeekFrom::Start(offset))?;
        Ok(BufReader::new(self.0.get_mut()))
    }
}

/// A file to read, and the file to make of it.
pub(super) struct Task {
    pub(super) source: PathBuf,
    pub(super) target: PathBuf,
    /// Whether the target's name was taken before any work.
    pub(super) target_existed: bool,
}

/// Tasks in order. Each is stored as its flag and its two paths, which end in NUL.
pub(super) struct Tasks {
    spool: Spool,
    len: u64,
}

impl Tasks {
    pub(super) fn new() -> Self {
        Self { spool: Spool::new(), len: 0 }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Adds a task, and returns the offset at which to [`get`](Self::get) it.
    pub(super) fn push(&mut self, task: &Task) -> Result<u64> {
        let [source, target] = [&task.source, &task.target].map(|it| it.as_os_str().as_bytes());
        let record = [&[task.target_existed.into()], source, b"\0", target, b"\0"].concat();
        self.spool.push(&record).context(SPOOL_NAME)?;
        let offset = self.len;
        self.len += record.len() as u64;
        Ok(offset)
    }

    pub(super) fn get(&mut self, offset: u64) -> Result<Task> {
        self.spool.read_from(offset).and_then(|mut it| read(&mut it)).context(SPOOL_NAME)
    }

    pub(super) fn iter(&mut self) -> Result<impl Iterator<Item = Result<Task>>> {
        let mut reader = self.spool.read_from(0).context(SPOOL_NAME)?.take(self.len);
        Ok(std::iter::from_fn(move || {
            (reader.limit() > 0).then(|| read(&mut reader).context(SPOOL_NAME))
        }))
    }
}

fn read(reader: &mut impl BufRead) -> io::Result<Task> {
    let mut flag = [0];
    reader.read_exact(&mut flag)?;
    let mut path = || -> io::Result<PathBuf> {
        let bytes = reader.split(0).next().ok_or(io::ErrorKind::UnexpectedEof)??;
        Ok(OsString::from_vec(bytes).into())
    };
    Ok(Task { source: path()?, target: path()?, target_existed: flag != [0] })
}
