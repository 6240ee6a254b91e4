//! Large allocations, and allocations whose failure is an ordinary error.
//!
//! An allocator cannot tell whether its caller handles a failure, and Rust aborts if it does not.
//! So the commands' allocator exits with a message, unless the allocation was made through
//! [`try_reserve`].

use std::alloc::{Layout, handle_alloc_error};
use std::cell::Cell;
use std::collections::TryReserveError;
use std::sync::OnceLock;

thread_local! {
    static IS_READY_FOR_REFUSAL: Cell<bool> = const { Cell::new(false) };
}

/// How the commands end the process when C code is refused memory.
pub(crate) static ON_EXHAUSTION: OnceLock<fn() -> !> = OnceLock::new();

/// Ends the process as the allocator would, after an allocation in C code has failed.
pub(crate) fn exhausted() -> ! {
    match ON_EXHAUSTION.get() {
        Some(exit) => exit(),
        None => handle_alloc_error(Layout::new::<u8>()),
    }
}

/// Like [`Vec::try_reserve`].
pub(crate) fn try_reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), TryReserveError> {
    IS_READY_FOR_REFUSAL.set(true);
    let result = items.try_reserve(more);
    IS_READY_FOR_REFUSAL.set(false);
    result
}

/// Allocates zeros that will all be written soon. It asks for huge pages, which take far fewer page
/// faults.
pub(crate) fn zeroed(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    ask_for_huge_pages(&mut bytes);
    bytes
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages(bytes: &mut [u8]) {
    use std::ffi::{c_int, c_void};
    const HUGE_PAGE: usize = 2 << 20;
    const MADV_HUGEPAGE: c_int = 14;
    unsafe extern "C" {
        fn madvise(start: *mut c_void, len: usize, advice: c_int) -> c_int;
    }
    let skipped = bytes.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    if let Some(pages) = bytes.get_mut(skipped..).filter(|pages| pages.len() >= HUGE_PAGE) {
        let len = pages.len() - pages.len() % HUGE_PAGE;
        // SAFETY: the range lies inside `bytes`, and this advice changes no contents.
        unsafe { madvise(pages.as_mut_ptr().cast(), len, MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: &mut [u8]) {}

/// Whether this thread is in [`try_reserve`].
pub(crate) fn is_ready_for_refusal() -> bool {
    IS_READY_FOR_REFUSAL.get()
}
