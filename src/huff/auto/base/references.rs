//! The references at the start of a payload. Each rebuilds part of the block from part of the base.
//!
//! A reference has a checksum of the base's bytes, which is verified before they are used. So a
//! wrong base is distinguished from a damaged payload, and never gives wrong data.

use crate::bits::BitWriter;
use crate::huff::auto::format::{MAX_ROWS, read_within, write_head};
use crate::huff::payload::{Fields, PayloadError, write_varint};

/// Ends the references.
pub(super) const END: u8 = 0;
/// The data is a copy of the base.
pub(super) const COPY: u8 = 1;
/// The segments hold the data minus the base, byte by byte.
pub(super) const BYTES: u8 = 2;
/// The differences of whole words follow, as classes and raw bits.
pub(super) const CLASSES: u8 = 3;

const MAX_CLASSES_LEN: usize = 2 * MAX_ROWS;

pub(super) struct Reference {
    pub(super) kind: u8,
    /// How many bytes of the block lie between the last reference and this.
    pub(super) gap: usize,
    pub(super) len: usize,
    /// Where the bytes lie in the block's files, joined.
    pub(super) offset: u64,
    pub(super) checksum: u32,
}

impl Reference {
    pub(super) fn write(&self, payload: &mut BitWriter) {
        write_head(self.kind, &[self.gap, self.len], payload);
        write_varint(self.offset, payload);
        payload.extend(&self.checksum.to_le_bytes());
    }

    /// Reads the next reference, which must lie within the `room` that is left of the block.
    pub(super) fn read(fields: &mut Fields<'_>, room: usize) -> Result<Option<Self>, PayloadError> {
        let (kind, most) = match fields.byte()? {
            END => return Ok(None),
            CLASSES => (CLASSES, MAX_CLASSES_LEN),
            kind @ (COPY | BYTES) => (kind, room),
            other => return Err(PayloadError::Unknown("a reference", other)),
        };
        let gap = read_within(fields, 0..=room, "a reference's gap")?;
        let len = read_within(fields, 1..=most.min(room - gap), "a reference's length")?;
        let offset = fields.varint(9)?.ok_or(PayloadError::Range("a reference's offset"))?;
        Ok(Some(Self { kind, gap, len, offset, checksum: fields.number(4)? as u32 }))
    }
}
