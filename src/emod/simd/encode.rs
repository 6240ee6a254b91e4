//! Encoding in groups of eight values, each in an element of 32 bits.

use crate::emod::moduli::thresholds;
use crate::emod::portable;
use crate::emod::schedule::Schedule;

/// How many groups of eight values share one reservation.
const RUN: usize = 64;
const LIMIT: u128 = i32::MAX as u128;

/// A shuffle that packs four elements, and the bytes that it keeps. The index has the low bit of each
/// element's length less one, and then each high bit.
pub(in crate::emod) static PACK: ([[u8; 16]; 256], [u8; 256]) = {
    let (mut shuffles, mut lens) = ([[0; 16]; 256], [0; 256]);
    let mut entry = 0;
    while entry < 256 * 16 {
        let (index, byte) = (entry / 16, entry % 16);
        let bits = index >> (byte / 4);
        if byte % 4 <= (bits & 1) + (bits >> 3 & 2) {
            shuffles[index][lens[index] as usize] = byte as u8;
            lens[index] += 1;
        }
        entry += 1;
    }
    (shuffles, lens)
};

/// Whether no division within four bytes needs a multiplication.
pub(in crate::emod) fn needs_only_shifts(schedule: &Schedule) -> bool {
    schedule.moduli().iter().take(3).all(|modulus| modulus.count_ones() <= 1)
}

/// For one to four bytes, the least value that they or an element cannot hold.
#[inline]
pub(in crate::emod) fn limits(schedule: &Schedule) -> [i32; 4] {
    let (mut limits, mut limit) = (thresholds(schedule.moduli()), 0);
    std::array::from_fn(|_| {
        limit = limits.next().map_or(limit, |next| next.min(LIMIT) as i32);
        limit
    })
}

/// A factor of exactly 32 bits, and a shift. A 31-bit number times the factor, shifted by 31 and by
/// the shift, is its quotient by `modulus`.
#[inline]
pub(in crate::emod) fn reciprocal(modulus: u16) -> (u64, u32) {
    let divisor = u64::from(modulus.max(1));
    let shift = divisor.next_power_of_two().ilog2();
    ((1_u64 << (31 + shift)).div_ceil(divisor), shift)
}

/// Returns how many groups come before the first with a value that the schedule does not hold.
///
/// `encode_run` appends groups until one has a value of `limit` or more, and returns how many.
/// `encode_wide` may append such a group, and returns whether it did.
#[inline(always)]
pub(in crate::emod) fn encode_in_runs(
    schedule: &Schedule,
    limit: i32,
    groups: &[[u64; 8]],
    bytes: &mut Vec<u8>,
    encode_run: impl Fn(&[[u64; 8]], &mut Vec<u8>) -> usize,
    encode_wide: impl Fn(&[u64; 8], &mut Vec<u8>) -> bool,
) -> usize {
    let mut done = 0;
    while done < groups.len() {
        let run = &groups[done..groups.len().min(done + RUN)];
        done += encode_run(run, bytes);
        while let Some(group) = groups.get(done)
            && let Some(max) = group.iter().copied().max().filter(|&max| max >= limit as u64)
        {
            if max > schedule.max_value() {
                return done;
            }
            if !encode_wide(group, bytes) {
                group.iter().for_each(|&value| portable::encode(schedule, value, bytes));
            }
            done += 1;
        }
    }
    done
}
