//! A snapshot of a whole file, mapped into memory.
//!
//! Parsers read their input more than once and rely on it not changing. So the map is private, and
//! each page is copied as it is mapped. Truncating the file still removes pages from the map. The
//! resulting SIGBUS is turned into an error message.

use std::fs::File;
use std::ops::{Deref, Range};
use std::sync::{Mutex, MutexGuard, PoisonError};

use memmap2::MmapMut;

use super::{fatal, signals, system};

/// The address range of each map, and the message to print if its file is truncated.
static MAPS: Mutex<Vec<(Range<usize>, String)>> = Mutex::new(Vec::new());

pub(super) struct Mapping(MmapMut);

impl Mapping {
    /// Maps the bytes `extent` of `file`, or returns `None` if they have to be read.
    pub(super) fn new(file: &File, extent: Range<u64>, if_cut_short: String) -> Option<Self> {
        let map = map_privately(file, extent)?;
        let addresses = map.as_ptr_range();
        maps().push((addresses.start.addr()..addresses.end.addr(), if_cut_short));
        signals::on_bus_error(explain);
        Some(Self(map))
    }
}

impl Deref for Mapping {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        maps().retain(|(addresses, _)| addresses.start != self.0.as_ptr().addr());
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn map_privately(file: &File, extent: Range<u64>) -> Option<MmapMut> {
    let mut options = memmap2::MmapOptions::new();
    options.offset(extent.start).len((extent.end - extent.start).try_into().ok()?);
    // SAFETY: no byte is read until the next call has copied every page, and after it no write to
    // the file can change one. A page that is taken away ends the process through `explain`.
    let map = unsafe { options.map_copy(file) }.ok()?;
    map.advise(memmap2::Advice::PopulateWrite).ok().map(|()| map)
}

#[cfg(not(target_os = "linux"))]
fn map_privately(_: &File, _: Range<u64>) -> Option<MmapMut> {
    None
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
