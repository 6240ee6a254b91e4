//! The system calls that the standard library lacks.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, RawFd};
use std::time::Duration;

use memmap2::{Mmap, MmapOptions};

/// Maps `file` from `offset` to its end. The caller must be ready for SIGBUS.
pub(super) fn map(file: &File, offset: u64) -> io::Result<Mmap> {
    // SAFETY: the map is only read. As with any mapped file, another process can change it, which
    // gives us wrong input, or shorten it, which raises the SIGBUS that the caller handles.
    unsafe { MmapOptions::new().offset(offset).populate().map(file) }
}

/// A second handle on a descriptor that the process inherited.
pub(super) fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: fcntl rejects a descriptor that is not open.
    match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 3) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the new descriptor has no other owner.
        new => Ok(unsafe { File::from_raw_fd(new) }),
    }
}

/// Whether every write to `file` goes to its end.
pub(super) fn appends(file: &File) -> bool {
    // SAFETY: the call only reads the flags of an open descriptor.
    unsafe { libc::fcntl(file.as_raw_fd(), libc::F_GETFL) & libc::O_APPEND != 0 }
}

#[derive(Clone, Copy)]
pub(super) enum Readiness {
    Read,
    Write,
}

/// Waits until `file` is ready, and returns `false` if `timeout` passes first.
pub(super) fn wait(file: &File, to: Readiness, timeout: Option<Duration>) -> io::Result<bool> {
    let events = match to {
        Readiness::Read => libc::POLLIN,
        Readiness::Write => libc::POLLOUT,
    };
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
    let millis = timeout.map_or(-1, |time| time.as_millis().try_into().unwrap_or(i32::MAX));
    loop {
        // SAFETY: the pointer is to the one request that the count gives.
        let ready = unsafe { libc::poll(&mut request, 1, millis) };
        if ready >= 0 {
            return Ok(ready > 0);
        }
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
}

/// Repeats `operation` while a signal interrupts it, or a parent left `file` non-blocking.
pub(super) fn blocking<T>(
    file: &File,
    to: Readiness,
    mut operation: impl FnMut(&File) -> io::Result<T>,
) -> io::Result<T> {
    loop {
        match operation(file) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => drop(wait(file, to, None)?),
            result => return result,
        }
    }
}
