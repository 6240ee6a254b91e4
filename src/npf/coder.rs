//! The three steps that every kernel provides.

use std::sync::OnceLock;

use super::permutation::Permutation;
use super::width::Width;
use crate::bits::{BitReader, BitWriter};

/// The two bit streams being written.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) pl: BitWriter,
    pub(super) di: BitWriter,
}

/// A coder for one width and permutation.
pub(super) trait Kernel: Send + Sync {
    /// Codes the first `count` chunks of `data`, which is followed by zeros if need be.
    fn split(&self, data: &[u8], count: usize, parts: &mut Parts);

    /// Reads the lengths in `di` and returns their number. There must be room for eight a byte.
    ///
    /// `zeros` counts the zero bits that are not yet part of a length, before and after.
    fn lengths(&self, di: &[u8], zeros: &mut u8, lengths: &mut [u8]) -> usize;

    /// Decodes a chunk for each length from bit `start` of `pl`, and returns the bit after them.
    ///
    /// `data` has just enough bytes for them. Zeros follow `pl`. A bad code gives `None`.
    fn join(&self, lengths: &[u8], pl: &[u8], start: u64, data: &mut [u8]) -> Option<u64>;
}

/// A width with its permutation, if any, in both directions.
pub(super) struct Alphabet {
    pub(super) width: Width,
    permutation: Option<Permutation>,
    inverse: OnceLock<Vec<u32>>,
}

impl Alphabet {
    pub(super) fn new(width: Width, permutation: Option<Permutation>) -> Self {
        Self { width, permutation, inverse: OnceLock::new() }
    }

    pub(super) fn forward(&self) -> Option<&[u32]> {
        self.permutation.as_ref().map(Permutation::forward)
    }

    pub(super) fn inverse(&self) -> Option<&[u32]> {
        let permutation = self.permutation.as_ref()?;
        Some(self.inverse.get_or_init(|| permutation.inverse()))
    }
}

/// Finds the code that made [`Kernel::join`] fail: its first bit, and its value.
pub(super) fn find_bad_code(width: Width, lengths: &[u8], mut pl: BitReader) -> (u64, u32) {
    let bad = lengths.iter().map(|&length| u32::from(length)).find_map(|length| {
        let (position, code) = (pl.position(), pl.read(length));
        (length == width.bits() && code > 1).then_some((position, code as u32))
    });
    bad.expect("the kernel met a bad code")
}
