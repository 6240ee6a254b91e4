//! Puts large buffers on huge pages, which saves most page faults and TLB misses.
#![allow(unsafe_code)]

#[cfg(not(target_os = "linux"))]
pub use std::alloc::System as Allocator;

#[cfg(target_os = "linux")]
pub use linux::Allocator;

#[cfg(target_os = "linux")]
mod linux {
    use std::alloc::{GlobalAlloc, Layout, System};
    use std::ptr;

    const HUGE_PAGE: usize = 2 << 20;

    /// The allocator that each command installs.
    pub struct Allocator;

    /// The length of the mapping that holds `size` bytes, if they deserve their own.
    fn mapped_len(size: usize, layout: Layout) -> Option<usize> {
        (size >= HUGE_PAGE / 2 && layout.align() <= HUGE_PAGE)
            .then(|| size.next_multiple_of(HUGE_PAGE))
    }

    /// Maps `len` zero bytes from a huge page's edge. Null means that there is no room.
    fn map(len: usize) -> *mut u8 {
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the mapping is new, and every range that follows lies inside it.
        unsafe {
            let wide = libc::mmap(ptr::null_mut(), len + HUGE_PAGE, access, kind, -1, 0);
            if wide == libc::MAP_FAILED {
                return ptr::null_mut();
            }
            let skipped = wide.addr().wrapping_neg() % HUGE_PAGE;
            let start = wide.add(skipped);
            libc::munmap(wide, skipped);
            libc::munmap(start.add(len), HUGE_PAGE - skipped);
            libc::madvise(start, len, libc::MADV_HUGEPAGE);
            start.cast()
        }
    }

    // SAFETY: a block's size decides whether it is a mapping or the system's, and callers give
    // back the size that they asked for. Mappings are distinct, zeroed and aligned.
    unsafe impl GlobalAlloc for Allocator {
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
                    Some(len) => drop(libc::munmap(block.cast(), len)),
                    None => System.dealloc(block, layout),
                }
            }
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            let lens = (mapped_len(layout.size(), layout), mapped_len(size, layout));
            // SAFETY: the caller promises a live block and a size that makes a valid layout. The
            // block is given up only once its contents are in the new one.
            unsafe {
                let resized = Layout::from_size_align_unchecked(size, layout.align());
                match lens {
                    (None, None) => return System.realloc(block, layout, size),
                    (Some(old), Some(new)) if new <= old => {
                        libc::munmap(block.add(new).cast(), old - new);
                        return block;
                    }
                    _ => {}
                }
                let target = self.alloc(resized);
                // Moving the pages spares a copy, and holding both at once.
                let flags = libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED;
                if let (Some(old), Some(new), false) = (lens.0, lens.1, target.is_null()) {
                    let moved = libc::mremap(block.cast(), old, new, flags, target);
                    return if moved == libc::MAP_FAILED { ptr::null_mut() } else { target };
                }
                if !target.is_null() {
                    ptr::copy_nonoverlapping(block, target, size.min(layout.size()));
                    self.dealloc(block, layout);
                }
                target
            }
        }
    }

    #[test]
    fn contents_survive_every_kind_of_resizing() {
        let layout = |size| Layout::from_size_align(size, 8).unwrap();
        let sizes = [100, 200, 1 << 20, 2 << 20, 9 << 20, 3 << 20, 5000];
        // SAFETY: each access lies within the block's size at the time.
        unsafe {
            let mut block = Allocator.alloc_zeroed(layout(sizes[0]));
            for (mark, &[old, new]) in (1..).zip(sizes.array_windows()) {
                block.write_bytes(mark, old);
                block = Allocator.realloc(block, layout(old), new);
                assert!(std::slice::from_raw_parts(block, old.min(new)).iter().all(|&b| b == mark));
                assert!(new < 1 << 20 || block.addr().is_multiple_of(HUGE_PAGE));
            }
            Allocator.dealloc(block, layout(5000));
        }
    }
}
