//! Reading DI at any width.
//!
//! The zeros left unused before a byte follow from the two bytes before it, unless both are zero.
//! So the table index of 32 bytes is found at once, and no lookup waits for another.

use std::arch::x86_64::*;

use super::lookup::{high_nibbles, lookup, low_nibbles, table};
use crate::cpu::vector::{cast, load};
use crate::npf::coder::Kernel;
use crate::npf::portable::Portable;
use crate::npf::width::Width;
use crate::npf::width::specialise;

/// The bytes that are looked up before any of their lengths are stored.
const GROUP: usize = 8;

/// As [`Kernel::lengths`].
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn lengths(portable: &Portable, di: &[u8], zeros: &mut u8, lengths: &mut [u8]) -> usize {
    let longest = portable.alphabet.width.bits() - 1;
    assert!(portable.spelled.len() == 256 * longest as usize);
    let unused = specialise!(portable.alphabet.width, D => table!(|run| run % (D - 1)));
    let mut done = di.len().min(2);
    let mut count = portable.lengths(&di[..done], zeros, lengths);
    while let Some(window) = di[done.saturating_sub(2)..].first_chunk::<34>() {
        let at = |start: usize| load::<__m256i>(window, start);
        let current = at(2);
        // The rows of the bytes that follow `current`, and of `current` itself.
        let (after, before) = (zero_runs(at(1), current), zero_runs(at(0), at(1)));
        let unknown = _mm256_slli_epi16::<3>(_mm256_or_si256(before, after));
        if _mm256_movemask_epi8(unknown) != 0 {
            count += portable.lengths(&window[2..], zeros, &mut lengths[count..]);
        } else {
            let rows = lookup(unused, before);
            let low = _mm256_unpacklo_epi8(current, rows);
            let high = _mm256_unpackhi_epi8(current, rows);
            // Loading the elements from memory is quicker than extracting them from registers.
            let elements: [[u16; 16]; 2] = [
                cast(_mm256_permute2x128_si256::<0x20>(low, high)),
                cast(_mm256_permute2x128_si256::<0x31>(low, high)),
            ];
            let indices = std::hint::black_box(&elements).as_flattened();
            let room = &mut lengths[count..count + 8 * 32];
            let mut spare = 0;
            // A load may have to wait until the places of all earlier stores are known.
            for (group, indices) in indices.as_chunks::<GROUP>().0.iter().enumerate() {
                // SAFETY: every row is below `longest`, and the table has that many.
                let cells = indices
                    .map(|index| unsafe { *portable.spelled.get_unchecked(usize::from(index)) });
                for (step, spelled) in (GROUP * group..).zip(cells) {
                    // SAFETY: `spare` grows by at most eight a step, and the room has eight for each.
                    unsafe {
                        let slot = room.as_mut_ptr().add(8 * step - spare);
                        slot.cast::<u64>().write_unaligned(spelled);
                    }
                    spare += spelled.leading_zeros() as usize / 8;
                }
            }
            count += room.len() - spare;
            *zeros = cast::<_, [u8; 32]>(lookup(unused, after))[31];
        }
        done += 32;
    }
    count + portable.lengths(&di[done..], zeros, &mut lengths[count..])
}

/// How many zero bits end each two bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn zero_runs(first: __m256i, second: __m256i) -> __m256i {
    let reaches_first = _mm256_cmpeq_epi8(second, _mm256_setzero_si256());
    _mm256_add_epi8(trailing_zeros(second), _mm256_and_si256(trailing_zeros(first), reaches_first))
}

#[inline]
#[target_feature(enable = "avx2")]
fn trailing_zeros(bytes: __m256i) -> __m256i {
    let low = lookup(table!(|low| (low as u8).trailing_zeros()), low_nibbles(bytes));
    let high = lookup(table!(|high| ((high << 4) as u8).trailing_zeros()), high_nibbles(bytes));
    _mm256_min_epu8(low, high)
}
