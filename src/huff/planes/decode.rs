//! Decodes each segment's planes and joins them. A raw plane is read straight from the payload.

use super::buffers::Buffers;
use super::format::{self, Segment};
use super::layout::{Layout, MAX_WIDTH};
use super::shuffle;
use crate::cpu;
use crate::huff::entropy::{PlaneReader, ReadBuffers};
use crate::huff::payload::{Fields, PayloadError};

#[derive(Default)]
pub(in crate::huff) struct SegmentDecoder {
    buffers: Buffers,
    scratch: ReadBuffers,
    readers: [PlaneReader; MAX_WIDTH],
}

impl SegmentDecoder {
    /// Fills `data` from the whole of `payload`.
    pub(super) fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), PayloadError> {
        let mut fields = Fields(payload);
        self.read(&mut fields, data).and_then(|()| fields.finish())
    }

    /// Fills `data` from as many segments as that takes.
    pub(in crate::huff) fn read(
        &mut self,
        fields: &mut Fields<'_>,
        mut data: &mut [u8],
    ) -> Result<(), PayloadError> {
        self.readers = Default::default();
        format::for_each_segment(fields, data.len(), |segment| {
            let target = data.split_off_mut(..segment.len).expect("segments fit their block");
            self.decode_segment(segment, target)
        })
    }

    fn decode_segment(
        &mut self,
        segment: &Segment<'_>,
        data: &mut [u8],
    ) -> Result<(), PayloadError> {
        let layout = segment.layout;
        if layout == Layout::BYTES {
            return self.readers[0].read(&segment.planes[0], data, &mut self.scratch);
        }
        let mut planes: [&[u8]; MAX_WIDTH] = Default::default();
        let buffers = self.buffers.planes(layout, segment.len);
        for (index, buffer) in buffers.into_iter().take(layout.width).enumerate() {
            let (plane, len) = (&segment.planes[index], layout.plane_len(index, segment.len));
            planes[index] = match plane.raw() {
                Some(bytes) => bytes,
                None => {
                    self.readers[index].read(plane, &mut buffer[..len], &mut self.scratch)?;
                    buffer
                }
            };
        }
        shuffle::join(cpu::level(), layout, &planes, data);
        Ok(())
    }
}
