//! The checksummed block stream that `huff` and `npf` write.
//!
//! Those modules construct this one's [`Encoder`] and [`Decoder`]. `docs/frame.md` has the layout.

mod adapters;
mod codec;
mod error;
mod format;
mod parallel;
mod pipeline;
mod reader;
mod recovery;
mod summary;
mod window;
mod writer;

#[cfg(test)]
mod tests;

pub use adapters::{Decoder, Encoder};
pub(crate) use adapters::{decode_all, encode_all};
pub(crate) use codec::{BlockDecoder, BlockEncoder, Codec, Descriptor, Family, Refusal, Tally};
pub use error::{Damage, Error};
pub use format::BlockSize;
pub(crate) use format::MAX_BLOCK_SIZE;
#[cfg(any(feature = "cli", fuzzing))]
pub(crate) use {
    format::codec_id,
    parallel::{Source, decode, encode},
    reader::Strict,
    recovery::{Loss, Salvage},
    summary::summarise,
};
