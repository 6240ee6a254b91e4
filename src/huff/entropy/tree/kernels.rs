//! What the walk of a tree needs from each instruction set.

/// Kernels take this many symbols at once.
pub(super) const GROUP: usize = 64;

pub(super) type Group = [u8; GROUP];
/// A bit for each symbol of a group, from the lowest bit of the first byte.
pub(super) type Bits = [u8; GROUP / 8];

/// The bytes of `groups`, cut into narrower vectors.
pub(super) fn vectors<const N: usize>(groups: &[Group]) -> &[[u8; N]] {
    groups.as_flattened().as_chunks().0
}

pub(super) fn vectors_mut<const N: usize>(groups: &mut [Group]) -> &mut [[u8; N]] {
    groups.as_flattened_mut().as_chunks_mut().0
}

/// Each may write up to a group past what it fills, and panics if a slice is too short.
pub(super) trait Kernels: Copy {
    /// Looks up each of `symbols`.
    fn translate(self, table: &[u8; 256], symbols: &[Group], ranks: &mut [Group]);

    /// Takes a group of `list` for each of `bitmap`. Ranks below `split` stay, moved up, and the
    /// others go to `right` and set their bits. Returns how many those are.
    fn partition(self, list: &mut [u8], split: u8, bitmap: &mut [Bits], right: &mut [u8]) -> usize;

    /// The inverse of `partition`. The left list starts `lists`, and the right one is at `right`.
    /// Each must have room for all of `target`.
    fn merge(self, bitmap: &[Bits], lists: &[u8], right: usize, target: &mut [Group]);

    /// Writes each rank less `first` as a field of 1 to 7 `bits`, from the lowest bit up.
    fn pack(self, ranks: &[Group], first: u8, bits: usize, fields: &mut [u8]);

    /// Reads such fields, and looks up each in `leaves`. Both have two groups to spare.
    fn unpack(self, fields: &[u8], bits: usize, leaves: &[u8], target: &mut [Group]);

    #[inline(always)]
    fn count_ones(self, bytes: &[u8]) -> usize {
        count_ones(bytes)
    }
}

#[inline(always)]
pub(super) fn count_ones(bytes: &[u8]) -> usize {
    let (words, tail) = bytes.as_chunks();
    let whole: u64 =
        words.iter().map(|&word| u64::from(u64::from_le_bytes(word).count_ones())).sum();
    whole as usize + tail.iter().map(|byte| byte.count_ones() as usize).sum::<usize>()
}
