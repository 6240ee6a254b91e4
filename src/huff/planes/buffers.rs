//! The buffers for one segment's planes.

use super::layout::{Layout, MAX_WIDTH};

#[derive(Default)]
pub(super) struct Buffers(Vec<u8>);

impl Buffers {
    /// A slice for each plane of a segment of `len` bytes, at least as long as the plane.
    pub(super) fn planes(&mut self, layout: Layout, len: usize) -> [&mut [u8]; MAX_WIDTH] {
        const LINE: usize = 64;
        // An odd number of cache lines keeps the planes from competing for one set.
        let stride = LINE * ((layout.plane_len(0, len) / LINE + 1) | 1);
        if self.0.len() < layout.width * stride + LINE {
            self.0.resize(layout.width * stride + LINE, 0);
        }
        let aligned = self.0.as_ptr().addr().wrapping_neg() % LINE;
        let mut planes = self.0[aligned..].chunks_exact_mut(stride);
        std::array::from_fn(|_| planes.next().unwrap_or_default())
    }
}
