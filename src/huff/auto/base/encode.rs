//! Writes a block with references to the base, if that makes it clearly smaller.

use std::collections::hash_map::{Entry, HashMap};

use super::align::{Aligner, Match};
use super::choose::choose;
use super::classes::WordFormat;
use super::files::Reader;
use super::identity::{Identity, MAX_FILES};
use super::references::{BYTES, CLASSES, COPY, END, Reference};
use super::shared::Base;
use crate::bits::BitWriter;
use crate::huff::auto::encode::SegmentEncoder;
use crate::huff::auto::format::REFERENCES;

/// This much of the longest match is also coded without the base, to estimate what the base saves.
const SAMPLE: usize = 32 << 10;
/// References must save one byte in this many, since they make the base necessary for ever.
const MIN_GAIN: usize = 100;

#[derive(Default)]
pub(in crate::huff::auto) struct BaseEncoder {
    reader: Reader,
    /// Holds the bytes that were read from the base.
    buffer: Vec<u8>,
    /// The bytes that are left for the segments after the references.
    rest: Vec<u8>,
    /// The views that the block refers to, each with its offset in the block's files, joined.
    starts: HashMap<usize, u64>,
}

impl BaseEncoder {
    /// Writes the block that is at `position` in the input to the empty `payload`.
    pub(in crate::huff::auto) fn write(
        &mut self,
        base: &Base,
        (data, position): (&[u8], u64),
        record_size: Option<usize>,
        segments: &mut SegmentEncoder,
        payload: &mut BitWriter,
    ) {
        if Reader::needs_room(base, data.len()) {
            segments.free_buffers();
            (*payload, self.rest) = Default::default();
        }
        let (longest, covered) = self.write_references(base, data, position, segments, payload);
        self.reader.make_room(self.rest.len().max(data.len() - covered));
        if covered == 0 {
            self.rest = Vec::new();
            payload.truncate(0);
            return segments.write(data, record_size, payload);
        }
        segments.write(&self.rest, record_size, payload);
        let size = payload.byte_len();

        // Unrelated data of the same kind can seem similar. So unless a sample shows a clear gain,
        // the whole block is also coded without the base.
        let mut alone = 0;
        if covered >= data.len() - data.len() / 4 {
            let sample = &longest[..longest.len().min(SAMPLE)];
            segments.write(sample, record_size, payload);
            alone = (payload.byte_len() - size) * data.len() / sample.len();
            payload.truncate(size);
        }
        if size > alone - alone / 8 {
            self.reader.make_room(data.len());
            self.rest = Vec::new();
            segments.write(data, record_size, payload);
            alone = data.len().min(payload.byte_len() - size);
            if size >= alone - alone / MIN_GAIN {
                return payload.remove(0..size);
            }
            payload.truncate(size);
        }
        let mut usage = base.usage();
        usage.saved += (alone - size) as u64;
        usage.files.extend(self.starts.keys().map(|&view| base.views()[view].file));
    }

    /// Returns the longest match, and how many bytes all of them cover.
    fn write_references<'a>(
        &mut self,
        base: &'a Base,
        data: &'a [u8],
        position: u64,
        segments: &mut SegmentEncoder,
        payload: &mut BitWriter,
    ) -> (&'a [u8], usize) {
        let Self { reader, buffer, rest, starts } = self;
        let mut aligner = Aligner::new(base, data, position, reader, buffer);
        let (mut at, mut longest, mut covered) = (0, 0..0, 0);
        let (mut files, mut files_len) = (Vec::new(), 0);
        rest.clear();
        starts.clear();
        segments.tables.forget_codes();
        while let Some(Match { mut range, view, mut offset, is_equal }) = aligner.next_match() {
            if let Entry::Vacant(start) = starts.entry(view) {
                let identity = base.note(aligner.reader.identify(&base.views()[view]));
                let Some(identity) = identity.filter(|_| files.len() < MAX_FILES) else { break };
                start.insert(files_len);
                files.push(identity);
                files_len += identity.len;
            }
            offset += starts[&view];
            let mut old =
                if is_equal { &data[range.clone()] } else { &aligner.buffer[..range.len()] };
            let words = if is_equal { None } else { choose(&data[range.clone()], old) };
            if let Some((WordFormat { width, .. }, phase)) = words {
                old = &old[phase..][..(old.len() - phase) / width * width];
                (range, offset) =
                    (range.start + phase..range.start + phase + old.len(), offset + phase as u64);
            }
            let kind = if is_equal {
                COPY
            } else if words.is_some() {
                CLASSES
            } else {
                BYTES
            };
            let new = &data[range.clone()];
            Reference {
                kind,
                gap: range.start - at,
                len: range.len(),
                offset,
                checksum: crc32fast::hash(old),
            }
            .write(payload);
            rest.extend_from_slice(&data[at..range.start]);
            if let Some((words, _)) = words {
                words.write(new, old, &mut segments.tables, payload);
            } else if kind == BYTES {
                rest.extend(new.iter().zip(old).map(|(new, old)| new.wrapping_sub(*old)));
            }
            (at, covered) = (range.end, covered + range.len());
            longest = if range.len() > longest.len() { range } else { longest };
        }
        if covered > 0 {
            rest.extend_from_slice(&data[at..]);
        }
        payload.extend(&[END]);
        let mut head = BitWriter::default();
        head.extend(&[REFERENCES]);
        Identity::write_all(&files, &mut head);
        payload.prepend(head.drain());
        (&data[longest], covered)
    }
}
