//! Turns data into blocks, and blocks into a stream.

use std::io::{self, Write};

use memchr::memmem;

use super::codec::{BlockEncoder, Codec, Descriptor};
use super::format::{
    BlockHeader, BlockSize, Flags, Header, Kind, MAGIC, MARKER, MAX_PAYLOAD, Record, crc32,
    extend_chain,
};

/// Where a block starts in the stream's data, and how it shares a model with its neighbours.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cut {
    position: u64,
    pub(super) continues: bool,
    pub(super) keeps: bool,
}

/// Decides how much each block may hold, so that a model sees one block's worth in all.
pub(super) struct Cutter {
    block_size: usize,
    adaptive: bool,
    modelled: usize,
    position: u64,
}

impl Cutter {
    pub(super) fn new(codec: &dyn Codec, block_size: BlockSize) -> Self {
        Self {
            block_size: block_size.get(),
            adaptive: codec.compresses(),
            modelled: 0,
            position: 0,
        }
    }

    pub(super) fn room(&self) -> usize {
        self.block_size - self.modelled
    }

    /// How much the next `blocks` hold together. There must be at least one.
    pub(super) fn room_in(&self, blocks: usize) -> usize {
        self.block_size.saturating_mul(blocks) - self.modelled
    }

    /// Ends a block of `len` bytes, which is the stream's `last` if the input has ended.
    pub(super) fn cut(&mut self, len: usize, last: bool) -> Cut {
        let keeps = self.adaptive && !last && len < self.room();
        let cut = Cut { position: self.position, continues: self.modelled > 0, keeps };
        self.position += len as u64;
        self.modelled = if keeps { self.modelled + len } else { 0 };
        cut
    }
}

/// An encoded block, complete except for what depends on the blocks before it.
pub(super) struct Sealed<'a> {
    header: BlockHeader,
    data: &'a [u8],
    payload: &'a [u8],
}

impl<'a> Sealed<'a> {
    pub(super) fn new(
        encoder: &'a mut dyn BlockEncoder,
        compresses: bool,
        data: &'a [u8],
        cut: Cut,
    ) -> Self {
        if !cut.continues {
            encoder.reset();
        }
        encoder.seek(cut.position);
        let coded = encoder.encode(data);
        let stored = compresses && coded.len() >= data.len();
        Self::around(data, if stored { data } else { coded }, stored, compresses, cut)
    }

    fn around(data: &'a [u8], payload: &'a [u8], stored: bool, may_nest: bool, cut: Cut) -> Self {
        assert!(payload.len() <= MAX_PAYLOAD, "a codec more than doubled a block");
        let nests = may_nest && memmem::find(payload, &MAGIC).is_some();
        let header = BlockHeader {
            flags: Flags { stored, continues: cut.continues, keeps: cut.keeps, nests },
            len: data.len(),
            payload_len: payload.len(),
            payload_crc: crc32(0, payload),
        };
        Self { header, data, payload }
    }
}

/// Writes one stream's header, blocks and end.
pub(super) struct StreamWriter<W> {
    pub(super) output: W,
    descriptor: Descriptor,
    may_nest: bool,
    /// The header's salt, if it is not to come from the first block.
    pub(super) salt: Option<u32>,
    /// Known once the first block has given the header its salt.
    tag: Option<u32>,
    position: u64,
    chain: u32,
    model_kept: bool,
    /// Header bytes on their way to the output.
    pending: Vec<u8>,
}

impl<W: Write> StreamWriter<W> {
    pub(super) fn new(output: W, codec: &dyn Codec) -> Self {
        Self {
            output,
            descriptor: codec.descriptor(),
            may_nest: codec.compresses(),
            salt: None,
            tag: None,
            position: 0,
            chain: 0,
            model_kept: false,
            pending: Vec::new(),
        }
    }

    /// Returns `cut`, changed to start a new model if the last block could not keep its own.
    pub(super) fn confirm(&self, cut: Cut) -> Cut {
        Cut { continues: cut.continues && self.model_kept, ..cut }
    }

    pub(super) fn write(&mut self, block: &Sealed<'_>) -> io::Result<()> {
        let tag = self.start(block.data);
        if !self.may_nest || own_records(block.payload, tag).next().is_none() {
            return self.write_whole(block, tag);
        }
        // The payload contains a record that is valid in this stream, which would mislead recovery.
        // So store the data, and split the block inside each such record.
        let mut start = 0;
        for end in own_records(block.data, tag).map(|at| at + 1).chain([block.data.len()]) {
            let piece = &block.data[start..end];
            self.write_whole(&Sealed::around(piece, piece, true, true, Cut::default()), tag)?;
            start = end;
        }
        Ok(())
    }

    pub(super) fn end(&mut self) -> io::Result<()> {
        let tag = self.start(&[]);
        let end = Record { position: self.position, kind: Kind::End { chain: self.chain } };
        end.write(tag, &mut self.pending);
        self.output.write_all(&self.pending)
    }

    fn start(&mut self, first_data: &[u8]) -> u32 {
        *self.tag.get_or_insert_with(|| {
            let salt = self.salt.unwrap_or_else(|| crc32(0, first_data));
            Header::write(&self.descriptor, salt, &mut self.pending)
        })
    }

    fn write_whole(&mut self, block: &Sealed<'_>, tag: u32) -> io::Result<()> {
        let record = Record { position: self.position, kind: Kind::Block(block.header) };
        record.write(tag, &mut self.pending);
        self.chain = extend_chain(self.chain, &self.pending);
        self.position += block.data.len() as u64;
        self.model_kept = block.header.flags.keeps;
        self.output.write_all(&self.pending)?;
        self.pending.clear();
        self.output.write_all(block.payload)
    }
}

/// Where `bytes` hold a block header or end that is valid under `tag`.
fn own_records(bytes: &[u8], tag: u32) -> impl Iterator<Item = usize> {
    memmem::find_iter(bytes, &MARKER).filter(move |&at| Record::parse(&bytes[at..], tag).is_ok())
}
