//! Stage 6: the 33 bytes before the payload. Numbers are big-endian.

use std::ops::Range;

use super::error::Error;

/// The code's symbols are two digits for runs and eight ranks.
pub(crate) const SYMBOLS: usize = 10;
pub(crate) const LEN: usize = 33;

pub(crate) const PAYLOAD_LEN: Range<usize> = 0..8;
pub(crate) const PADDING: Range<usize> = 8..9;
pub(crate) const ROW: Range<usize> = 9..17;
pub(crate) const LENGTHS: Range<usize> = 17..17 + SYMBOLS;
pub(crate) const RESERVED: Range<usize> = LENGTHS.end..LEN;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    /// The payload's length without its padding.
    pub(crate) bits: u64,
    /// The NUL's row in the transform.
    pub(crate) row: u64,
    /// The length of each symbol's code.
    pub(crate) lengths: [u8; SYMBOLS],
}

impl Header {
    /// This header and then `payload`.
    pub(crate) fn join(&self, payload: &[u8]) -> Vec<u8> {
        let mut bytes = [0; LEN];
        bytes[PAYLOAD_LEN].copy_from_slice(&self.bits.div_ceil(8).to_be_bytes());
        bytes[PADDING.start] = (self.bits.wrapping_neg() % 8) as u8;
        bytes[ROW].copy_from_slice(&self.row.to_be_bytes());
        bytes[LENGTHS].copy_from_slice(&self.lengths);
        [&bytes, payload].concat()
    }

    /// The header at the start of `packed`, and the payload that it describes.
    pub(crate) fn split(packed: &[u8]) -> Result<(Self, &[u8]), Error> {
        let (bytes, payload) =
            packed.split_at_checked(LEN).ok_or(Error::ShortHeader { len: packed.len() })?;
        let (declared, actual) = (number(&bytes[PAYLOAD_LEN]), payload.len() as u64);
        let padding = bytes[PADDING.start];
        // Where there is no padding, one other encoder gives the length in bits, and another adds a
        // whole byte of padding.
        if declared != actual && (declared, padding) != (8 * actual, 0) {
            return Err(Error::Length { declared, actual });
        }
        if !matches!((padding, payload), (0, _) | (1..8, [_, ..]) | (8, [.., 0])) {
            return Err(Error::Padding { bits: padding });
        }
        if let Some(offset) = RESERVED.into_iter().find(|&offset| bytes[offset] != 0) {
            return Err(Error::Reserved { offset, value: bytes[offset] });
        }
        let lengths = std::array::from_fn(|symbol| bytes[LENGTHS][symbol]);
        let bits = 8 * actual - u64::from(padding);
        Ok((Self { bits, row: number(&bytes[ROW]), lengths }, payload))
    }
}

/// How many bytes a header that starts with `head` and its payload may have, the usual count first.
pub(super) fn packed_lens(head: &[u8]) -> impl Iterator<Item = u64> + use<> {
    let declared = head.get(..PADDING.end).map(|head| number(&head[PAYLOAD_LEN]));
    let in_bits = declared.filter(|bits| bits % 8 == 0 && head[PADDING.start] == 0);
    let payloads = declared.into_iter().chain(in_bits.map(|bits| bits / 8));
    payloads.filter_map(|payload| payload.checked_add(LEN as u64))
}

pub(crate) fn number(field: &[u8]) -> u64 {
    field.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
