//! What a listing says of an input.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::sync::Arc;

use super::codec::{Codec, Descriptor, Family};
use super::error::Error;
use super::reader::{Block, Event, Scanner};
use super::strict::Strict;

/// The totals of consecutive streams that have the same parameters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The codec and its parameters in a few words, with no spaces.
    pub parameters: String,
    /// The bytes of input, with any padding.
    pub encoded: u64,
    /// The bytes of data.
    pub decoded: u64,
    /// How many blocks hold them.
    pub blocks: u64,
    /// The most bytes of data in one block.
    pub largest_block: usize,
    /// How many bytes of data got each layout of byte planes. Only a
    /// [survey](super::Unpacker::survey) fills it.
    pub layouts: BTreeMap<String, u64>,
}

/// A listing names at most this many of the files that the blocks need.
const MAX_NEEDS: usize = 4096;

pub(super) struct Summaries<R> {
    scanner: Strict<R>,
    block: Block,
    family: Arc<dyn Family>,
    surveys: bool,
    surveyor: Option<Arc<dyn Codec>>,
    /// The latest stream's codec and offset.
    stream: Option<(Descriptor, u64)>,
    /// What the blocks so far need.
    needs: BTreeSet<String>,
    /// The totals so far, and the offset of their first stream.
    current: Option<(Summary, u64)>,
    failed: bool,
}

impl<R: Read> Summaries<R> {
    pub(super) fn new(input: R, family: Arc<dyn Family>, surveys: bool) -> Self {
        let (scanner, block) = (Strict::new(input), Block::default());
        Self {
            scanner,
            block,
            family,
            surveys,
            surveyor: None,
            stream: None,
            needs: BTreeSet::new(),
            current: None,
            failed: false,
        }
    }

    /// Reads up to the next stream with other parameters.
    fn advance(&mut self) -> Result<Option<Summary>, Error> {
        loop {
            let (descriptor, offset) = match self.scanner.next(&mut self.block)? {
                Event::Stream(descriptor, offset) => (descriptor, offset),
                Event::Finished => return Ok(self.close(self.scanner.window.offset())),
                Event::Block => {
                    self.add_block()?;
                    continue;
                }
            };
            let described = self.family.describe(&descriptor);
            let parameters = described.map_err(|why| Error::refused(why, &descriptor, offset))?;
            // A codec that needs a key is listed without its layouts.
            self.surveyor = self.surveys.then(|| self.family.open(&descriptor).ok()).flatten();
            self.stream = Some((descriptor, offset));
            if self.current.as_ref().is_none_or(|(summary, _)| summary.parameters != parameters) {
                let closed = self.close(offset);
                self.current = Some((Summary { parameters, ..Summary::default() }, offset));
                if closed.is_some() {
                    return Ok(closed);
                }
            }
        }
    }

    fn close(&mut self, end: u64) -> Option<Summary> {
        let (mut summary, start) = self.current.take()?;
        summary.parameters.extend(std::mem::take(&mut self.needs).iter().flat_map(|it| [",", it]));
        Some(Summary { encoded: end - start, ..summary })
    }

    fn add_block(&mut self) -> Result<(), Error> {
        let (summary, _) = self.current.as_mut().expect("a header precedes every block");
        let Block { header, offset, .. } = self.block;
        self.block.verify(self.block.payload())?;
        summary.decoded += header.len as u64;
        summary.blocks += 1;
        summary.largest_block = summary.largest_block.max(header.len);
        let (descriptor, stream_offset) = self.stream.as_ref().expect("a stream has begun");
        let payload = (!header.flags.stored).then(|| self.block.payload());
        let needs = payload.into_iter().flat_map(|payload| self.family.needs(descriptor, payload));
        self.needs.extend(needs.take(MAX_NEEDS - self.needs.len()));
        let Some(codec) = &self.surveyor else { return Ok(()) };
        let surveyed = codec.survey(payload, header.len, &mut summary.layouts);
        surveyed.map_err(|why| Error::of_block(why, offset, *stream_offset))
    }
}

impl<R: Read> Iterator for Summaries<R> {
    type Item = Result<Summary, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed {
            return None;
        }
        self.advance().inspect_err(|_| self.failed = true).transpose()
    }
}
