//! Assigns canonical codewords from their lengths.

/// The longest code that this module handles.
pub(crate) const MAX_LEN: usize = 16;

/// A codeword in the low `len` bits of `bits`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Code {
    pub(crate) bits: u16,
    pub(crate) len: u8,
}

/// The code of each symbol. The lengths must not be over-subscribed.
pub(crate) fn codes<const N: usize>(lengths: &[u8; N]) -> [Code; N] {
    let mut counts = [0u32; MAX_LEN + 1];
    for &len in lengths {
        counts[usize::from(len)] += 1;
    }
    let mut next = [0; MAX_LEN + 1];
    for len in 2..=MAX_LEN {
        next[len] = (next[len - 1] + counts[len - 1]) << 1;
    }
    lengths.map(|len| {
        let bits = next[usize::from(len)] as u16;
        next[usize::from(len)] += u32::from(len > 0);
        Code { bits, len }
    })
}
