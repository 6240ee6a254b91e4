//! An input file, pipe or device, read as a stream or all at once.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::ops::Deref;
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::Path;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags};
use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
use rustix::io::Errno;

use super::access::Permissions;
use super::inherited::{self, STDIN};
use super::paths::{Place, is_standard};
use super::pipe::Growth;
use super::system::{self, Identity};
use super::{attributes, mapping, other_commands, progress};
use crate::frame::{Source, codec_id, starts_as_stream};
use crate::memory;
use crate::text::printable;

/// How many leading bytes are kept to recognise another bitmill command's format.
const HEAD_LEN: usize = 512;
/// Below this size, reading is quicker than mapping.
const MAP_THRESHOLD: u64 = 256 << 10;
const SHRANK: &str = "the file was cut short while it was being read";

/// An open input. It is not buffered.
pub struct Input {
    file: File,
    tool: &'static str,
    name: String,
    pub(super) identity: Option<Identity>,
    pub(super) permissions: Permissions,
    /// Whether it is a FIFO that was opened without blocking. If it has had no writer yet, a read
    /// would wrongly report the end.
    awaits_writer: bool,
    growth: Growth,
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

/// A whole input, which no change to its file can alter.
pub struct Contents(Vec<u8>);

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

/// Whether opening a FIFO waits for its writer. If not, the first read does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OpenMode {
    Blocking,
    NonBlocking,
}

fn open_file(path: &Path, flags: i32) -> io::Result<File> {
    let by_name = || File::options().read(true).custom_flags(flags).open(path);
    let Place::Descriptor(descriptor) = Place::of(path, STDIN)? else { return by_name() };
    let shared = inherited::duplicate(descriptor)?;
    // A regular file is reopened by name. A socket cannot be, and reopening a FIFO would block
    // again.
    let has_name = !is_standard(path) && shared.metadata()?.is_file();
    Ok(if has_name { by_name().unwrap_or(shared) } else { shared })
}

