//! The files of a base, and one thread's way to read them.
//!
//! A file that is a framed stream can be read both as it is and as its data. Each such reading is a
//! view. Its data is decoded a block at a time. A thread keeps the last block, and the last few pages
//! that it read, since a match often lies across two blocks.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, OnceLock};

use super::identity::Identity;
use super::shared::Base;
use super::source::{Cursor, ReadAt};
use crate::frame::{self, Unpacker};

/// The fingerprint covers this many pieces, of this size.
const PIECES: u64 = 64;
const PIECE: u64 = 4096;
const PAGE: u64 = 64 << 10;
const KEPT_PAGES: usize = 16;
/// The buffers for this many bytes of segments fit beside a decoded block.
const SHORT_SEGMENTS: usize = 256 << 10;
/// The frame's codecs up to this one belong to `huff`.
const LAST_CODEC: u8 = 15;

/// The length of a framed stream, and what decodes it.
type Stream = (u64, fn() -> Unpacker);

pub(super) struct View {
    source: Arc<dyn ReadAt>,
    /// The file's place among those that the caller gave.
    pub(super) file: usize,
    pub(super) len: u64,
    /// The framed stream, if this is the data of one.
    stream: Option<Stream>,
    /// Whether the file has the other view too.
    pub(super) is_framed: bool,
    /// Whether it starts as a stream of `huff`, but is cut short or damaged.
    pub(super) is_broken: bool,
    fingerprint: OnceLock<u32>,
}

impl View {
    /// The file as it is, and its data if it is a whole stream of `huff`.
    pub(super) fn all_of(
        source: Arc<dyn ReadAt>,
        file: usize,
        unpacker: fn() -> Unpacker,
    ) -> io::Result<impl Iterator<Item = Self>> {
        let (len, mut head) = (source.size()?, Vec::new());
        Cursor::new(&source, len).take(64).read_to_end(&mut head)?;
        let is_ours = frame::codec_id(&head).is_some_and(|codec| codec <= LAST_CODEC);
        let data_len = match is_ours.then(|| unpacker().decoded_len(Cursor::new(&source, len))) {
            Some(Err(frame::Error::Io(error))) => return Err(error),
            found => found.and_then(Result::ok),
        };
        let view = |len, stream| Self {
            source: source.clone(),
            file,
            len,
            stream,
            is_framed: data_len.is_some(),
            is_broken: is_ours && data_len.is_none(),
            fingerprint: OnceLock::new(),
        };
        let data = data_len.map(|data_len| view(data_len, Some((len, unpacker))));
        Ok([view(len, None)].into_iter().chain(data))
    }

    pub(super) fn is_decoded(&self) -> bool {
        self.stream.is_some()
    }
}

/// Whether a view could not be read because it is a stream that needs a base of its own.
pub(super) fn needs_base(error: &io::Error) -> bool {
    let cause = error.get_ref().and_then(|cause| cause.downcast_ref());
    matches!(cause, Some(frame::Error::Mismatch { .. }))
}

/// Reads the views of one base.
#[derive(Default)]
pub(super) struct Reader {
    /// It comes with the number of its file.
    decoder: Option<(usize, frame::Decoder<Cursor>)>,
    /// Each has the number of its file and its offset. The one used last comes last.
    pages: Vec<((usize, u64), Vec<u8>)>,
}

impl Reader {
    /// Whether the buffers of the last block must be freed before `base` is read for a block of
    /// `len` bytes, since a decoded block of the base needs their memory.
    pub(super) fn needs_room(base: &Base, len: usize) -> bool {
        base.has_streams() && len > SHORT_SEGMENTS
    }

    /// Frees the decoded block, if the caller is about to code `len` bytes of segments and those
    /// are many. The buffers of both would pass the limit on memory.
    pub(super) fn make_room(&mut self, len: usize) {
        if len > SHORT_SEGMENTS {
            self.pages = Vec::new();
            self.decoder.iter_mut().for_each(|(_, decoder)| decoder.free_buffers());
        }
    }

    pub(super) fn fill(
        &mut self,
        view: &View,
        mut buffer: &mut [u8],
        mut offset: u64,
    ) -> io::Result<()> {
        let Some(stream) = view.stream else { return view.source.fill_at(buffer, offset) };
        while !buffer.is_empty() {
            let page = self.page(view, stream, offset - offset % PAGE)?;
            let count = page.get((offset % PAGE) as usize..).unwrap_or_default().read(buffer)?;
            if count == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            (buffer, offset) = (&mut buffer[count..], offset + count as u64);
        }
        Ok(())
    }

    fn page(&mut self, view: &View, (len, unpacker): Stream, start: u64) -> io::Result<&[u8]> {
        let (key, pages) = ((view.file, start), &mut self.pages);
        let found = pages.iter().position(|page| page.0 == key);
        let reused = found.or((pages.len() == KEPT_PAGES).then_some(0));
        let mut bytes = reused.map_or_else(Vec::new, |at| pages.remove(at).1);
        if found.is_none() {
            self.decoder.take_if(|(file, _)| *file != view.file);
            let open = || (view.file, unpacker().decoder(Cursor::new(&view.source, len)));
            let (_, decoder) = self.decoder.get_or_insert_with(open);
            bytes.resize(view.len.saturating_sub(start).min(PAGE) as usize, 0);
            decoder.seek(SeekFrom::Start(start))?;
            decoder.read_exact(&mut bytes)?;
        }
        pages.push((key, bytes));
        Ok(&pages[pages.len() - 1].1)
    }

    /// The first call for a view reads up to 256 KiB of it.
    pub(super) fn identify(&mut self, view: &View) -> io::Result<Identity> {
        let len = view.len;
        if let Some(&fingerprint) = view.fingerprint.get() {
            return Ok(Identity { len, fingerprint });
        }
        let (mut hasher, mut piece) = (crc32fast::Hasher::new(), [0; PIECE as usize]);
        let stride = len.div_ceil(PIECES).max(PIECE);
        for start in (0..PIECES).map(|index| index * stride).take_while(|&start| start < len) {
            let piece = &mut piece[..PIECE.min(len - start) as usize];
            self.fill(view, piece, start)?;
            hasher.update(piece);
        }
        Ok(Identity { len, fingerprint: *view.fingerprint.get_or_init(|| hasher.finalize()) })
    }
}
