//! The files of a base, and one thread's way to read them.
//!
//! A file that is a framed stream can be read both as it is and as its data. Each such reading is a
//! view. Its data is decoded a block at a time, and a thread keeps the last two blocks.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, OnceLock};

use super::identity::Identity;
use super::source::{Cursor, ReadAt};
use crate::frame::{self, Unpacker};

/// The fingerprint covers this many pieces, of this size.
const PIECES: u64 = 64;
const PIECE: u64 = 4096;
/// How many decoded blocks a thread keeps. A match often lies across two.
pub(super) const KEPT_BLOCKS: usize = 2;
/// The frame's codecs up to this one belong to `huff`.
const LAST_CODEC: u8 = 15;

pub(super) struct View {
    source: Arc<dyn ReadAt>,
    /// The file's place among those that the caller gave.
    pub(super) file: usize,
    pub(super) len: u64,
    /// If this is the data of a framed stream: the stream's length, and what decodes it.
    stream: Option<(u64, fn() -> Unpacker)>,
    /// Whether the file has the other view too.
    pub(super) is_framed: bool,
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
            fingerprint: OnceLock::new(),
        };
        let data = data_len.map(|data_len| view(data_len, Some((len, unpacker))));
        Ok([view(len, None)].into_iter().chain(data))
    }

    pub(super) fn is_decoded(&self) -> bool {
        self.stream.is_some()
    }
}

/// Reads the views of one base.
#[derive(Default)]
pub(super) struct Reader {
    /// Each has the number of its file. The one used last comes first.
    decoders: Vec<(usize, frame::Decoder<Cursor>)>,
}

impl Reader {
    pub(super) fn fill(
        &mut self,
        view: &View,
        mut buffer: &mut [u8],
        mut offset: u64,
    ) -> io::Result<()> {
        let Some((stream_len, unpacker)) = view.stream else {
            return view.source.fill_at(buffer, offset);
        };
        while !buffer.is_empty() {
            let decoders = &mut self.decoders;
            let holder =
                decoders.iter().position(|(file, it)| *file == view.file && it.holds(offset));
            let reused = holder.or((decoders.len() == KEPT_BLOCKS).then_some(KEPT_BLOCKS - 1));
            let reused =
                reused.map(|at| decoders.remove(at)).filter(|(file, _)| *file == view.file);
            let open = || (view.file, unpacker().decoder(Cursor::new(&view.source, stream_len)));
            decoders.insert(0, reused.unwrap_or_else(open));

            let decoder = &mut decoders[0].1;
            decoder.seek(SeekFrom::Start(offset))?;
            let count = decoder.read(buffer)?;
            if count == 0 {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            (buffer, offset) = (&mut buffer[count..], offset + count as u64);
        }
        Ok(())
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
