//! Temporary files that are removed on errors, on panics and on any signal that can be caught.
//! SIGKILL or a power cut leaves them behind.
//!
//! One lock guards the list of their names. A signal handler never waits for it. If the lock is
//! taken, the handler records the signal, and the thread that releases the lock ends the process.
//! So a signal never interrupts work that is done under the lock.

use std::ffi::{CString, OsStr, OsString, c_int};
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::atomic::{AtomicI32, Ordering, fence};
use std::sync::{Mutex, PoisonError};

use super::{signals, system};

const PREFIX: &str = ".bitmill-";

static NAMES: Mutex<Vec<CString>> = Mutex::new(Vec::new());
/// The signal that is to end the process, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

/// The path of a file that is removed when this is dropped.
pub(crate) struct Temporary(CString);

impl Temporary {
    /// Makes a file in `folder`. A relative path is kept relative, since the folders above may not
    /// be searchable.
    pub(super) fn create(folder: &Path, mode: u32) -> io::Result<(File, Self)> {
        Self::create_at(&folder.join(Self::fresh_name()), mode)
    }

    /// A hidden name that no other file has or starts with.
    pub(super) fn fresh_name() -> OsString {
        format!("{PREFIX}{:016x}", RandomState::new().hash_one(())).into()
    }

    /// Whether the name of `path` starts with a [fresh one](Self::fresh_name), of any process.
    pub(crate) fn is_named_like(path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().as_bytes();
        let digits = name.strip_prefix(PREFIX.as_bytes()).and_then(|rest| rest.get(..16));
        digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
    }

    /// Makes the file `path`, which must not exist.
    pub(super) fn create_at(path: &Path, mode: u32) -> io::Result<(File, Self)> {
        let name = CString::new(path.as_os_str().as_bytes())?;
        let listed = name.clone();
        with_names(|names| {
            signals::on_fatal(|signal| {
                PENDING.store(signal, Ordering::Relaxed);
                end_if_signalled();
            });
            // Allocate first, so that running out of memory cannot leave a file that is not in the
            // list.
            names.reserve(1);
            let file = File::options().write(true).create_new(true).mode(mode).open(path)?;
            names.push(listed);
            Ok((file, Self(name)))
        })
    }

    pub(super) fn path(&self) -> &Path {
        Path::new(OsStr::from_bytes(self.0.as_bytes()))
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(self.path());
        with_names(|names| names.retain(|name| *name != self.0));
    }
}

/// Runs `action` to its end before any signal takes effect. It must make or drop no [`Temporary`].
pub(super) fn uninterrupted<T>(action: impl FnOnce() -> T) -> T {
    with_names(|_| action())
}

/// Removes every file and lets no more be made, without allocating. The process must then end.
pub(super) fn abandon_all() {
    if let Some(names) = system::lock_with_timeout(&NAMES) {
        remove(&names);
        std::mem::forget(names);
    }
}

fn with_names<T>(action: impl FnOnce(&mut Vec<CString>) -> T) -> T {
    let result = action(&mut NAMES.lock().unwrap_or_else(PoisonError::into_inner));
    end_if_signalled();
    result
}

fn end_if_signalled() {
    // Either the handler finds the lock free, or the lock's holder sees the pending signal.
    fence(Ordering::SeqCst);
    let signal: c_int = PENDING.load(Ordering::Relaxed);
    if signal != 0
        && let Ok(names) = NAMES.try_lock()
    {
        remove(&names);
        signals::die_by(signal);
    }
}

fn remove(names: &[CString]) {
    for name in names {
        let _ = rustix::fs::unlink(name.as_c_str());
    }
}
