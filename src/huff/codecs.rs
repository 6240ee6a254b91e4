//! Each algorithm as a codec of the framed stream.

use std::sync::Arc;

use super::adaptive::Blocks;
use super::adaptive::tuned::{self, Tuned};
use super::adaptive::wide::{self, Pairs};
use super::options::{Algorithm, Options};
use super::{fast, planes};
use crate::frame::{
    self, BlockDecoder, BlockEncoder, BlockSize, Codec, Descriptor, Family, Refusal, Tally,
};

impl Algorithm {
    pub(super) const ALL: [Self; 6] =
        [Self::Fgk, Self::Vitter, Self::Fast, Self::Fgk16, Self::Vitter16, Self::Planes];

    fn default_block_size(self) -> BlockSize {
        let size =
            if matches!(self, Self::Fast | Self::Planes) { 1 << 20 } else { frame::MAX_BLOCK_SIZE };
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
            Self::Planes => ("planes", 4, 8),
        }
    }

    fn descriptor(self) -> Descriptor {
        let (_, id, symbol_bits) = self.identity();
        Descriptor { id, parameters: vec![symbol_bits] }
    }
}

impl Options {
    pub(super) fn of(algorithm: Algorithm) -> Self {
        Self { algorithm, ..Self::default() }
    }

    pub(super) fn block_size(&self) -> BlockSize {
        self.block_size.unwrap_or_else(|| self.algorithm.default_block_size())
    }
}

impl Codec for Options {
    fn descriptor(&self) -> Descriptor {
        self.algorithm.descriptor()
    }

    fn compresses(&self) -> bool {
        true
    }

    fn encoder(&self) -> Box<dyn BlockEncoder> {
        match self.algorithm {
            Algorithm::Planes => Box::new(planes::Encoder::new(self.word_size)),
            Algorithm::Fast => Box::<fast::Encoder>::default(),
            Algorithm::Fgk => Box::<Blocks<Tuned<tuned::Fgk>>>::default(),
            Algorithm::Vitter => Box::<Blocks<Tuned<tuned::Vitter>>>::default(),
            Algorithm::Fgk16 => Box::<Blocks<Pairs<wide::Fgk>>>::default(),
            Algorithm::Vitter16 => Box::<Blocks<Pairs<wide::Vitter>>>::default(),
        }
    }

    fn decoder(&self) -> Box<dyn BlockDecoder> {
        match self.algorithm {
            Algorithm::Planes => Box::<planes::Decoder>::default(),
            Algorithm::Fast => Box::<fast::Decoder>::default(),
            Algorithm::Fgk => Box::<Blocks<Tuned<tuned::Fgk>>>::default(),
            Algorithm::Vitter => Box::<Blocks<Tuned<tuned::Vitter>>>::default(),
            Algorithm::Fgk16 => Box::<Blocks<Pairs<wide::Fgk>>>::default(),
            Algorithm::Vitter16 => Box::<Blocks<Pairs<wide::Vitter>>>::default(),
        }
    }

    fn survey(&self, payload: Option<&[u8]>, len: usize, tally: &mut Tally) -> Result<(), String> {
        match self.algorithm {
            Algorithm::Planes => planes::survey(payload, len, tally),
            _ => Ok(()),
        }
    }
}

/// Every codec that `huff` reads.
pub(super) struct Algorithms;

fn identify(descriptor: &Descriptor) -> Result<Algorithm, Refusal> {
    let found = Algorithm::ALL.into_iter().find(|known| known.descriptor() == *descriptor);
    found.ok_or(Refusal::Unknown)
}

impl Family for Algorithms {
    fn open(&self, descriptor: &Descriptor) -> Result<Arc<dyn Codec>, Refusal> {
        Ok(Arc::new(Options::of(identify(descriptor)?)))
    }

    fn describe(&self, descriptor: &Descriptor) -> Result<String, Refusal> {
        let algorithm = identify(descriptor)?;
        let (name, _, symbol_bits) = algorithm.identity();
        Ok(match algorithm {
            Algorithm::Planes => name.into(),
            _ => format!("{name},symbol-bits={symbol_bits}"),
        })
    }
}
