//! The step for repeated strings, which is the zstd library of Yann Collet and others.

use zstd_safe::{CCtx, DCtx};

use crate::bits::BitWriter;
use crate::huff::payload::{Fields, PayloadError};
use crate::memory::exhausted;

/// The window size of zstd's level 1.
pub(super) const WINDOW: usize = 512 << 10;
/// zstd would take a prefix that starts with these bytes for a trained dictionary.
const DICTIONARY_MAGIC: [u8; 4] = [0x37, 0xa4, 0x30, 0xec];

/// Returns the last `len` bytes of `before`, or as many of them as zstd accepts as a prefix.
pub(super) fn prefix(before: &[u8], len: usize) -> &[u8] {
    let prefix = &before[before.len().saturating_sub(len)..];
    &prefix[usize::from(prefix.starts_with(&DICTIONARY_MAGIC))..]
}

#[derive(Default)]
pub(super) struct Compressor(Option<CCtx<'static>>);

impl Compressor {
    /// Appends one frame, whose matches may reach into `prefix`.
    pub(super) fn write(
        &mut self,
        prefix: &[u8],
        data: &[u8],
        level: i32,
        payload: &mut BitWriter,
    ) {
        let context =
            self.0.get_or_insert_with(|| CCtx::try_create().unwrap_or_else(|| exhausted()));
        let room = payload.lend(zstd_safe::compress_bound(data.len())).0;
        let size = context.compress_using_dict(room, data, prefix, level);
        // There is room for any frame, so only an allocation can fail.
        payload.resume(size.unwrap_or_else(|_| exhausted()), 0, 0);
    }
}

#[derive(Default)]
pub(super) struct Decompressor(Option<DCtx<'static>>);

impl Decompressor {
    /// Fills `data` from one frame.
    pub(super) fn read(
        &mut self,
        prefix: &[u8],
        fields: &mut Fields<'_>,
        data: &mut [u8],
    ) -> Result<(), PayloadError> {
        let size =
            zstd_safe::find_frame_compressed_size(fields.0).map_err(|_| PayloadError::Zstd)?;
        let frame = fields.take(size)?;
        let context =
            self.0.get_or_insert_with(|| DCtx::try_create().unwrap_or_else(|| exhausted()));
        let is_whole = !prefix.starts_with(&DICTIONARY_MAGIC)
            && context.decompress_using_dict(data, frame, prefix) == Ok(data.len());
        if is_whole { Ok(()) } else { Err(PayloadError::Zstd) }
    }
}

#[test]
fn a_frame_comes_back_after_any_prefix() {
    let mut rng = fastrand::Rng::with_seed(1);
    let data = Vec::from_iter(DICTIONARY_MAGIC.into_iter().chain((0..999).map(|_| rng.u8(..))));
    let before = data.clone();
    for (len, most) in [(0, 1100), (data.len(), 50)] {
        let (prefix, mut payload, mut restored) =
            (prefix(&before, len), BitWriter::default(), vec![0; data.len()]);
        Compressor::default().write(prefix, &data, 1, &mut payload);
        assert!(payload.byte_len() < most);
        Decompressor::default().read(prefix, &mut Fields(payload.drain()), &mut restored).unwrap();
        assert_eq!(restored, data);
    }
}
