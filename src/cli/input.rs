//! Any readable thing, as a stream or whole.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::ops::Deref;
use std::path::Path;
use std::time::Duration;

use super::system::{self, Readiness};
use super::{printable, progress, sibling, signals};
use crate::frame::Source;

/// How many leading bytes are kept for recognising a sibling's format.
const HEAD_LEN: usize = 512;
/// Below this size, reading is quicker than mapping.
const MAP_THRESHOLD: u64 = 256 << 10;
const SHRANK: &str = "the file was cut short while it was being read";

/// An open input. It is not buffered.
pub struct Input {
    file: File,
    tool: &'static str,
    name: String,
    /// A regular file's position and length when it was opened.
    extent: Option<(u64, u64)>,
    consumed: u64,
    head: Vec<u8>,
    /// How much of `head` was peeked at and is still to be read.
    peeked: usize,
    /// Whether peeking met the end, which a terminal reports only once.
    ended: bool,
    failed: bool,
}

/// A whole input, mapped or read.
pub struct Contents(Box<dyn Deref<Target = [u8]> + Send + Sync>);

impl Deref for Contents {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

/// What messages call the input at `path`.
pub(super) fn name_of(path: &Path) -> String {
    if is_standard(path) { "(stdin)".into() } else { path.to_string_lossy().into() }
}

pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Input {
    pub(super) fn open(tool: &'static str, path: &Path) -> io::Result<Self> {
        let mut file = if is_standard(path) { system::duplicate(0)? } else { File::open(path)? };
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(io::Error::from_raw_os_error(libc::EISDIR));
        }
        let start = if metadata.is_file() { file.stream_position().ok() } else { None };
        let extent = start.map(|start| (start, metadata.len())).filter(|(start, end)| start < end);
        let (name, head) = (name_of(path), Vec::new());
        Ok(Self {
            file,
            tool,
            name,
            extent,
            consumed: 0,
            head,
            peeked: 0,
            ended: false,
            failed: false,
        })
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The input's length, if it is a regular file that states one.
    pub fn size_hint(&self) -> Option<u64> {
        self.extent.map(|(start, end)| end - start)
    }

    /// The first 512 bytes, or all if there are fewer. Call it before reading, which repeats them.
    pub fn peek(&mut self) -> io::Result<&[u8]> {
        debug_assert_eq!(self.consumed, self.peeked as u64);
        let mut piece = [0; HEAD_LEN];
        while self.head.len() < HEAD_LEN && !self.ended {
            match self.read_file(&mut piece[self.head.len()..])? {
                0 => self.ended = true,
                read => self.peeked += read,
            }
        }
        Ok(&self.head)
    }

    /// Fails if the input is plainly another bitmill command's. Call it before reading.
    ///
    /// Only a command that would take such input without complaint needs this: after any
    /// failure, [`Tool::filter`](super::Tool::filter) names the sibling by itself.
    pub fn refuse_siblings(&mut self) -> anyhow::Result<()> {
        self.peek()?;
        self.sibling().map_or(Ok(()), |advice| Err(anyhow::anyhow!(advice)))
    }

    /// The whole input, in place of reading it. One of over `limit` bytes is refused.
    pub fn contents(&mut self, limit: u64) -> io::Result<Contents> {
        let too_large = || {
            let message = format!("the input is larger than the limit of {limit} bytes");
            io::Error::new(io::ErrorKind::FileTooLarge, message)
        };
        if self.size_hint().is_some_and(|size| size > limit) {
            self.peek()?;
            return Err(too_large());
        }
        if let Some(map) = self.map() {
            return Ok(map);
        }
        let mut bytes =
            Vec::with_capacity(self.size_hint().unwrap_or(0).min(MAP_THRESHOLD) as usize);
        self.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(Contents(Box::new(bytes))) }
    }

    /// Maps a large regular file of which nothing was read, and counts it as read.
    pub(super) fn map(&mut self) -> Option<Contents> {
        let (start, _) = self.extent.filter(|(start, end)| end - start >= MAP_THRESHOLD)?;
        signals::explain_bus_error(format!("{}: {}: {SHRANK}\n", self.tool, printable(&self.name)));
        let map = system::map(&self.file, start).ok()?;
        self.file.seek(SeekFrom::Start(start + map.len() as u64)).ok()?;
        self.head = map[..map.len().min(HEAD_LEN)].to_vec();
        (self.consumed, self.peeked) = (map.len() as u64, 0);
        progress::advance(self.consumed);
        Some(Contents(Box::new(map)))
    }

    /// Fails if the file has lost bytes since it was opened, which a map shows only as zeros.
    pub(super) fn check_unshrunk(&mut self) -> io::Result<()> {
        match self.extent {
            Some((_, end)) if self.file.metadata()?.len() < end => {
                self.failed = true;
                Err(io::Error::other(SHRANK))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    pub(crate) fn consumed(&self) -> u64 {
        self.consumed
    }

    /// Which other command this input is for, going by what was read of it.
    pub(crate) fn sibling(&self) -> Option<String> {
        sibling::advice(self.tool, &self.head).filter(|_| !self.failed)
    }

    fn read_file(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = system::blocking(&self.file, Readiness::Read, |mut file| file.read(buffer))
            .inspect_err(|_| self.failed = true)?;
        if read == 0 && !buffer.is_empty() {
            self.check_unshrunk()?;
        }
        self.head.extend_from_slice(&buffer[..read.min(HEAD_LEN - self.head.len())]);
        self.consumed += read as u64;
        progress::advance(read as u64);
        Ok(read)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.peeked == 0 && !self.ended {
            return self.read_file(buffer);
        }
        let count = (&self.head[self.head.len() - self.peeked..]).read(buffer)?;
        self.peeked -= count;
        Ok(count)
    }
}

impl Source for Input {
    fn ready_within(&mut self, timeout: Duration) -> io::Result<bool> {
        Ok(self.peeked > 0
            || self.ended
            || system::wait(&self.file, Readiness::Read, Some(timeout))?)
    }
}
