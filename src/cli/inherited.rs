//! The file descriptors that the command inherited from its caller.
//!
//! An inherited descriptor never has the close-on-exec flag, and every descriptor that we open has
//! it, so the flag tells them apart. The placeholders for closed standard streams have it too.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd, RawFd};

use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

use super::system::Identity;

pub(crate) const STDIN: RawFd = 0;
pub(crate) const STDOUT: RawFd = 1;
const STDERR: RawFd = 2;

/// Opens a read-only placeholder for each closed standard stream.
///
/// This must run before `main`. Otherwise Rust opens /dev/null there, which would look inherited.
pub(super) fn mark_closed_streams() {
    // Each file gets the lowest free number.
    while let Ok(null) = rustix::fs::open(c"/dev/null", OFlags::CLOEXEC, Mode::empty()) {
        if null.as_raw_fd() > STDERR {
            return;
        }
        let _ = null.into_raw_fd();
    }
}

/// A second handle on `descriptor`, which shares its position and its append mode.
pub(super) fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: fcntl takes any number, and fails unless it is an open descriptor.
    if unsafe { libc::fcntl(descriptor, libc::F_GETFD) } != 0 {
        return Err(Errno::BADF.into());
    }
    // SAFETY: as above.
    match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, STDERR + 1) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the new descriptor has no other owner.
        new => Ok(unsafe { File::from_raw_fd(new) }),
    }
}

/// Closes our end of `descriptor`, and of standard output if it is the same pipe. The descriptor
/// numbers stay in use.
pub(super) fn release(descriptor: RawFd) -> io::Result<()> {
    let identity = |number| Some(Identity::of(&duplicate(number).ok()?.metadata().ok()?));
    let (pipe, null) = (identity(descriptor), File::open("/dev/null")?);
    for number in [descriptor, STDOUT] {
        if number != STDERR && pipe.is_some() && identity(number) == pipe {
            // SAFETY: `duplicate` took the number, so it is the caller's and no `File` owns it.
            unsafe { libc::dup2(null.as_raw_fd(), number) };
        }
    }
    Ok(())
}
