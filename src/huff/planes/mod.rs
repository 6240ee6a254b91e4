//! Byte planes: each place in a word gets a Huffman code of its own.
//!
//! `docs/huff-planes.md` specifies the payload. `format` holds all that is fixed; what `detect`
//! and `encode` choose is not part of it.

mod buffers;
mod decode;
mod detect;
mod encode;
mod format;
mod layout;
#[cfg(any(test, fuzzing))]
pub(crate) mod reference;
mod shuffle;
#[cfg(test)]
pub(super) mod tests;

pub(super) use self::decode::SegmentDecoder;
pub(super) use self::encode::SegmentEncoder;
pub(super) use self::format::MIN_SEGMENT;
pub use self::layout::WordSize;
use super::adaptive::Blocks;
use super::adaptive::optimised::{Fgk, Optimised};
use super::payload::{Fields, PayloadError};
use crate::frame::{BlockDecoder, BlockEncoder, BlockError, Tally};

/// Codes the blocks too short for a segment, such as the lines of a live pipe. It needs no table,
/// and is all that carries on from block to block. Most streams never make one.
#[derive(Default)]
pub(super) struct ShortBlocks(Option<Box<Blocks<Optimised<Fgk>>>>);

impl ShortBlocks {
    pub(super) fn coder(&mut self) -> &mut Blocks<Optimised<Fgk>> {
        self.0.get_or_insert_default()
    }
}

pub(crate) struct Encoder {
    word_size: Option<WordSize>,
    segments: SegmentEncoder,
    short: ShortBlocks,
}

impl Encoder {
    pub(crate) fn new(word_size: Option<WordSize>) -> Self {
        Self { word_size, segments: SegmentEncoder::with_lanes(), short: ShortBlocks::default() }
    }
}

impl BlockEncoder for Encoder {
    fn reset(&mut self) {
        self.short = ShortBlocks::default();
    }

    fn encode(&mut self, data: &[u8]) -> &[u8] {
        if data.len() < MIN_SEGMENT {
            return self.short.coder().encode(data);
        }
        self.segments.encode(data, self.word_size)
    }
}

#[derive(Default)]
pub(crate) struct Decoder {
    segments: SegmentDecoder,
    short: ShortBlocks,
}

impl BlockDecoder for Decoder {
    fn reset(&mut self) {
        self.short = ShortBlocks::default();
    }

    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), BlockError> {
        if data.len() < MIN_SEGMENT {
            return self.short.coder().decode(payload, data);
        }
        Ok(self.segments.decode(payload, data)?)
    }

    fn learn(&mut self, data: &[u8]) {
        if data.len() < MIN_SEGMENT {
            self.short.coder().learn(data);
        }
    }
}

/// Adds up what each layout covers in a block of `len` bytes. A stored block has no `payload`.
pub(super) fn survey(
    payload: Option<&[u8]>,
    len: usize,
    tally: &mut Tally,
) -> Result<(), BlockError> {
    let name = match payload.map(Fields) {
        None => "stored",
        Some(_) if len < MIN_SEGMENT => "short-blocks",
        Some(mut fields) => {
            let surveyed = survey_segments(&mut fields, len, tally).and_then(|()| fields.finish());
            return Ok(surveyed?);
        }
    };
    *tally.entry(name.into()).or_default() += len as u64;
    Ok(())
}

/// Adds up what each layout covers in the segments that hold `len` bytes.
pub(super) fn survey_segments(
    fields: &mut Fields<'_>,
    len: usize,
    tally: &mut Tally,
) -> Result<(), PayloadError> {
    format::for_each_segment(fields, len, |segment| {
        *tally.entry(segment.layout.to_string()).or_default() += segment.len as u64;
        Ok(())
    })
}
