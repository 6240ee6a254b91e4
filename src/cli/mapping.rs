//! A snapshot of a whole file, copied out of a map.
//!
//! Parsers read their input more than once and rely on it not changing. No map of a file promises
//! that: even a private one loses its pages when the file is cut, and then shows what is written
//! there. So only the copy is ever borrowed. The SIGBUS of a cut during the copy is turned into an
//! error message.

use std::fs::File;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use memmap2::MmapOptions;

use super::{fatal, signals, system};
use crate::memory;

/// The address range of each map, and the message to print if its file is truncated.
static MAPS: Mutex<Vec<(Range<usize>, String)>> = Mutex::new(Vec::new());

/// Copies the bytes `extent` of `file`, or returns `None` if they have to be read.
#[allow(unsafe_code)]
pub(super) fn snapshot(file: &File, extent: Range<u64>, if_cut_short: String) -> Option<Vec<u8>> {
    let len = (extent.end - extent.start).try_into().ok()?;
    let mut bytes = Vec::<u8>::new();
    memory::try_reserve(&mut bytes, len).ok()?;
    let copy = bytes.spare_capacity_mut()[..len].as_mut_ptr();
    let map = MmapOptions::new().offset(extent.start).len(len).populate().map_raw_read_only(file);
    let map = map.ok()?;
    let start = map.as_ptr().addr();
    maps().push((start..start + len, if_cut_short));
    signals::on_bus_error(explain);
    // SAFETY: both regions hold `len` bytes, they are apart, and the copy fills the new one. No
    // reference points into the map, so a write to the file changes only which bytes are copied. A
    // page that is taken away ends the process through `explain`.
    unsafe {
        libc::memcpy(copy.cast(), map.as_ptr().cast(), len);
        bytes.set_len(len);
    }
    maps().retain(|(addresses, _)| addresses.start != start);
    Some(bytes)
}

fn maps() -> MutexGuard<'static, Vec<(Range<usize>, String)>> {
    MAPS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn explain(address: usize) {
    let Some(maps) = system::lock_with_timeout(&MAPS) else { return };
    // A vector's load may begin before the first byte, or end after the last, in the same page.
    let page = rustix::param::page_size();
    let holds = |addresses: &Range<usize>| {
        (addresses.start / page..addresses.end.div_ceil(page)).contains(&(address / page))
    };
    if let Some((_, message)) = maps.iter().find(|(addresses, _)| holds(addresses)) {
        fatal::exit(message);
    }
}
