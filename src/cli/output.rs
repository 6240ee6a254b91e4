//! Standard output, or a file that appears only when it is complete.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::os::fd::RawFd;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use anyhow::Context;
use rustix::event::PollFlags;
use rustix::fs::{OFlags, fcntl_getfl};

use super::access::Permissions;
use super::inherited::{self, STDOUT};
use super::paths::{Place, is_standard};
use super::pipe::Growth;
use super::replacement::Replacement;
use super::{holes, progress, system};

/// A buffered output. Dropped without [`commit`](Self::commit), it leaves an old file as it was.
pub struct Output {
    writer: Option<BufWriter<Device>>,
    name: String,
    replacement: Option<Replacement>,
    /// The caller's descriptor that it writes to.
    inherited: Option<RawFd>,
    written: u64,
    failure: Option<io::Error>,
    keep_despite_errors: bool,
    /// Whether it is a listing, whose size says nothing about the size of the inputs.
    pub(super) is_listing: bool,
}

struct Device {
    file: File,
    terminal: bool,
    growth: Growth,
    makes_holes: bool,
}

impl Output {
    /// An output that only counts, for `-t`.
    pub(super) fn discard() -> Self {
        Self {
            writer: None,
            name: String::new(),
            replacement: None,
            inherited: None,
            written: 0,
            failure: None,
            keep_despite_errors: false,
            is_listing: false,
        }
    }

    /// Opens an output. A new file gets at most `permissions`.
    pub(super) fn create(path: &Path, permissions: Permissions) -> io::Result<Self> {
        let by_name = || File::options().write(true).truncate(true).open(path);
        let replacing = |(file, replacement)| (file, Some(replacement), None);
        let (file, replacement, inherited) = match Place::of(path, STDOUT)? {
            Place::Descriptor(descriptor) => match inherited::duplicate(descriptor)? {
                file if is_standard(path) || is_writable(&file) => (file, None, Some(descriptor)),
                _ => (by_name()?, None, None),
            },
            Place::Special => (by_name()?, None, None),
            Place::File(target, old) => replacing(Replacement::of_file(target, &old)?),
            Place::Vacant(target) => replacing(Replacement::of_new_file(target, permissions)?),
        };
        Ok(Self { replacement, inherited, ..Self::on(file, path) })
    }

    /// A private file that will be named `path`. It replaces an existing file only if `replaces` is
    /// set.
    pub(super) fn create_anew(path: &Path, replaces: bool) -> io::Result<Self> {
        let (file, replacement) = Replacement::of_name(path.to_owned(), replaces)?;
        Ok(Self { replacement: Some(replacement), ..Self::on(file, path) })
    }

    fn on(file: File, path: &Path) -> Self {
        let terminal = file.is_terminal();
        let device = Device { file, terminal, growth: Growth::new(), makes_holes: false };
        let writer = Some(BufWriter::with_capacity(1 << 16, device));
        Self { writer, name: name_of(path), ..Self::discard() }
    }

    /// Sets whether long runs of zeros become holes, if the output is a file that can have them.
    pub(super) fn with_holes(mut self, makes_holes: bool) -> Self {
        if let Some(writer) = &mut self.writer {
            writer.get_mut().makes_holes = makes_holes;
        }
        self
    }

    /// What messages call this output.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether a person is reading it.
    pub fn is_terminal(&self) -> bool {
        self.writer.as_ref().is_some_and(|writer| writer.get_ref().terminal)
    }

    /// The open file, for seeking. Flush first.
    pub fn file(&self) -> Option<&File> {
        self.writer.as_ref().map(|writer| &writer.get_ref().file)
    }

    /// Where the next byte will go in [`file`](Self::file), if it can be written again later.
    pub(crate) fn patchable_position(&self) -> Option<u64> {
        let mut file = self.file()?;
        let appends = fcntl_getfl(file).ok()?.contains(OFlags::APPEND);
        file.stream_position().ok().filter(|_| !appends)
    }

    /// Flushes the output. If it is a pipe or a socket, its reader then sees the end at once.
    pub(crate) fn hang_up(&mut self) -> anyhow::Result<()> {
        self.flush().with_context(|| self.name.clone())?;
        if self.has_reader() {
            self.writer = None;
            self.inherited.take().map_or(Ok(()), inherited::release).context(self.name.clone())?;
        }
        Ok(())
    }

    /// Closes each output, and only then moves the files into place: all of them, or none.
    pub fn commit<const N: usize>(mut outputs: [Self; N]) -> anyhow::Result<()> {
        for output in &mut outputs {
            output.close().with_context(|| output.name.clone())?;
        }
        let (replacements, names): (Vec<_>, Vec<_>) =
            outputs.iter().filter_map(|it| Some((it.replacement.as_ref()?, &it.name))).unzip();
        Replacement::install_all(&replacements)
            .or_else(|(index, error)| Err(error).context(names[index].clone()))
    }

    /// A pipe stays open, so that the files are in place by the time its reader sees the end.
    fn close(&mut self) -> io::Result<()> {
        self.flush()?;
        if self.has_reader() {
            return Ok(());
        }
        self.writer.take().map_or(Ok(()), |writer| system::close(writer.into_parts().0.file))
    }

    fn has_reader(&self) -> bool {
        let kind = self.file().and_then(|file| file.metadata().ok()).map(|it| it.file_type());
        kind.is_some_and(|kind| kind.is_fifo() || kind.is_socket())
    }

    /// Keeps the output even if the input turns out to be bad, as recovery needs.
    pub(crate) fn keep_despite_errors(&mut self) {
        self.keep_despite_errors = true;
    }

    pub(super) fn is_salvage(&self) -> bool {
        self.keep_despite_errors
    }

    /// How many bytes it was given.
    pub(crate) fn written(&self) -> u64 {
        self.written
    }

    /// The first write error, even if the code that met it wrapped or dropped it.
    pub(crate) fn take_failure(&mut self) -> Option<anyhow::Error> {
        self.failure.take().map(|error| anyhow::Error::from(error).context(self.name.clone()))
    }

    fn attempt(
        &mut self,
        action: impl FnOnce(&mut BufWriter<Device>) -> io::Result<()>,
    ) -> io::Result<()> {
        self.writer.as_mut().map_or(Ok(()), action).inspect_err(|error| {
            self.failure.get_or_insert_with(|| io::Error::new(error.kind(), error.to_string()));
        })
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|writer| writer.write_all(bytes))?;
        self.written += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(BufWriter::flush)
    }
}

impl Write for Device {
    fn write(&mut self, mut bytes: &[u8]) -> io::Result<usize> {
        match self.makes_holes.then(|| holes::find(bytes)).flatten() {
            Some(zeros) if zeros.start > 0 => bytes = &bytes[..zeros.start],
            Some(zeros) if holes::append(&self.file, zeros.end)? => return Ok(zeros.end),
            Some(_) => self.makes_holes = false,
            None => {}
        }
        if self.terminal {
            // The output shows the progress itself, and a bar would garble it.
            progress::stop();
        }
        self.growth.note(&self.file, bytes.len());
        system::blocking(&self.file, PollFlags::OUT, || (&self.file).write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What messages call the output at `path`.
pub(super) fn name_of(path: &Path) -> String {
    if is_standard(path) { "(stdout)".into() } else { path.to_string_lossy().into() }
}

fn is_writable(file: &File) -> bool {
    fcntl_getfl(file).is_ok_and(|flags| flags.intersects(OFlags::WRONLY | OFlags::RDWR))
}
