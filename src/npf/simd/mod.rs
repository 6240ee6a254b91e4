//! The scalar halves of the vector kernels, which are the same for every instruction set.

pub(super) mod appender;
pub(super) mod lengths;

/// The bytes of a lookup table whose entries repeat every sixteen, worked out when compiling.
macro_rules! entries {
    ($len:literal, |$index:ident| $entry:expr) => {
        const {
            let (mut entries, mut byte) = ([0_u8; $len], 0);
            while byte < $len {
                let $index = byte as u32 % 16;
                entries[byte] = $entry as u8;
                byte += 1;
            }
            entries
        }
    };
}
pub(super) use entries;

/// Looks the low D bits of each value up. A pass of plain loads is quicker than gathering.
#[cfg(target_arch = "x86_64")]
#[inline(never)]
pub(super) fn substitute<const D: u32>(values: &mut [u32], table: &[u32]) {
    let table = &table[..1 << D];
    for value in values {
        *value = table[*value as usize % (1 << D)];
    }
}
