//! System calls that the standard library lacks: polling, checked closing and file identity.

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::{AsFd, IntoRawFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, retry_on_intr};

/// The device and inode, which identify a file under any name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    device: u64,
    inode: u64,
}

impl Identity {
    pub(super) fn of(file: &Metadata) -> Self {
        Self { device: file.dev(), inode: file.ino() }
    }

    /// `None` for terminals, sockets and the like, which can be read and written at once.
    pub(super) fn unless_two_way(file: &Metadata) -> Option<Self> {
        let two_way = file.file_type().is_char_device() || file.file_type().is_socket();
        (!two_way).then(|| Self::of(file))
    }
}

/// Closes `file` and checks the result. NFS and quotas may report a failed write only here, and
/// `drop` would ignore it.
#[allow(unsafe_code)]
pub(super) fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor was the file's own, and is not used again.
    match unsafe { libc::close(file.into_raw_fd()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Waits until `file` is on the disk, unless its file system has no way to tell.
pub(super) fn sync(file: &File) -> io::Result<()> {
    // On macOS the standard library asks for a full sync, which network drives do not support.
    match file.sync_all().map_err(|error| (Errno::from_io_error(&error), error)) {
        Err((Some(Errno::INVAL | Errno::NOTSUP | Errno::NOTTY), _)) => {
            match rustix::fs::fsync(file) {
                Err(Errno::INVAL | Errno::NOTSUP) => Ok(()),
                result => Ok(result?),
            }
        }
        result => result.map_err(|(_, error)| error),
    }
}

/// Waits until one of `requests` is met, and returns `false` if `timeout` passes first.
pub(super) fn wait(requests: &mut [PollFd<'_>], timeout: Option<Duration>) -> io::Result<bool> {
    // Some systems reject a longer timeout.
    let longest = Duration::from_millis(i32::MAX as u64);
    let timeout = timeout.and_then(|time| Timespec::try_from(time.min(longest)).ok());
    Ok(retry_on_intr(|| poll(requests, timeout.as_ref()))? > 0)
}

/// Repeats `operation` while a signal interrupts it, or a parent left `file` non-blocking.
pub(super) fn blocking<T>(
    file: impl AsFd,
    readiness: PollFlags,
    mut operation: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    loop {
        match operation() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                wait(&mut [PollFd::new(&file, readiness)], None)?;
            }
            result => return result,
        }
    }
}

/// Locks `mutex` on the way to a fatal exit. It gives up after a second, since the holder may be
/// the code that was interrupted.
pub(super) fn lock_with_timeout<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    let pause = |_: &_| std::thread::sleep(Duration::from_millis(1));
    (0..1000).find_map(|_| mutex.try_lock().inspect_err(pause).ok())
}
