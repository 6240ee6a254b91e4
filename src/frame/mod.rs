//! The checksummed block stream that `huff` and `npf` write.

mod codec;

pub(crate) use codec::{BlockDecoder, BlockEncoder, Codec, Descriptor, Family, Refusal};

/// The most data that a block holds, and that a model sees between resets.
pub const MAX_BLOCK_SIZE: usize = 4 << 20;
