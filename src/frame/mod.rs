//! The checksummed block stream that `huff` and `npf` write. `docs/frame.md` has the layout.
//!
//! Those two modules construct this one's types:
//!
//! | Type | Made by | Job |
//! |---|---|---|
//! | [`Encoder`] | `encoder` | A `Write` that encodes |
//! | [`Decoder`] | `decoder` | A `Read` that decodes, and a `Seek` if its input is one |
//! | [`Packer`] | `packer` | Encodes whole inputs, on threads |
//! | [`Unpacker`] | `unpacker` | Decodes inputs or ranges of them on threads, recovers them and lists them |

mod blocks;
mod checksums;
mod codec;
mod decoder;
mod encoder;
mod error;
mod format;
mod packer;
mod pipeline;
mod pool;
mod reader;
mod recovery;
mod source;
mod spinner;
mod strict;
mod summary;
mod unpacker;
mod window;
mod writer;

#[cfg(test)]
mod tests;

pub(crate) use codec::{
    BlockDecoder, BlockEncoder, BlockError, Codec, Descriptor, Family, OpenError, Tally,
};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use error::{Damage, Error};
pub use format::BlockSize;
pub(crate) use format::MAX_BLOCK_SIZE;
pub(crate) use format::{codec_id, starts_as_stream};
pub use packer::Packer;
pub use recovery::Loss;
pub use source::Source;
pub use summary::Summary;
pub use unpacker::Unpacker;
