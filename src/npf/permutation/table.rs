//! A permutation in memory.

use std::fmt;
use std::sync::Arc;

use crate::npf::width::Width;

/// A one-to-one map of the chunk values of one [`Width`]. Clones share their table.
#[derive(Clone, PartialEq, Eq)]
pub struct Permutation {
    pub(super) width: Width,
    pub(super) forward: Arc<[u32]>,
}

impl Permutation {
    /// The permutation that changes nothing.
    pub fn identity(width: Width) -> Self {
        Self { width, forward: (0..1 << width.bits()).collect() }
    }

    /// The width whose values it maps.
    pub fn width(&self) -> Width {
        self.width
    }

    pub(crate) fn forward(&self) -> &[u32] {
        &self.forward
    }

    pub(crate) fn inverse(&self) -> Vec<u32> {
        let mut inverse = vec![0; self.forward.len()];
        for (index, &value) in (0..).zip(self.forward.iter()) {
            inverse[value as usize] = index;
        }
        inverse
    }

    /// What a framed stream records: the CRC-32 of the values as little-endian `u32`s.
    pub(crate) fn fingerprint(&self) -> u32 {
        let bytes: Vec<u8> = self.forward.iter().flat_map(|value| value.to_le_bytes()).collect();
        crc32fast::hash(&bytes)
    }
}

/// The table may have a million entries, so its fingerprint stands for it.
impl fmt::Debug for Permutation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Permutation")
            .field("width", &self.width)
            .field("fingerprint", &format_args!("{:08x}", self.fingerprint()))
            .finish()
    }
}
