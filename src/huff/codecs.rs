//! Each algorithm as a codec of the framed stream.

use std::sync::Arc;

use super::block::Blocks;
use super::tuned::{self, Tuned};
use super::wide::{self, Pairs};
use super::{Algorithm, fast};
use crate::frame::{
    self, BlockDecoder, BlockEncoder, BlockSize, Codec, Descriptor, Family, Refusal,
};

impl Algorithm {
    pub(super) const ALL: [Self; 5] =
        [Self::Fgk, Self::Vitter, Self::Fast, Self::Fgk16, Self::Vitter16];

    pub(crate) fn default_block_size(self) -> BlockSize {
        let size = if self == Self::Fast { 1 << 20 } else { frame::MAX_BLOCK_SIZE };
        BlockSize::new(size).expect("the default is in range")
    }

    /// Its name in a listing, its number in a header, and the bits in its symbols.
    fn identity(self) -> (&'static str, u8, u8) {
        match self {
            Self::Fgk => ("fgk", 1, 8),
            Self::Fgk16 => ("fgk", 1, 16),
            Self::Vitter => ("vitter", 2, 8),
            Self::Vitter16 => ("vitter", 2, 16),
            Self::Fast => ("fast", 3, 8),
        }
    }
}

impl Codec for Algorithm {
    fn descriptor(&self) -> Descriptor {
        let (_, id, symbol_bits) = self.identity();
        Descriptor { id, parameters: vec![symbol_bits] }
    }

    fn compresses(&self) -> bool {
        true
    }

    fn encoder(&self) -> Box<dyn BlockEncoder> {
        match self {
            Self::Fast => Box::<fast::Encoder>::default(),
            Self::Fgk => Box::<Blocks<Tuned<tuned::Fgk>>>::default(),
            Self::Vitter => Box::<Blocks<Tuned<tuned::Vitter>>>::default(),
            Self::Fgk16 => Box::<Blocks<Pairs<wide::Fgk>>>::default(),
            Self::Vitter16 => Box::<Blocks<Pairs<wide::Vitter>>>::default(),
        }
    }

    fn decoder(&self) -> Box<dyn BlockDecoder> {
        match self {
            Self::Fast => Box::<fast::Decoder>::default(),
            Self::Fgk => Box::<Blocks<Tuned<tuned::Fgk>>>::default(),
            Self::Vitter => Box::<Blocks<Tuned<tuned::Vitter>>>::default(),
            Self::Fgk16 => Box::<Blocks<Pairs<wide::Fgk>>>::default(),
            Self::Vitter16 => Box::<Blocks<Pairs<wide::Vitter>>>::default(),
        }
    }
}

/// Every codec that `huff` reads.
pub(crate) struct Algorithms;

fn identify(descriptor: &Descriptor) -> Result<Algorithm, Refusal> {
    let found = Algorithm::ALL.into_iter().find(|known| known.descriptor() == *descriptor);
    found.ok_or(Refusal::Unknown)
}

impl Family for Algorithms {
    fn open(&self, descriptor: &Descriptor) -> Result<Arc<dyn Codec>, Refusal> {
        Ok(Arc::new(identify(descriptor)?))
    }

    fn describe(&self, descriptor: &Descriptor) -> Result<String, Refusal> {
        let (name, _, symbol_bits) = identify(descriptor)?.identity();
        Ok(format!("{name},symbol-bits={symbol_bits}"))
    }
}