impl Input {
    pub(super) fn open(tool: &'static str, path: &Path, mode: OpenMode) -> io::Result<Self> {
        let awaits_writer = mode == OpenMode::NonBlocking
            && matches!(Place::of(path, STDIN), Ok(Place::Special))
            && fs::metadata(path).is_ok_and(|found| found.file_type().is_fifo());
        let mut file = open_file(path, if awaits_writer { libc::O_NONBLOCK } else { 0 })?;
        let metadata = file.metadata()?;
        if metadata.is_dir() {
            return Err(Errno::ISDIR.into());
        }
        let permissions = Permissions::of(&metadata, &attributes::listed_rights(&file));
        let start = if metadata.is_file() { file.stream_position().ok() } else { None };
        let extent = start.map(|start| (start, metadata.len())).filter(|(start, end)| start < end);
        let (name, head) = (name_of(path), Vec::new());
        Ok(Self {
            file,
            tool,
            name,
            identity: Identity::unless_two_way(&metadata),
            permissions,
            awaits_writer,
            growth: Growth::new(),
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

    /// The open file, for reading by position.
    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    /// The input's length, if it is a regular file that states one.
    pub fn size_hint(&self) -> Option<u64> {
        self.extent.map(|(start, end)| end - start)
    }

    pub(super) fn metadata(&self) -> io::Result<Metadata> {
        self.file.metadata()
    }

    /// Whether it is a regular file that states a length, or a disk.
    pub(super) fn can_seek(&self) -> bool {
        self.extent.is_some() || self.metadata().is_ok_and(|it| it.file_type().is_block_device())
    }

    /// Whether it starts like a framed stream, even a damaged one. Call it before reading.
    pub(super) fn is_framed(&mut self) -> io::Result<bool> {
        let head = self.peek_until(|head| starts_as_stream(head).is_ok())?;
        Ok(starts_as_stream(head).unwrap_or_else(|if_ended| if_ended))
    }

    /// Whether it starts with a sound header of this command's streams. Call it before reading.
    ///
    /// The magic number is not enough, since decoding would refuse a copy of such data.
    pub(super) fn is_own_stream(&mut self) -> io::Result<bool> {
        self.peek_until(|head| codec_id(head).is_some() || starts_as_stream(head) == Ok(false))?;
        Ok(codec_id(&self.head).is_some() && self.other_command_advice().is_none())
    }

    /// The first 512 bytes, or all if there are fewer. Call it before reading, which repeats them.
    pub fn peek(&mut self) -> io::Result<&[u8]> {
        self.peek_until(|_| false)
    }

    fn peek_until(&mut self, is_enough: fn(&[u8]) -> bool) -> io::Result<&[u8]> {
        debug_assert_eq!(self.consumed, self.peeked as u64);
        let mut piece = [0; HEAD_LEN];
        while self.head.len() < HEAD_LEN && !self.ended && !is_enough(&self.head) {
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
    /// failure, [`Tool::filter`](super::Tool::filter) names that command by itself.
    pub fn refuse_other_formats(&mut self) -> anyhow::Result<()> {
        // A frame header is enough to decide, and reading more could block on a pipe.
        self.peek_until(|head| codec_id(head).is_some())?;
        self.other_command_advice().map_or(Ok(()), |advice| Err(anyhow::anyhow!(advice)))
    }

    /// As [`read_whole`](Self::read_whole), but a large file is copied from a map.
    pub fn contents(&mut self, limit: u64) -> io::Result<Contents> {
        let fits = self.size_hint().is_some_and(|size| size <= limit);
        match fits.then(|| self.map()).flatten() {
            Some(map) => Ok(map),
            None => Ok(Contents(self.read_whole(limit)?)),
        }
    }

    /// The whole input, of which nothing was read yet. One of over `limit` bytes is refused.
    pub(crate) fn read_whole(&mut self, limit: u64) -> io::Result<Vec<u8>> {
        let too_large = || {
            let message = format!("the input is larger than the limit of {limit} bytes");
            io::Error::new(io::ErrorKind::FileTooLarge, message)
        };
        if self.size_hint().is_some_and(|size| size > limit) {
            self.peek()?;
            return Err(too_large());
        }
        let bytes = self.read_up_to(limit.saturating_add(1))?;
        if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
    }

    /// Reads to the end, or `limit` bytes. A lack of memory fails this input and not the command.
    fn read_up_to(&mut self, limit: u64) -> io::Result<Vec<u8>> {
        // One spare byte lets the read find the end without growing the buffer.
        let (mut bytes, mut room) = (Vec::new(), self.size_hint().map_or(64 << 10, |it| it + 1));
        loop {
            room = room.min(limit - bytes.len() as u64);
            memory::try_reserve(&mut bytes, room.try_into().unwrap_or(usize::MAX))?;
            if room == 0 || (self.take(room).read_to_end(&mut bytes)? as u64) < room {
                return Ok(bytes);
            }
            room = bytes.len() as u64;
        }
    }

    /// Copies a large regular file of which nothing was read, and counts it as read.
    fn map(&mut self) -> Option<Contents> {
        let (start, end) = self.extent.filter(|(start, end)| end - start >= MAP_THRESHOLD)?;
        let if_cut_short = format!("{}: {SHRANK}", printable(&self.name));
        let map = mapping::snapshot(&self.file, start..end, if_cut_short)?;
        self.file.seek(SeekFrom::Start(end)).ok()?;
        self.head = map[..map.len().min(HEAD_LEN)].to_vec();
        (self.consumed, self.peeked) = (map.len() as u64, 0);
        progress::advance(self.consumed);
        Some(Contents(map))
    }

    /// Fails if the file has lost bytes since it was opened, which a map shows only as zeros.
    pub(crate) fn check_unshrunk(&mut self) -> io::Result<()> {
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

    /// How many bytes were read.
    pub(crate) fn consumed(&self) -> u64 {
        self.consumed
    }

    /// Which other command this input is for, going by what was read of it.
    pub(crate) fn other_command_advice(&self) -> Option<String> {
        other_commands::advice(self.tool, &self.head).filter(|_| !self.failed)
    }

    /// Waits until at least one of `inputs`, none of them peeked at, can be read. Says which can.
    pub(crate) fn wait_for_any<const N: usize>(inputs: [&Self; N]) -> io::Result<[bool; N]> {
        let mut requests = inputs.map(|input| PollFd::new(&input.file, PollFlags::IN));
        system::wait(&mut requests, None)?;
        Ok(requests.map(|request| !request.revents().is_empty()))
    }

    fn read_file(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if std::mem::take(&mut self.awaits_writer) {
            Self::wait_for_any([self])?;
            // A blocking read notices that the writer has closed, which `poll` misses on some
            // systems.
            fcntl_setfl(&self.file, fcntl_getfl(&self.file)? - OFlags::NONBLOCK)?;
        }
        let read = system::blocking(&self.file, PollFlags::IN, || (&self.file).read(buffer))
            .inspect_err(|_| self.failed = true)?;
        self.growth.note(&self.file, read);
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

impl Seek for Input {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        // What was only peeked at is given back, to be read from the file again.
        let here = self.file.seek(SeekFrom::Current(-(self.peeked as i64)))?;
        self.head.truncate(self.head.len() - self.peeked);
        self.consumed -= self.peeked as u64;
        (self.peeked, self.ended) = (0, false);
        let there = self.file.seek(target)?;
        if matches!(target, SeekFrom::Start(_)) {
            progress::advance(there.saturating_sub(here));
        }
        Ok(there)
    }
}

impl Source for Input {
    fn ready_within(&mut self, timeout: Duration) -> io::Result<bool> {
        Ok(self.peeked > 0
            || self.ended
            || self.extent.is_some()
            || system::wait(&mut [PollFd::new(&self.file, PollFlags::IN)], Some(timeout))?)
    }
}
