//! Leaves holes in a file in place of long runs of zeros.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::ops::Range;

use rustix::fs::{OFlags, fcntl_getfl};

/// Data is compared a page at a time, so one that does not start with zeros costs a single load.
static ZEROS: [u8; 4096] = [0; _];
/// A shorter run takes less time to write than to skip.
const MIN_HOLE: usize = 32 << 10;

/// The first long run of zeros. Bytes that are all zeros count too, as part of a longer run.
pub(super) fn find(bytes: &[u8]) -> Option<Range<usize>> {
    let mut run = 0..0;
    for page in bytes.chunks(ZEROS.len()) {
        let end = run.end + page.len();
        if page == &ZEROS[..page.len()] {
            run.end = end;
        } else if run.len() >= MIN_HOLE {
            break;
        } else {
            run = end..end;
        }
    }
    (run.len() >= MIN_HOLE.min(bytes.len().max(1))).then_some(run)
}

/// Extends `file` by a hole of `len` bytes. On returning `false`, it has changed nothing.
///
/// Only the end of a regular file will do, since old data elsewhere would show through. A file that
/// is open for appending may have other writers, whose data a new length could cut off.
pub(super) fn append(mut file: &File, len: usize) -> io::Result<bool> {
    let found = file.metadata()?;
    let end = found.len() + len as u64;
    let is_extended = found.is_file()
        && !fcntl_getfl(file)?.contains(OFlags::APPEND)
        && file.stream_position().is_ok_and(|position| position == found.len())
        && file.set_len(end).is_ok();
    if is_extended {
        file.seek(SeekFrom::Start(end))?;
    }
    Ok(is_extended)
}
