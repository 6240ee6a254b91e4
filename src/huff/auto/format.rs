//! The numbers and limits of `docs/huff-auto.md`.

use crate::bits::BitWriter;
use crate::huff::payload::{Fields, PayloadError, write_varint};

// The kinds of segment. A short block and references can only open a payload.
pub(super) const STORED: u8 = 0;
pub(super) const ZSTD: u8 = 1;
pub(super) const PLANES: u8 = 2;
pub(super) const RECORDS: u8 = 3;
pub(super) const SHORT_BLOCK: u8 = 4;
pub(super) const REFERENCES: u8 = 5;
pub(super) const GRID: u8 = 6;
pub(super) const DICTIONARY: u8 = 7;
pub(super) const TEXT: u8 = 8;

/// Cuts a table into narrower ones. The other kinds of table are planes and steps.
pub(super) const FIELDS: u8 = 5;

pub(super) const MAX_RECORD: usize = 1024;
pub(super) const MAX_ROWS: usize = 128 << 10;
pub(super) const MAX_TABLE: usize = 1 << 20;
/// How many steps may lie above a plane. It bounds a decoder's time and memory.
pub(super) const MAX_DEPTH: usize = 12;
/// How many planes of a segment remember a code of their own. Later planes share those slots.
pub(super) const CODES: usize = 64;

/// Reads a varint that must lie in `range`. The error calls it `what`.
pub(super) fn read_within(
    fields: &mut Fields<'_>,
    range: std::ops::RangeInclusive<usize>,
    what: &'static str,
) -> Result<usize, PayloadError> {
    let number = fields.varint(4)?.map(|number| number as usize);
    number.filter(|number| range.contains(number)).ok_or(PayloadError::Range(what))
}

/// Writes a byte, and then some varints.
pub(super) fn write_head(kind: u8, numbers: &[usize], payload: &mut BitWriter) {
    payload.extend(&[kind]);
    numbers.iter().for_each(|&number| write_varint(number as u64, payload));
}
