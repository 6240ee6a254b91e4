//! Decodes each segment's planes and joins them. A raw plane is joined from where it lies.

use super::buffers::Buffers;
use super::format::{self, Fault, Plane, Segment, Symbols};
use super::lanes::Table;
use super::layout::{Layout, MAX_WIDTH};
use super::{pairs, shuffle};
use crate::cpu;

#[derive(Default)]
pub(super) struct SegmentDecoder {
    buffers: Buffers,
    symbols: Vec<u8>,
    /// The last code of each plane in this block.
    tables: [Option<Box<Table>>; MAX_WIDTH],
}

impl SegmentDecoder {
    /// Fills `data` from the whole of `payload`.
    pub(super) fn decode(&mut self, payload: &[u8], mut data: &mut [u8]) -> Result<(), Fault> {
        self.tables = Default::default();
        format::for_each_segment(payload, data.len(), |segment| {
            let target = data.split_off_mut(..segment.len).expect("segments fit their block");
            self.decode_segment(segment, target)
        })
    }

    fn decode_segment(&mut self, segment: &Segment<'_>, data: &mut [u8]) -> Result<(), Fault> {
        let layout = segment.layout;
        if layout == Layout::BYTES && segment.planes[0].pairs.is_none() {
            return decode_symbols(&segment.planes[0].symbols, &mut self.tables[0], data);
        }
        let mut planes: [&[u8]; MAX_WIDTH] = Default::default();
        let buffers = self.buffers.planes(layout, segment.len);
        for (index, buffer) in buffers.into_iter().take(layout.width).enumerate() {
            let (len, table) = (layout.plane_len(index, segment.len), &mut self.tables[index]);
            planes[index] = match &segment.planes[index] {
                Plane { symbols: Symbols::Raw(bytes), pairs: None } => bytes,
                Plane { symbols, pairs: None } => {
                    decode_symbols(symbols, table, &mut buffer[..len])?;
                    buffer
                }
                Plane { symbols, pairs: Some((base, patches)) } => {
                    self.symbols.resize(len.div_ceil(2), 0);
                    decode_symbols(symbols, table, &mut self.symbols)?;
                    pairs::unpack(&self.symbols, *base, buffer);
                    patches.apply(&mut buffer[..len])?;
                    buffer
                }
            };
        }
        shuffle::join(cpu::level(), layout, &planes, data);
        Ok(())
    }
}

fn decode_symbols(
    symbols: &Symbols<'_>,
    table: &mut Option<Box<Table>>,
    target: &mut [u8],
) -> Result<(), Fault> {
    match symbols {
        Symbols::Raw(bytes) => {
            target.copy_from_slice(bytes);
            Ok(())
        }
        Symbols::Constant(value, patches) => {
            target.fill(*value);
            patches.apply(target)
        }
        Symbols::Coded(lengths, lanes, patches) => {
            if let Some(lengths) = lengths {
                *table = Some(Box::new(Table::of(lengths)));
            }
            table.as_ref().ok_or(Fault::NoCode)?.read(*lanes, target)?;
            patches.apply(target)
        }
    }
}
