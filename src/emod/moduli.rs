//! Properties that can be computed from a list of moduli alone.

/// The most bytes that one value may take. Only a schedule that ends in 1 gets near it.
pub const MAX_LEN: usize = 1 << 16;

/// The entry for byte `position`, where the last one repeats.
#[inline]
pub(super) fn entry<T: Copy>(entries: &[T], position: usize) -> T {
    entries[position.min(entries.len() - 1)]
}

/// Yields how many values fit in one byte, in two, and so on. It ends when the count stops growing
/// or covers every `u64`.
pub(super) fn thresholds(moduli: &[u16]) -> impl Iterator<Item = u128> {
    let (mut total, mut weight) = (0, 1);
    (0..MAX_LEN).map_while(move |position| {
        if weight == 0 || total > u64::MAX.into() {
            return None;
        }
        let modulus = u128::from(entry(moduli, position));
        total += weight * (256 - modulus);
        weight = (weight * modulus).min(1 << 64);
        Some(total)
    })
}
