//! Each algorithm as a codec of the framed stream.

use std::sync::Arc;

use super::adaptive::Blocks;
use super::adaptive::optimised::{self, Optimised};
use super::adaptive::wide::{self, Pairs};
use super::auto::{self, Base, Identity};
use super::options::{Algorithm, Options};
use super::{fast, planes};
use crate::frame::{
    self, BlockDecoder, BlockEncoder, BlockError, BlockSize, Codec, Descriptor, Family, OpenError,
    Tally,
};

/// The earlier codec of `auto`, which is only read. Its header names the one file of its base.
const FIRST_AUTO: u8 = 5;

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
            Self::Auto => ("auto", 6, 8),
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
        self.algorithm.descriptor()
    }

    fn compresses(&self) -> bool {
        true
    }

    fn encoder(&self) -> Box<dyn BlockEncoder> {
        match self.algorithm {
            Algorithm::Auto => Box::new(
                auto::Encoder::new(self.record_size, self.base.clone()).with_level(self.level),
            ),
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

    fn survey(
        &self,
        payload: Option<&[u8]>,
        len: usize,
        tally: &mut Tally,
    ) -> Result<(), BlockError> {
        match self.algorithm {
            Algorithm::Auto => auto::Decoder::new(self.base.clone()).survey(payload, len, tally),
            Algorithm::Planes => planes::survey(payload, len, tally),
            _ => Ok(()),
        }
    }
}

/// Codec 5 with a base, and the file that its header names.
struct NamedInHeader(Options, Identity);

impl NamedInHeader {
    fn auto_decoder(&self) -> auto::Decoder {
        auto::Decoder::new(self.0.base.clone()).with_named_file(self.1)
    }
}

impl Codec for NamedInHeader {
    fn descriptor(&self) -> Descriptor {
        self.0.descriptor()
    }

    fn compresses(&self) -> bool {
        true
    }

    fn encoder(&self) -> Box<dyn BlockEncoder> {
        self.0.encoder()
    }

    fn decoder(&self) -> Box<dyn BlockDecoder> {
        Box::new(self.auto_decoder())
    }

    fn survey(
        &self,
        payload: Option<&[u8]>,
        len: usize,
        tally: &mut Tally,
    ) -> Result<(), BlockError> {
        self.auto_decoder().survey(payload, len, tally)
    }
}

/// Every codec that `huff` reads, and the base for the streams that need one.
pub(super) struct Algorithms(pub(super) Option<Base>);

/// A stream's algorithm, and the file that its header names.
fn identify(descriptor: &Descriptor) -> Result<(Algorithm, Option<Identity>), OpenError> {
    let identified = match (descriptor.id, &descriptor.parameters[..]) {
        (FIRST_AUTO, [8]) => Some((Algorithm::Auto, None)),
        (FIRST_AUTO, [8, file @ ..]) => {
            Identity::from_bytes(file).map(|it| (Algorithm::Auto, Some(it)))
        }
        _ => Algorithm::ALL
            .into_iter()
            .find(|it| it.descriptor() == *descriptor)
            .map(|it| (it, None)),
    };
    identified.ok_or(OpenError::Unknown)
}

impl Family for Algorithms {
    fn open(&self, descriptor: &Descriptor) -> Result<Arc<dyn Codec>, OpenError> {
        let (algorithm, named) = identify(descriptor)?;
        let options = Options { algorithm, base: self.0.clone(), ..Options::default() };
        let Some(file) = named else { return Ok(Arc::new(options)) };
        match Base::require(self.0.as_ref(), file) {
            Err(BlockError::WrongBase { reason, .. }) => Err(OpenError::Mismatch(reason)),
            // A failed read shows again in the first block that refers to the file.
            _ => Ok(Arc::new(NamedInHeader(options, file))),
        }
    }

    fn needs(&self, descriptor: &Descriptor, payload: &[u8]) -> Vec<String> {
        if *descriptor != Algorithm::Auto.descriptor() {
            return Vec::new();
        }
        auto::files_needed(payload).into_iter().map(Identity::brief).collect()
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
