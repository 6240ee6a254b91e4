//! Puts large buffers on huge pages, which saves most page faults and TLB misses.
//!
//! A block's layout alone says whether it is a mapping of its own or comes from the system's heap.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;

use rustix::mm::{self, Advice, MapFlags, MremapFlags, ProtFlags};

const HUGE_PAGE: usize = 2 << 20;
/// A mapping that has grown may have moved, and is then only sure to have this alignment.
const SMALLEST_PAGE: usize = 4 << 10;

pub(super) struct HugePages;

/// The length of the mapping for `size` bytes, or `None` if they belong on the heap.
fn mapped_len(size: usize, layout: Layout) -> Option<usize> {
    (size >= HUGE_PAGE / 2 && layout.align() <= SMALLEST_PAGE)
        .then(|| size.next_multiple_of(HUGE_PAGE))
}

/// Maps `len` zero bytes, aligned to a huge page. Returns null if memory has run out.
fn map(len: usize) -> *mut u8 {
    let access = ProtFlags::READ | ProtFlags::WRITE;
    // SAFETY: the mapping is new, and every range that follows lies inside it.
    unsafe {
        let wide = mm::mmap_anonymous(ptr::null_mut(), len + HUGE_PAGE, access, MapFlags::PRIVATE);
        let Ok(wide) = wide else { return ptr::null_mut() };
        let skipped = wide.addr().wrapping_neg() % HUGE_PAGE;
        let start = wide.add(skipped);
        let _ = mm::munmap(wide, skipped);
        let _ = mm::munmap(start.add(len), HUGE_PAGE - skipped);
        let _ = mm::madvise(start, len, Advice::LinuxHugepage);
        start.cast()
    }
}

// SAFETY: callers give back the layout that they asked for, so each block returns to where it came
// from. Mappings are distinct, zeroed, and aligned as `mapped_len` requires.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        mapped_len(layout.size(), layout).map_or_else(|| unsafe { System.alloc(layout) }, map)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let len = mapped_len(layout.size(), layout);
        // SAFETY: as in `alloc`.
        len.map_or_else(|| unsafe { System.alloc_zeroed(layout) }, map)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block goes back to where it came from.
        unsafe {
            match mapped_len(layout.size(), layout) {
                Some(len) => drop(mm::munmap(block.cast(), len)),
                None => System.dealloc(block, layout),
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises a live block and a size that makes a valid layout. The block
        // is given up only once its contents are in the new one.
        unsafe {
            match (mapped_len(layout.size(), layout), mapped_len(size, layout)) {
                (None, None) => System.realloc(block, layout, size),
                // Remapping avoids a copy, and never holds the old and the new buffer at once.
                (Some(old), Some(new)) => mm::mremap(block.cast(), old, new, MremapFlags::MAYMOVE)
                    .map_or(ptr::null_mut(), |moved| moved.cast()),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        ptr::copy_nonoverlapping(block, moved, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

#[test]
fn contents_survive_every_kind_of_resizing() {
    let layout = |size| Layout::from_size_align(size, 8).unwrap();
    let sizes = [100, 200, 1 << 20, 2 << 20, 9 << 20, 3 << 20, 5000];
    // SAFETY: each access lies within the block's size at the time.
    unsafe {
        let mut block = HugePages.alloc_zeroed(layout(sizes[0]));
        for (mark, (&old, &new)) in (1..).zip(sizes.iter().zip(&sizes[1..])) {
            block.write_bytes(mark, old);
            block = HugePages.realloc(block, layout(old), new);
            assert!(std::slice::from_raw_parts(block, old.min(new)).iter().all(|&b| b == mark));
            assert!(new != 1 << 20 || block.addr().is_multiple_of(HUGE_PAGE));
        }
        HugePages.dealloc(block, layout(5000));
    }
}
