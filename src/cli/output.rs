//! Standard output, or a file that appears only when it is complete.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::RawFd;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::{Path, PathBuf};

use anyhow::Context;
use tempfile::TempPath;

use super::input::is_standard;
use super::progress;
use super::signals::{self, Cleanup};
use super::system::{self, Readiness};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// A buffered output. Dropped without [`commit`](Self::commit), it leaves an old file as it was.
pub struct Output {
    writer: Option<BufWriter<Device>>,
    name: String,
    replacement: Option<Replacement>,
    written: u64,
    failure: Option<io::Error>,
    keep_despite_errors: bool,
}

struct Device {
    file: File,
    terminal: bool,
}

struct Replacement {
    temporary: TempPath,
    target: PathBuf,
    _cleanup: Cleanup,
}

/// What a path leads to once its symbolic links are followed.
enum Destination {
    Descriptor(RawFd),
    /// A device or a FIFO, which is written in place.
    Special,
    File(PathBuf, Option<Metadata>),
}

impl Output {
    /// An output that only counts, for `-t`.
    pub(super) fn discard() -> Self {
        Self {
            writer: None,
            name: String::new(),
            replacement: None,
            written: 0,
            failure: None,
            keep_despite_errors: false,
        }
    }

    pub(super) fn create(path: &Path) -> io::Result<Self> {
        let (file, replacement) = match destination(path)? {
            Destination::Descriptor(descriptor) => (system::duplicate(descriptor)?, None),
            Destination::Special => (File::options().write(true).truncate(true).open(path)?, None),
            Destination::File(target, old) => {
                let (file, replacement) = Replacement::begin(target, old.as_ref())?;
                (file, Some(replacement))
            }
        };
        let device = Device { terminal: file.is_terminal(), file };
        let writer = Some(BufWriter::with_capacity(1 << 16, device));
        Ok(Self { writer, name: name_of(path), replacement, ..Self::discard() })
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

    /// Flushes each output, and only then moves each file into place.
    pub fn commit<const N: usize>(mut outputs: [Self; N]) -> anyhow::Result<()> {
        for output in &mut outputs {
            output.flush().with_context(|| output.name.clone())?;
        }
        signals::with_signals_held(|| {
            outputs.into_iter().try_for_each(|output| {
                let Some(Replacement { temporary, target, _cleanup }) = output.replacement else {
                    return Ok(());
                };
                temporary.persist(target).map_err(io::Error::from).context(output.name)
            })
        })
    }

    /// Marks the output as salvage, which is worth having even from a bad input.
    pub(super) fn keep_despite_errors(&mut self) {
        self.keep_despite_errors = true;
    }

    pub(super) fn is_salvage(&self) -> bool {
        self.keep_despite_errors
    }

    pub(crate) fn written(&self) -> u64 {
        self.written
    }

    /// The first failure to write, however the code that met it passed it on.
    pub(super) fn take_failure(&mut self) -> Option<anyhow::Error> {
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
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.terminal {
            // The output shows the progress itself, and a bar would garble it.
            progress::stop();
        }
        system::blocking(&self.file, Readiness::Write, |mut file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Replacement {
    fn begin(target: PathBuf, old: Option<&Metadata>) -> io::Result<(File, Self)> {
        // A new file gets the umask's mode; a replacement stays private until it has the old one's.
        let mode = if old.is_some() { 0o600 } else { 0o666 };
        let (temporary, _cleanup) = Cleanup::around(|| {
            let create =
                |path: &Path| File::options().write(true).create_new(true).mode(mode).open(path);
            tempfile::Builder::new().prefix(".bitmill-").make_in(directory_of(&target), create)
        })?;
        let (file, temporary) = temporary.into_parts();
        if let Some(old) = old {
            // Only root may give a file away, and some file systems have no owners or modes.
            let _ = fchown(&file, Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(&file, None, Some(old.gid())));
            let _ = file.set_permissions(old.permissions());
        }
        Ok((file, Self { temporary, target, _cleanup }))
    }
}

/// What messages call the output at `path`.
pub(super) fn name_of(path: &Path) -> String {
    if is_standard(path) { "(stdout)".into() } else { path.to_string_lossy().into() }
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn destination(path: &Path) -> io::Result<Destination> {
    if is_standard(path) {
        return Ok(Destination::Descriptor(1));
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if let Some(descriptor) = own_descriptor(&path) {
            return Ok(Destination::Descriptor(descriptor));
        }
        match fs::symlink_metadata(&path) {
            Ok(found) if found.is_symlink() => path = directory_of(&path).join(path.read_link()?),
            Ok(found) if found.is_file() => return Ok(Destination::File(path, Some(found))),
            Ok(_) => return Ok(Destination::Special),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Ok(Destination::File(path, None));
            }
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::from_raw_os_error(libc::ELOOP))
}

/// The N of `/dev/fd/N`, by any name. Sharing the descriptor keeps its position and append mode.
fn own_descriptor(path: &Path) -> Option<RawFd> {
    let descriptor = path.file_name()?.to_str()?.parse().ok()?;
    let directory = directory_of(path).canonicalize().ok()?;
    (directory == Path::new("/dev/fd").canonicalize().ok()?).then_some(descriptor)
}
