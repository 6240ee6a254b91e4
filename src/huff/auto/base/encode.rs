//! Writes a block with references to the base, unless it is smaller without them.

use super::Base;
use super::align::{Aligner, Match};
use super::choose::choose;
use super::classes::WordFormat;
use super::references::{BYTES, CLASSES, COPY, END, Reference};
use crate::bits::BitWriter;
use crate::huff::auto::encode::SegmentEncoder;
use crate::huff::auto::format::REFERENCES;

/// This much of the longest match is also coded without the base, to estimate what the base saves.
const SAMPLE: usize = 32 << 10;

#[derive(Default)]
pub(in crate::huff::auto) struct BaseEncoder {
    /// Holds the bytes that were read from the base.
    buffer: Vec<u8>,
    /// The bytes that are left for the segments after the references.
    rest: Vec<u8>,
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
        let (longest, covered) = self.write_references(base, data, position, segments, payload);
        if covered == 0 {
            payload.truncate(0);
            return segments.write(data, record_size, payload);
        }
        segments.write(&self.rest, record_size, payload);
        let size = payload.byte_len();

        // Unrelated data of the same kind can seem similar. So unless the gain is clear, the block
        // is also coded without the base, and the smaller result is kept.
        let is_uncertain = covered < data.len() - data.len() / 4 || {
            let sample = &longest[..longest.len().min(SAMPLE)];
            segments.write(sample, record_size, payload);
            let alone =
                (payload.byte_len() - size) as u64 * data.len() as u64 / sample.len() as u64;
            payload.truncate(size);
            size as u64 > alone - alone / 8
        };
        if is_uncertain {
            segments.write(data, record_size, payload);
            if payload.byte_len() - size <= size {
                payload.remove(0..size)
            } else {
                payload.truncate(size)
            }
        }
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
        let (mut aligner, rest) =
            (Aligner::new(base, data, position, &mut self.buffer), &mut self.rest);
        let (mut at, mut longest, mut covered) = (0, 0..0, 0);
        rest.clear();
        segments.tables.forget_codes();
        payload.extend(&[REFERENCES]);
        while let Some(Match { mut range, mut offset, is_equal }) = aligner.next_match() {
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
        (&data[longest], covered)
    }
}
