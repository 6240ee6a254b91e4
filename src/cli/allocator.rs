//! Turns a lack of memory into a message and exit status 1.
#![allow(unsafe_code)]

#[cfg(not(target_os = "linux"))]
use std::alloc::System as Source;
use std::alloc::{GlobalAlloc, Layout};

use super::fatal;
#[cfg(target_os = "linux")]
use super::huge_pages::HugePages as Source;
use crate::memory;

/// The allocator that each command installs.
pub struct Allocator;

/// Keeps large blocks out of glibc's heaps, and has all threads share one under a memory limit.
///
/// Once zstd has freed a large block, glibc would take the next from a heap, and never give it back.
/// Fixing that threshold also stops the one for trimming from rising, so it is set too.
///
/// Under a limit glibc cannot reserve a 64 MiB arena for each thread, and maps a page for each
/// small allocation instead. The allocations that start a thread bypass [`Allocator`], so they
/// would abort the process if they failed.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) fn configure_heaps() {
    use rustix::process::{Resource, getrlimit};
    // SAFETY: the call takes no pointers, and no other thread exists yet.
    let set = |parameter, value| unsafe { libc::mallopt(parameter, value) };
    set(libc::M_MMAP_THRESHOLD, 1 << 20);
    set(libc::M_TRIM_THRESHOLD, 2 << 20);
    if [Resource::As, Resource::Data].iter().any(|&limit| getrlimit(limit).current.is_some()) {
        set(libc::M_ARENA_MAX, 1);
    }
}

#[inline]
fn checked(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() && !memory::is_ready_for_refusal() {
        fatal::exit(format_args!("out of memory: the system refused {size} more bytes"));
    }
    block
}

// SAFETY: every call is passed on unchanged, and exiting does not unwind.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `Source` needs.
        checked(unsafe { Source.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        checked(unsafe { Source.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { Source.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        checked(unsafe { Source.realloc(block, layout, size) }, size.abs_diff(layout.size()))
    }
}
