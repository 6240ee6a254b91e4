//! Decodes a block that has references.

use std::io;
use std::ops::Range;

use super::classes::WordFormat;
use super::files::{Reader, View, needs_base};
use super::identity::Identity;
use super::references::{BYTES, CLASSES, COPY, Reference};
use super::shared::Base;
use crate::frame::{BlockError, Tally};
use crate::huff::auto::decode::SegmentDecoder;
use crate::huff::payload::{Fields, PayloadError};

/// The base is read in pieces of this size, which stay in the cache.
const PIECE: usize = 128 << 10;
/// Up to this many copies are put off and then made in the order of the base, so that a compressed
/// base is not decoded again for each.
const BATCH: usize = 1 << 15;

#[derive(Default)]
pub(in crate::huff::auto) struct BaseDecoder {
    reader: Reader,
    /// The bytes of the segments after the references.
    rest: Vec<u8>,
}

/// A file that a block names.
struct Named<'a> {
    identity: Identity,
    /// Where it ends in the block's files, joined.
    end: u64,
    /// The view of the base that last gave the right bytes.
    view: &'a View,
}

/// Reads the files that a block names.
struct Fetcher<'a> {
    base: &'a Base,
    reader: &'a mut Reader,
    files: Vec<Named<'a>>,
}

impl BaseDecoder {
    /// Prepares for a block of `len` bytes that has no references.
    pub(in crate::huff::auto) fn make_room(&mut self, len: usize) {
        self.reader.make_room(len);
    }

    /// Fills `data` from references to `files`, and from the segments after them.
    pub(in crate::huff::auto) fn read(
        &mut self,
        fields: &mut Fields<'_>,
        (base, files): (Option<&Base>, &[Identity]),
        segments: &mut SegmentDecoder,
        data: &mut [u8],
        mut tally: Option<&mut Tally>,
    ) -> Result<(), BlockError> {
        if base.is_some_and(|base| Reader::needs_room(base, data.len())) {
            (*segments, self.rest) = Default::default();
        }
        let mut fetcher = Fetcher::new(base, files, &mut self.reader)?;
        // The segments are added to these parts of the block, which hold zeros or bytes of the base.
        let (mut parts, mut copies, mut at) = (Vec::<Range<u32>>::new(), Vec::new(), 0);
        let mut leave_open = |part: Range<usize>| match parts.last_mut() {
            _ if part.is_empty() => {}
            Some(last) if last.end == part.start as u32 => last.end = part.end as u32,
            _ => parts.push(part.start as u32..part.end as u32),
        };
        segments.tables.start_block();
        while let Some(reference) = Reference::read(fields, data.len() - at)? {
            let Reference { kind, gap, len, .. } = reference;
            let start = at + gap;
            data[at..start].fill(0);
            leave_open(at..if kind == BYTES { start + len } else { start });
            at = start + len;
            if kind == CLASSES {
                fetcher.fetch(&reference, &mut data[start..at])?;
                WordFormat::read(fields, &mut data[start..at], &mut segments.tables)?;
            } else {
                copies.push((reference, start));
            }
            if copies.len() == BATCH {
                fetcher.fetch_all(&mut copies, data)?;
            }
            if let Some(tally) = tally.as_mut().filter(|_| kind != BYTES) {
                let name = if kind == COPY { "base=equal" } else { "base=differences" };
                *tally.entry(name.into()).or_default() += len as u64;
            }
        }
        fetcher.fetch_all(&mut copies, data)?;
        data[at..].fill(0);
        leave_open(at..data.len());

        let len = parts.iter().map(ExactSizeIterator::len).sum();
        self.reader.make_room(len);
        self.rest.resize(len, 0);
        segments.read(fields, &mut self.rest, tally)?;
        let mut rest = &self.rest[..];
        for part in parts {
            let addends = rest.split_off(..part.len()).expect("the lengths were added up");
            for (byte, addend) in
                data[part.start as usize..part.end as usize].iter_mut().zip(addends)
            {
                *byte = byte.wrapping_add(*addend);
            }
        }
        Ok(())
    }
}

