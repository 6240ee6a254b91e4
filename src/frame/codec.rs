//! What a codec provides in order to be framed.

use std::collections::BTreeMap;
use std::sync::Arc;

/// How many bytes of data were coded in each of the ways that a codec chooses among.
pub(crate) type Tally = BTreeMap<String, u64>;

/// How a stream's header names its codec.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Descriptor {
    pub(crate) id: u8,
    pub(crate) parameters: Vec<u8>,
}

/// A codec with its parameters chosen.
pub(crate) trait Codec: Send + Sync {
    fn descriptor(&self) -> Descriptor;

    /// Whether a block that would grow is stored as it is.
    fn compresses(&self) -> bool;

    fn encoder(&self) -> Box<dyn BlockEncoder>;

    fn decoder(&self) -> Box<dyn BlockDecoder>;

    /// Adds to `tally` how a block of `len` bytes was coded, if the codec has a choice. A stored
    /// block has no `payload`.
    fn survey(&self, _payload: Option<&[u8]>, _len: usize, _: &mut Tally) -> Result<(), String> {
        Ok(())
    }
}

/// Codes blocks that are never empty. The model carries on from one to the next until `reset`.
pub(crate) trait BlockEncoder: Send {
    fn reset(&mut self);

    /// Returns the payload for `data`.
    fn encode(&mut self, data: &[u8]) -> &[u8];
}

/// The other side of a [`BlockEncoder`].
pub(crate) trait BlockDecoder: Send {
    fn reset(&mut self);

    /// Fills `data` from the whole of `payload`, or says what is wrong with it.
    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), String>;

    /// Updates the model as decoding `data` would have, for a block that was stored.
    fn learn(&mut self, data: &[u8]);
}

/// The codecs that one decoder accepts.
pub(crate) trait Family: Send + Sync {
    fn open(&self, descriptor: &Descriptor) -> Result<Arc<dyn Codec>, Refusal>;

    /// The parameters in a few words, for a listing. It needs no key.
    fn describe(&self, descriptor: &Descriptor) -> Result<String, Refusal>;
}

/// Why a [`Family`] will not decode a stream.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// The codec or its parameters are not among the family's.
    Unknown,
    /// The stream needs something other than what the caller gave; the text says what.
    Mismatch(String),
}
