//! The fields of a payload, as `docs/huff-planes.md` gives them: read without decoding, and written.

use super::layout::{Layout, MAX_WIDTH};
use crate::bits::BitWriter;
use crate::huff::entropy::Plane;
use crate::huff::payload::{Fields, PayloadError};

/// A block with less data has no segments, since a table would cost more than it saves.
pub(in crate::huff) const MIN_SEGMENT: usize = 512;
pub(super) const MAX_SEGMENT: usize = 256 << 10;

pub(super) struct Segment<'a> {
    pub(super) layout: Layout,
    pub(super) len: usize,
    pub(super) planes: [Plane<'a>; MAX_WIDTH],
}

/// Reads the segments that hold `len` bytes of data, and calls `visit` on each.
pub(super) fn for_each_segment<'a>(
    fields: &mut Fields<'a>,
    mut len: usize,
    mut visit: impl FnMut(&Segment<'a>) -> Result<(), PayloadError>,
) -> Result<(), PayloadError> {
    while len > 0 {
        let segment = fields.segment(len)?;
        visit(&segment)?;
        len -= segment.len;
    }
    Ok(())
}

impl<'a> Fields<'a> {
    fn segment(&mut self, most: usize) -> Result<Segment<'a>, PayloadError> {
        let byte = self.byte()?;
        let layout = Layout::from_byte(byte).ok_or(PayloadError::Layout(byte))?;
        let len = self.number(3)? as usize;
        if !(MIN_SEGMENT..=MAX_SEGMENT.min(most)).contains(&len) {
            return Err(PayloadError::Length(len));
        }
        let mut planes = <[Plane<'a>; MAX_WIDTH]>::default();
        for (index, plane) in planes[..layout.width].iter_mut().enumerate() {
            *plane = self.plane(layout.plane_len(index, len))?;
        }
        Ok(Segment { layout, len, planes })
    }
}

pub(super) fn write_segment_header(layout: Layout, len: usize, payload: &mut BitWriter) {
    payload.extend(&[layout.to_byte()]);
    payload.extend(&len.to_le_bytes()[..3]);
}
