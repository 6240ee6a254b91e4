//! Each algorithm as a codec of the framed stream.

use std::sync::Arc;

use super::adaptive::Blocks;
use super::adaptive::optimised::{self, Optimised};
use super::adaptive::wide::{self, Pairs};
use super::auto::{self, Base, Identity};
use super::options::{Algorithm, Options};
use super::{fast, planes};
use crate::frame::{
    self, BlockDecoder, BlockEncoder, BlockSize, Codec, Descriptor, Family, OpenError, Tally,
};

impl Algorithm {
    pub(super) const ALL: [Self; 7] = [
        Self::Fgk,
        Self::Vitter,
        Self::Fast,
        Self::Fgk16,
        Self::Vitter16,
        Self::Planes,
        Self::Auto,
    ];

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
            Self::Auto => ("auto", 5, 8),
        }
    }

    fn descriptor(self) -> Descriptor {
        let (_, id, symbol_bits) = self.identity();
        Descriptor { id, parameters: vec![symbol_bits] }
    }
}

impl Options {
    pub(super) fn block_size(&self) -> BlockSize {
        self.block_size.unwrap_or_else(|| self.algorithm.default_block_size())
    }
}

impl Codec for Options {
    fn descriptor(&self) -> Descriptor {
        let mut descriptor = self.algorithm.descriptor();
        if let (Algorithm::Auto, Some(base)) = (self.algorithm, &self.base) {
            descriptor.parameters.extend(base.identity().to_bytes());
        }
        descriptor
    }

    fn compresses(&self) -> bool {
        true
    }

    fn encoder(&self) -> Box<dyn BlockEncoder> {
        match self.algorithm {
            Algorithm::Auto => Box::new(auto::Encoder::new(self.record_size, self.base.clone())),
            Algorithm::Planes => Box::new(planes::Encoder::new(self.word_size)),
            Algorithm::Fast => Box::<fast::Encoder>::default(),
            Algorithm::Fgk => Box::<Blocks<Optimised<optimised::Fgk>>>::default(),
            Algorithm::Vitter => Box::<Blocks<Optimised<optimised::Vitter>>>::default(),
            Algorithm::Fgk16 => Box::<Blocks<Pairs<wide::Fgk>>>::default(),
            Algorithm::Vitter16 => Box::<Blocks<Pairs<wide::Vitter>>>::default(),
        }
    }

    fn decoder(&self) -> Box<dyn BlockDecoder> {
        match self.algorithm {
            Algorithm::Auto => Box::new(auto::Decoder::new(self.base.clone())),
            Algorithm::Planes => Box::<planes::Decoder>::default(),
            Algorithm::Fast => Box::<fast::Decoder>::default(),
            Algorithm::Fgk => Box::<Blocks<Optimised<optimised::Fgk>>>::default(),
            Algorithm::Vitter => Box::<Blocks<Optimised<optimised::Vitter>>>::default(),
            Algorithm::Fgk16 => Box::<Blocks<Pairs<wide::Fgk>>>::default(),
            Algorithm::Vitter16 => Box::<Blocks<Pairs<wide::Vitter>>>::default(),
        }
    }

    fn survey(&self, payload: Option<&[u8]>, len: usize, tally: &mut Tally) -> Result<(), String> {
        match self.algorithm {
            Algorithm::Auto => auto::survey(payload, len, self.base.clone(), tally),
            Algorithm::Planes => planes::survey(payload, len, tally),
            _ => Ok(()),
        }
    }
}

/// Every codec that `huff` reads, and the base for the streams that need one.
pub(super) struct Algorithms(pub(super) Option<Base>);

/// A stream's algorithm, and the base that it names.
fn identify(descriptor: &Descriptor) -> Result<(Algorithm, Option<Identity>), OpenError> {
    let (own, rest) = descriptor.parameters.split_at(descriptor.parameters.len().min(1));
    let own = Descriptor { id: descriptor.id, parameters: own.to_vec() };
    match (Algorithm::ALL.into_iter().find(|known| known.descriptor() == own), rest) {
        (Some(algorithm), []) => Ok((algorithm, None)),
        (Some(Algorithm::Auto), _) => {
            Ok((Algorithm::Auto, Some(Identity::from_bytes(rest).ok_or(OpenError::Unknown)?)))
        }
        _ => Err(OpenError::Unknown),
    }
}

impl Family for Algorithms {
    fn open(&self, descriptor: &Descriptor) -> Result<Arc<dyn Codec>, OpenError> {
        match (identify(descriptor)?, &self.0) {
            ((algorithm, None), _) => Ok(Arc::new(Options::default().with_algorithm(algorithm))),
            ((_, Some(needed)), Some(base)) if base.identity() == needed => {
                Ok(Arc::new(Options::default().with_base(base.clone())))
            }
            ((_, Some(needed)), Some(base)) => Err(OpenError::Mismatch(format!(
                "the base is wrong or has changed: it has {}, and the stream needs {needed}",
                base.identity()
            ))),
            ((_, Some(needed)), None) => {
                Err(OpenError::Mismatch(format!("it needs its base, of {needed}")))
            }
        }
    }

    fn describe(&self, descriptor: &Descriptor) -> Result<String, OpenError> {
        let (algorithm, base) = identify(descriptor)?;
        let (name, _, symbol_bits) = algorithm.identity();
        Ok(match (algorithm, base) {
            (_, Some(base)) => format!("{name},{}", base.brief()),
            (Algorithm::Planes | Algorithm::Auto, _) => name.into(),
            _ => format!("{name},symbol-bits={symbol_bits}"),
        })
    }
}
