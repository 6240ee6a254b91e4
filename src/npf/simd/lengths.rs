//! Reading DI, 32 bytes at a time.
//!
//! The zeros left unused before a byte follow from the two bytes before it, unless both are zero.
//! So the table index of 32 bytes is found at once, and no lookup waits for another.
#![allow(unsafe_code)]

use crate::npf::coder::Kernel;
use crate::npf::portable::Portable;

/// The bytes that are looked up before any of their lengths are stored.
const GROUP: usize = 8;

/// As [`Kernel::lengths`].
///
/// `locate` gets 32 bytes after the two before them. It gives each one's index in
/// [`Portable::packed_lengths`] and the zeros that the last leaves unused, or `None` if it cannot tell.
///
/// # Safety
/// Every index that `locate` gives is below `256 * (D - 1)`.
#[inline(always)]
pub(in crate::npf) unsafe fn lengths(
    portable: &Portable,
    di: &[u8],
    zeros: &mut u8,
    lengths: &mut [u8],
    locate: impl Fn(&[u8; 34]) -> Option<([u16; 32], u8)>,
) -> usize {
    assert!(portable.packed_lengths.len() == 256 * (portable.alphabet.width.bits() as usize - 1));
    let (table, mut done) = (portable.packed_lengths.as_slice(), di.len().min(2));
    let mut count = portable.lengths(&di[..done], zeros, lengths);
    while let Some(window) = di[done.saturating_sub(2)..].first_chunk() {
        done += 32;
        let Some((indices, left)) = locate(window) else {
            count += portable.lengths(&window[2..], zeros, &mut lengths[count..]);
            continue;
        };
        *zeros = left;
        // Loading the elements from memory is quicker than extracting them from registers.
        let indices = std::hint::black_box(&indices);
        let room = &mut lengths[count..count + 8 * 32];
        let mut spare = 0;
        // Load first, since a load may stall until the addresses of all earlier stores are known.
        for (group, indices) in indices.as_chunks::<GROUP>().0.iter().enumerate() {
            // SAFETY: the caller vouches for the indices, and the table's length was asserted.
            let cells = indices.map(|index| unsafe { *table.get_unchecked(usize::from(index)) });
            for (step, packed_lengths) in (GROUP * group..).zip(cells) {
                // SAFETY: `spare` grows by at most eight a step, and the room has eight for each.
                unsafe {
                    let slot = room.as_mut_ptr().add(8 * step - spare);
                    slot.cast::<u64>().write_unaligned(packed_lengths);
                }
                spare += packed_lengths.leading_zeros() as usize / 8;
            }
        }
        count += room.len() - spare;
    }
    count + portable.lengths(&di[done..], zeros, &mut lengths[count..])
}
