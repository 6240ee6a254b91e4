//! Reusable bytes that start on a page boundary.
//!
//! The kernel copies out of its own pages with `rep movsb`, which on AMD's Zen is several times
//! slower when the target lies a few bytes further into its page than the source does. That is just
//! where `malloc` puts a large vector.

use std::ops::{Deref, DerefMut};

const PAGE: usize = 4096;

#[derive(Default)]
pub(crate) struct Buffer {
    bytes: Vec<u8>,
    start: usize,
    len: usize,
}

impl Buffer {
    pub(crate) fn zeroed(len: usize) -> Self {
        let bytes = vec![0; len + PAGE - 1];
        Self { start: bytes.as_ptr().addr().wrapping_neg() % PAGE, bytes, len }
    }

    /// Returns the first `len` bytes. Their values are kept only if the buffer was already that
    /// long.
    pub(crate) fn sized(&mut self, len: usize) -> &mut [u8] {
        if self.len < len {
            let room = len.max(self.len + self.len / 4);
            // The old buffer is freed first, so that both are never allocated at once.
            *self = Self::default();
            *self = Self::zeroed(room);
        }
        &mut self[..len]
    }

    /// The first `len` bytes, which keep their values.
    pub(crate) fn extended(&mut self, len: usize) -> &mut [u8] {
        if self.len < len {
            let old = std::mem::replace(self, Self::zeroed(len));
            self[..old.len].copy_from_slice(&old);
        }
        &mut self[..len]
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[self.start..self.start + self.len]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..self.start + self.len]
    }
}

#[test]
fn growing_keeps_the_alignment_and_extending_the_bytes() {
    let mut buffer = Buffer::default();
    buffer.sized(3).copy_from_slice(b"abc");
    for len in [2, 5000, 200_000, 3 << 20] {
        assert_eq!(buffer.extended(len).len(), len);
        assert!(buffer.starts_with(b"abc") && buffer.as_ptr().addr().is_multiple_of(PAGE));
    }
    assert!(buffer.sized(4 << 20).as_ptr().addr().is_multiple_of(PAGE));
}
