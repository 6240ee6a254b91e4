//! Byte planes: each place in a word gets a Huffman code of its own.
//!
//! `docs/huff-planes.md` specifies the payload. `format` holds all that is fixed; what `detect`,
//! `encode` and `plane` choose is not part of it.

mod buffers;
mod code;
mod decode;
mod detect;
mod encode;
mod format;
mod lanes;
mod layout;
mod pairs;
#[cfg(any(test, fuzzing))]
pub(crate) mod plain;
mod plane;
mod sample;
mod shuffle;
#[cfg(test)]
mod tests;

use self::decode::SegmentDecoder;
use self::encode::SegmentEncoder;
use self::format::MIN_SEGMENT;
pub use self::layout::WordSize;
use super::adaptive::Blocks;
use super::adaptive::tuned::{Fgk, Tuned};
use crate::frame::{BlockDecoder, BlockEncoder, Tally};

/// Codes the blocks too short for a segment, such as the lines of a live pipe. It needs no table,
/// and is all that carries on from block to block. Most streams never make one.
#[derive(Default)]
struct ShortBlocks(Option<Box<Blocks<Tuned<Fgk>>>>);

impl ShortBlocks {
    fn coder(&mut self) -> &mut Blocks<Tuned<Fgk>> {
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
        Self { word_size, segments: SegmentEncoder::default(), short: ShortBlocks::default() }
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

    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), String> {
        if data.len() < MIN_SEGMENT {
            return self.short.coder().decode(payload, data);
        }
        self.segments.decode(payload, data).map_err(|fault| fault.to_string())
    }

    fn learn(&mut self, data: &[u8]) {
        if data.len() < MIN_SEGMENT {
            self.short.coder().learn(data);
        }
    }
}

/// Adds up what each layout covers in a block of `len` bytes. A stored block has no `payload`.
pub(super) fn survey(payload: Option<&[u8]>, len: usize, tally: &mut Tally) -> Result<(), String> {
    let mut add = |name: String, len: usize| *tally.entry(name).or_default() += len as u64;
    match payload {
        None => add("stored".into(), len),
        Some(_) if len < MIN_SEGMENT => add("short-blocks".into(), len),
        Some(payload) => format::for_each_segment(payload, len, |segment| {
            add(segment.layout.to_string(), segment.len);
            Ok(())
        })
        .map_err(|fault| fault.to_string())?,
    }
    Ok(())
}
