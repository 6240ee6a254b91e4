//! The traits that a codec implements in order to be framed.
//!
//! The frame cuts data into blocks, checks them and keeps them in order. A codec only turns one
//! block's data into a payload and back. The traits are split by how long each thing lives:
//!
//! - A [`Family`] serves a whole input. Each stream in it names its own codec, so which one is
//!   needed is known only once a header has been read.
//! - A [`Codec`] serves a stream. All threads share it, so it never changes. It holds what is slow
//!   to build, such as a permutation's tables.
//! - A [`BlockEncoder`] or [`BlockDecoder`] serves one thread. It holds the model and the large
//!   buffers, and is reused from block to block and from input to input. A codec may still
//!   allocate while it codes one.
//!
//! Each block starts from a new model, so blocks can be coded in parallel and recovered separately.
//! The exception is a block that a flush ends early. A short line would never shrink under a new
//! model, so the next block continues the old one, and the frame passes the coder to its thread.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

/// How many bytes of data were coded in each of the ways that a codec chooses among.
pub(crate) type Tally = BTreeMap<String, u64>;

/// How a stream's header names its codec.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Descriptor {
    pub(crate) id: u8,
    /// At most 255 bytes, since one byte counts them. A stream's header and end take 27 bytes,
    /// these, and the bytes of its length's varint.
    pub(crate) parameters: Vec<u8>,
}

/// A codec with its parameters chosen.
pub(crate) trait Codec: Send + Sync {
    fn descriptor(&self) -> Descriptor;

    /// Whether the codec aims to shrink data. If so, a block that would grow is stored, and the
    /// model is kept over a flush. NPF does not: its output always grows, and storing a block would
    /// leave it uncoded.
    fn compresses(&self) -> bool;

    fn encoder(&self) -> Box<dyn BlockEncoder>;

    fn decoder(&self) -> Box<dyn BlockDecoder>;

    /// Adds to `tally` how a block of `len` bytes was coded, if the codec has a choice. A stored
    /// block has no `payload`.
    fn survey(
        &self,
        _payload: Option<&[u8]>,
        _len: usize,
        _: &mut Tally,
    ) -> Result<(), BlockError> {
        Ok(())
    }
}

/// Codes blocks that are never empty. The model carries on from one to the next until `reset`.
pub(crate) trait BlockEncoder: Send + Sync {
    /// Forgets all earlier blocks. Any trace of them would make the bytes depend on which thread
    /// took which block.
    fn reset(&mut self);

    /// Gives the offset in the stream's data of the block that `encode` gets next. It follows any
    /// `reset`, and is the same for any number of threads.
    fn seek(&mut self, _position: u64) {}

    /// Returns the payload for `data`, lent from the encoder's own buffer to spare a copy.
    fn encode(&mut self, data: &[u8]) -> &[u8];
}

/// Decodes what a [`BlockEncoder`] wrote.
pub(crate) trait BlockDecoder: Send + Sync {
    fn reset(&mut self);

    /// Fills `data` from the whole of `payload`, or says what is wrong with it.
    ///
    /// The block's header gives the length, so a payload needs no end mark. Its checksum has held,
    /// but anyone can compute one, so it may still be anything. `data` holds stale bytes.
    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), BlockError>;

    /// Updates the model with the data of a stored block. The encoder coded the block before it
    /// chose to store it, so the encoder's model has seen this data too.
    fn learn(&mut self, data: &[u8]);
}

/// Why a block whose checksums hold could not be decoded. The frame adds the offset.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BlockError {
    #[error("{0}")]
    Corrupt(String),
    /// The payload has a kind of part that a later release may have added.
    #[error("{0}")]
    Unsupported(String),
    /// The base is missing or differs. If `is_total`, no other block will find its base either.
    #[error("{reason}")]
    WrongBase { reason: String, is_total: bool },
    /// The base could not be read.
    #[error(transparent)]
    Io(io::Error),
}

impl From<String> for BlockError {
    fn from(reason: String) -> Self {
        Self::Corrupt(reason)
    }
}

impl From<&str> for BlockError {
    fn from(reason: &str) -> Self {
        Self::Corrupt(reason.into())
    }
}

/// The codecs that one decoder accepts.
pub(crate) trait Family: Send + Sync {
    fn open(&self, descriptor: &Descriptor) -> Result<Arc<dyn Codec>, OpenError>;

    /// The parameters in a few words. It is apart from `open` so that a listing needs no key.
    fn describe(&self, descriptor: &Descriptor) -> Result<String, OpenError>;

    /// What a block with this `payload` needs that the header does not name, as more parameters.
    fn needs(&self, _: &Descriptor, _payload: &[u8]) -> Vec<String> {
        Vec::new()
    }
}

/// Why a [`Family`] cannot open a stream. The frame adds the offset, which only it knows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum OpenError {
    /// The codec or its parameters are not among the family's.
    Unknown,
    /// The stream needs something other than what the caller gave; the text says what.
    Mismatch(String),
}
