//! Enlarges the buffer of a busy pipe, so that the processes at its ends wake less often.

use std::fs::File;
use std::io::{self, Read, Write};

use crate::buffer::Buffer;
use crate::retry::read_some;

/// A pipe is grown only after this many bytes, since a shorter stream gains nothing.
const GROW_AFTER: usize = 256 << 10;

/// Counts down the bytes after which a pipe is grown.
pub(super) struct Growth(Option<usize>);

impl Growth {
    pub(super) fn new() -> Self {
        Self(Some(GROW_AFTER))
    }

    /// Notes that `len` bytes pass through `file`, which need not be a pipe.
    pub(super) fn note(&mut self, file: &File, len: usize) {
        let Some(left) = self.0 else { return };
        self.0 = left.checked_sub(len);
        if self.0.is_none() {
            // A failure is ignored, because a small pipe still works.
            let _ = grow(file);
        }
    }
}

/// Grows a pipe, if that leaves room for the user's other pipes.
///
/// A user's pipes share a budget, usually 64 MiB, and once it is spent every new pipe is tiny. So a
/// few spare pipes are grown first and held meanwhile, to check that there is room.
#[cfg(target_os = "linux")]
fn grow(file: &File) -> rustix::io::Result<()> {
    use rustix::pipe::{PipeFlags, fcntl_getpipe_size, fcntl_setpipe_size, pipe_with};
    const SIZE: usize = 1 << 20;
    const SPARE_PIPES: usize = 8;

    if fcntl_getpipe_size(file)? >= SIZE {
        return Ok(());
    }
    let reserve = |_| {
        let (spare, _) = pipe_with(PipeFlags::CLOEXEC)?;
        fcntl_setpipe_size(&spare, SIZE).map(|_| spare)
    };
    let _held = (0..SPARE_PIPES).map(reserve).collect::<Result<Vec<_>, _>>()?;
    fcntl_setpipe_size(file, SIZE).map(drop)
}

#[cfg(not(target_os = "linux"))]
fn grow(_: &File) -> rustix::io::Result<()> {
    Ok(())
}

/// Copies, passing each piece on at once so that a live pipe keeps moving. Returns how much.
pub(crate) fn pump(mut input: impl Read, mut output: impl Write) -> io::Result<u64> {
    let (mut piece, mut total) = (Buffer::zeroed(128 << 10), 0);
    while let len @ 1.. = read_some(&mut input, &mut piece)? {
        output.write_all(&piece[..len])?;
        output.flush()?;
        total += len as u64;
    }
    Ok(total)
}