impl Base {
    /// Fails unless the base has a file with this `identity`.
    pub(in crate::huff) fn require(
        base: Option<&Self>,
        identity: Identity,
    ) -> Result<(), BlockError> {
        Fetcher::new(base, &[identity], &mut Reader::default()).map(drop)
    }
}

impl<'a> Fetcher<'a> {
    fn new(
        base: Option<&'a Base>,
        files: &[Identity],
        reader: &'a mut Reader,
    ) -> Result<Self, BlockError> {
        let Some(base) = base else {
            let reason = format!("it needs its base, of {}", files[0]);
            return Err(BlockError::WrongBase { reason, is_total: true });
        };
        let (mut fetcher, mut end) = (Self { base, reader, files: Vec::new() }, 0);
        for &identity in files {
            let view = fetcher.find(identity, |_, _| Ok(true))?.ok_or_else(|| {
                let reason =
                    format!("the base is wrong or has changed: it has no file of {identity}");
                BlockError::WrongBase { reason, is_total: base.has_one_file() }
            })?;
            end += identity.len;
            fetcher.files.push(Named { identity, end, view });
        }
        Ok(fetcher)
    }

    /// The first view that has this `identity` and `fits`. A view that cannot be read is an error
    /// only if no other serves.
    fn find(
        &mut self,
        identity: Identity,
        mut fits: impl FnMut(&mut Reader, &View) -> io::Result<bool>,
    ) -> Result<Option<&'a View>, BlockError> {
        let mut failure = None;
        for view in self.base.views_of_len(identity.len) {
            let found = self.reader.identify(view);
            match found.and_then(|found| Ok(found == identity && fits(self.reader, view)?)) {
                Ok(true) => return Ok(Some(view)),
                Ok(false) => {}
                Err(error) => failure = Some(error),
            }
        }
        match failure {
            Some(error) if needs_base(&error) => {
                let reason = format!(
                    "the base has no file of {identity}, unless it is one that needs a base of its \
                     own; decode such files first"
                );
                Err(BlockError::WrongBase { reason, is_total: self.base.has_one_file() })
            }
            Some(error) => Err(unreadable(&error)),
            None => Ok(None),
        }
    }

    /// Fills `target` from the base, and checks it. Files can share an identity, so the checksum
    /// decides among them.
    fn fetch(&mut self, reference: &Reference, target: &mut [u8]) -> Result<(), BlockError> {
        let place = self.files.partition_point(|file| file.end <= reference.offset);
        let named =
            self.files.get(place).filter(|it| it.end - reference.offset >= target.len() as u64);
        let &Named { identity, end, view } =
            named.ok_or(PayloadError::Range("a reference's offset"))?;
        let (offset, len) = (reference.offset - (end - identity.len), target.len() as u64);
        let mut fits = |reader: &mut Reader, view: &View| {
            let mut hasher = crc32fast::Hasher::new();
            for (piece, offset) in target.chunks_mut(PIECE).zip((offset..).step_by(PIECE)) {
                reader.fill(view, piece, offset)?;
                hasher.update(piece);
            }
            Ok(hasher.finalize() == reference.checksum)
        };
        if !fits(self.reader, view).is_ok_and(|fits| fits) {
            self.files[place].view = self.find(identity, fits)?.ok_or_else(|| {
                let reason = format!(
                    "the base is not the one that the stream was made with: its file of {} bytes \
                     differs within bytes {offset}-{}",
                    identity.len,
                    offset + len - 1
                );
                BlockError::WrongBase { reason, is_total: false }
            })?;
        }
        Ok(())
    }

    /// Empties `copies`, each of which has its start in `data`.
    fn fetch_all(
        &mut self,
        copies: &mut Vec<(Reference, usize)>,
        data: &mut [u8],
    ) -> Result<(), BlockError> {
        copies.sort_unstable_by_key(|(reference, _)| reference.offset);
        copies.drain(..).try_for_each(|(it, start)| self.fetch(&it, &mut data[start..][..it.len]))
    }
}

fn unreadable(error: &io::Error) -> BlockError {
    BlockError::Io(io::Error::new(
        error.kind(),
        match error.kind() {
            io::ErrorKind::UnexpectedEof => "the base was cut short while it was being read".into(),
            _ => format!("the base cannot be read: {error}"),
        },
    ))
}
