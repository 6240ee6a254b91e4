//! The references at the start of a payload. Each rebuilds part of the block from part of the base.
//!
//! A reference has a checksum of the base's bytes, which is verified before they are used. So a
//! wrong base is distinguished from a damaged payload, and never gives wrong data.

use std::io;

use super::Base;
use super::classes::WordFormat;
use crate::bits::BitWriter;
use crate::frame::Tally;
use crate::huff::auto::decode::SegmentDecoder;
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
/// The base is read in pieces of this size, which stay in the cache.
const PIECE: usize = 128 << 10;

/// Why a block with references could not be decoded.
#[derive(Debug, thiserror::Error)]
pub(in crate::huff::auto) enum BaseError {
    #[error(transparent)]
    Payload(#[from] PayloadError),
    #[error(
        "the base is not the one that the stream was made with: it differs within bytes {0}-{1}"
    )]
    Differs(u64, u64),
    #[error("the base was cut short while it was being read")]
    Short,
    #[error("the base cannot be read: {0}")]
    Unreadable(io::Error),
}

pub(super) struct Reference {
    pub(super) kind: u8,
    /// How many bytes of the block lie between the last reference and this.
    pub(super) gap: usize,
    pub(super) len: usize,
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
    fn read(
        fields: &mut Fields<'_>,
        room: usize,
        base: &Base,
    ) -> Result<Option<Self>, PayloadError> {
        let (kind, most) = match fields.byte()? {
            END => return Ok(None),
            CLASSES => (CLASSES, MAX_CLASSES_LEN),
            kind @ (COPY | BYTES) => (kind, room),
            _ => return Err(PayloadError::Range("a reference's kind")),
        };
        let gap = read_within(fields, 0..=room, "a reference's gap")?;
        let len = read_within(fields, 1..=most.min(room - gap), "a reference's length")?;
        let offset = fields.varint(9)?.filter(|offset| offset + len as u64 <= base.len());
        let offset = offset.ok_or(PayloadError::Range("a reference's offset"))?;
        Ok(Some(Self { kind, gap, len, offset, checksum: fields.number(4)? as u32 }))
    }

    /// Fills `target` from the base, and checks it.
    fn fetch(&self, base: &Base, target: &mut [u8]) -> Result<(), BaseError> {
        let mut hasher = crc32fast::Hasher::new();
        for (piece, offset) in target.chunks_mut(PIECE).zip((self.offset..).step_by(PIECE)) {
            base.0.source.fill_at(piece, offset).map_err(|error| match error.kind() {
                io::ErrorKind::UnexpectedEof => BaseError::Short,
                _ => BaseError::Unreadable(error),
            })?;
            hasher.update(piece);
        }
        let last = self.offset + self.len as u64 - 1;
        if hasher.finalize() == self.checksum {
            Ok(())
        } else {
            Err(BaseError::Differs(self.offset, last))
        }
    }
}

/// Fills `data` from references, and from the segments after them. `rest` is a scratch buffer.
pub(in crate::huff::auto) fn read_block(
    fields: &mut Fields<'_>,
    base: &Base,
    segments: &mut SegmentDecoder,
    (data, rest): (&mut [u8], &mut Vec<u8>),
    mut tally: Option<&mut Tally>,
) -> Result<(), BaseError> {
    // The segments are added to these parts of the block, which hold zeros or bytes of the base.
    let (mut parts, mut at) = (Vec::new(), 0);
    segments.tables.start_block();
    loop {
        let reference = Reference::read(fields, data.len() - at, base)?;
        let start = reference.as_ref().map_or(data.len(), |it| at + it.gap);
        data[at..start].fill(0);
        let end = start + reference.as_ref().map_or(0, |it| it.len);
        let in_segments = at as u32..if reference.as_ref().is_some_and(|it| it.kind == BYTES) {
            end
        } else {
            start
        } as u32;
        parts.extend(Some(in_segments).filter(|part| !part.is_empty()));
        let Some(reference) = reference else { break };
        reference.fetch(base, &mut data[start..end])?;
        if reference.kind == CLASSES {
            WordFormat::read(fields, &mut data[start..end], &mut segments.tables)?;
        }
        if let Some(tally) = tally.as_mut().filter(|_| reference.kind != BYTES) {
            let name = if reference.kind == COPY { "base=equal" } else { "base=differences" };
            *tally.entry(name.into()).or_default() += reference.len as u64;
        }
        at = end;
    }
    rest.resize(parts.iter().map(ExactSizeIterator::len).sum(), 0);
    segments.read(fields, rest, tally)?;
    let mut rest = &rest[..];
    for part in parts {
        let addends = rest.split_off(..part.len()).expect("the lengths were added up");
        for (byte, addend) in data[part.start as usize..part.end as usize].iter_mut().zip(addends) {
            *byte = byte.wrapping_add(*addend);
        }
    }
    Ok(())
}
