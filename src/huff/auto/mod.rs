//! The coder for any numbers. It finds records and fields, and applies reversible steps to them.
//!
//! `docs/huff-auto.md` specifies the payload. A block is a sequence of segments. A segment of
//! records is transposed into a table, whose columns are transformed and then coded as planes by
//! `entropy`. Each of those `steps` is in one file with its inverse. `search` returns a `plan`, and
//! what it chooses is not part of the format.

mod base;
mod contexts;
mod decode;
mod dictionary;
mod encode;
mod format;
mod grid;
mod level;
mod number;
mod plan;
#[cfg(any(test, fuzzing))]
pub(crate) mod reference;
mod residuals;
mod search;
mod steps;
mod table;
mod table_reader;
mod table_writer;
#[cfg(test)]
mod tests;
mod text;
mod transpose;
mod vector;
mod words;
mod zstd;

pub(super) use self::base::Identity;
pub use self::base::{Base, ReadAt};
use self::base::{BaseDecoder, BaseEncoder};
use self::decode::SegmentDecoder;
use self::encode::SegmentEncoder;
use self::format::{MAX_RECORD, REFERENCES, SHORT_BLOCK};
pub use self::level::Level;
#[cfg(fuzzing)]
pub(crate) use self::text::bare as bare_text;
use super::payload::Fields;
use super::planes::{MIN_SEGMENT, ShortBlocks};
use crate::bits::BitWriter;
use crate::frame::{BlockDecoder, BlockEncoder, BlockError, Tally};

/// The bytes in each record, for [`Options::record_size`](crate::huff::Options::record_size).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RecordSize(usize);

impl RecordSize {
    /// Returns `None` unless `bytes` is from 1 to 1,024.
    pub const fn new(bytes: usize) -> Option<Self> {
        if matches!(bytes, 1..=MAX_RECORD) { Some(Self(bytes)) } else { None }
    }

    /// The size in bytes.
    pub const fn get(self) -> usize {
        self.0
    }
}

#[derive(Default)]
pub(crate) struct Encoder {
    record_size: Option<usize>,
    base: Option<(Base, BaseEncoder)>,
    position: u64,
    segments: SegmentEncoder,
    short: ShortBlocks,
    payload: BitWriter,
}

impl Encoder {
    pub(crate) fn new(record_size: Option<RecordSize>, base: Option<Base>) -> Self {
        let mut segments = SegmentEncoder::default();
        segments.has_base = base.is_some();
        let base = base.map(|base| (base, BaseEncoder::default()));
        Self { record_size: record_size.map(RecordSize::get), base, segments, ..Self::default() }
    }

    pub(crate) fn with_level(mut self, level: Level) -> Self {
        self.segments.level = level;
        self
    }
}

impl BlockEncoder for Encoder {
    fn reset(&mut self) {
        self.short = ShortBlocks::default();
    }

    fn seek(&mut self, position: u64) {
        self.position = position;
    }

    fn encode(&mut self, data: &[u8]) -> &[u8] {
        let Self { record_size, segments, payload, .. } = self;
        match &mut self.base {
            Some((base, encoder)) => {
                encoder.write(base, (data, self.position), *record_size, segments, payload)
            }
            None => segments.write(data, *record_size, payload),
        }
        if data.len() < MIN_SEGMENT {
            let adaptive = self.short.coder().encode(data);
            if adaptive.len() < payload.byte_len() {
                payload.truncate(0);
                payload.extend(&[SHORT_BLOCK]);
                payload.extend(adaptive);
            }
        }
        payload.drain()
    }
}

#[derive(Default)]
pub(crate) struct Decoder {
    base: Option<Base>,
    /// The base's one file, where the header names it, as in codec 5. Otherwise each block does.
    named: Option<Identity>,
    references: BaseDecoder,
    segments: SegmentDecoder,
    short: ShortBlocks,
}

impl Decoder {
    pub(crate) fn new(base: Option<Base>) -> Self {
        Self { base, ..Self::default() }
    }

    pub(super) fn with_named_file(self, file: Identity) -> Self {
        Self { named: Some(file), ..self }
    }

    /// Decodes any payload except that of a short block.
    fn read(
        &mut self,
        payload: &[u8],
        data: &mut [u8],
        tally: Option<&mut Tally>,
    ) -> Result<(), BlockError> {
        let mut fields = Fields(payload);
        if let [REFERENCES, rest @ ..] = payload {
            fields = Fields(rest);
            let files = match self.named {
                Some(file) => vec![file],
                None => Identity::read_all(&mut fields)?,
            };
            let base = (self.base.as_ref(), &files[..]);
            self.references.read(&mut fields, base, &mut self.segments, data, tally)?;
        } else {
            self.references.make_room(data.len());
            self.segments.read(&mut fields, data, tally)?;
        }
        Ok(fields.finish()?)
    }

    /// Adds to `tally` how a block of `len` bytes was coded, which requires decoding it. A stored
    /// block has no `payload`.
    pub(super) fn survey(
        &mut self,
        payload: Option<&[u8]>,
        len: usize,
        tally: &mut Tally,
    ) -> Result<(), BlockError> {
        let name = match payload {
            None => "stored",
            Some([SHORT_BLOCK, ..]) if len < MIN_SEGMENT => "short-blocks",
            Some([REFERENCES, ..]) if self.base.is_none() => "needs-base",
            Some(payload) => return self.read(payload, &mut vec![0; len], Some(tally)),
        };
        *tally.entry(name.into()).or_default() += len as u64;
        Ok(())
    }
}

impl BlockDecoder for Decoder {
    fn reset(&mut self) {
        self.short = ShortBlocks::default();
    }

    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), BlockError> {
        match payload {
            [SHORT_BLOCK, rest @ ..] if data.len() < MIN_SEGMENT => {
                self.short.coder().decode(rest, data)
            }
            _ => self.read(payload, data, None).map(|()| self.learn(data)),
        }
    }

    fn learn(&mut self, data: &[u8]) {
        if data.len() < MIN_SEGMENT {
            self.short.coder().learn(data);
        }
    }
}

/// The files of the base that a block lists.
pub(super) fn files_needed(payload: &[u8]) -> Vec<Identity> {
    let rest = payload.strip_prefix(&[REFERENCES]);
    rest.and_then(|rest| Identity::read_all(&mut Fields(rest)).ok()).unwrap_or_default()
}
