//! NPF as a codec of the framed stream. A payload is PL, DI, and DI's length.

use std::io::{self, Read, Write};
use std::sync::{Arc, OnceLock};

use super::coder::{Alphabet, Kernel, Parts};
use super::error::{Damage, PairError, Part};
use super::joiner::{DI_PIECE, Joiner, Payload};
use super::options::{Engine, Options};
use super::permutation::Permutation;
use super::width::Width;
use crate::frame::{
    self, BlockDecoder, BlockEncoder, BlockError, Codec, Descriptor, Family, OpenError,
};

const CODEC_ID: u8 = 16;

/// Encodes `data` as a framed stream.
pub fn encode(data: &[u8], options: &Options) -> Vec<u8> {
    packer(options).encode_to_vec(data)
}

/// Decodes one or more framed streams of any widths.
pub fn decode(encoded: &[u8], options: &Options) -> Result<Vec<u8>, frame::Error> {
    unpacker(options).decode_to_vec(encoded)
}

/// Decodes into the start of `buffer`, and returns the length of the data.
///
/// [`decoded_len`](frame::Unpacker::decoded_len) tells how much room it needs.
pub fn decode_into(
    encoded: &[u8],
    buffer: &mut [u8],
    options: &Options,
) -> Result<usize, frame::Error> {
    unpacker(options).decode_into(encoded, buffer)
}

/// Encodes `data` into the start of `buffer`, and returns the length of the stream.
///
/// It cannot fail if the buffer has [`max_encoded_len`] bytes.
pub fn encode_into(data: &[u8], buffer: &mut [u8], options: &Options) -> io::Result<usize> {
    packer(options).encode_into(data, buffer)
}

/// The size of a buffer in which [`encode_into`] fits any `len` bytes.
pub fn max_encoded_len(len: usize, options: &Options) -> usize {
    packer(options).max_encoded_len(len)
}

/// A writer that sends a framed stream to `output`.
///
/// ```
/// use std::io::{Write, read_to_string};
/// use bitmill::npf::{self, Options};
///
/// let mut encoder = npf::encoder(Vec::new(), &Options::default());
/// encoder.write_all(b"Hello")?;
/// let stream = encoder.finish()?;
/// assert_eq!(read_to_string(npf::decoder(&stream[..], &Options::default()))?, "Hello");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn encoder<W: Write>(output: W, options: &Options) -> frame::Encoder<W> {
    packer(options).encoder(output)
}

/// A reader of the data in the framed streams of `input`.
pub fn decoder<R: Read>(input: R, options: &Options) -> frame::Decoder<R> {
    unpacker(options).decoder(input)
}

/// Encodes whole inputs as framed streams, on several threads if asked.
pub fn packer(options: &Options) -> frame::Packer {
    frame::Packer::new(Arc::new(Npf::for_encoding(options)), options.block_size_in_force())
}

/// Decodes, recovers and lists whole framed inputs, on several threads if asked.
///
/// ```
/// use bitmill::npf::{self, Options};
///
/// let options = Options::default().seed(272)?;
/// let (mut stream, mut data) = (Vec::new(), Vec::new());
/// npf::packer(&options).threads(2).encode(&b"Hello"[..], &mut stream)?;
/// npf::unpacker(&options).threads(2).decode(&stream[..], &mut data)?;
/// assert_eq!(data, b"Hello");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn unpacker(options: &Options) -> frame::Unpacker {
    frame::Unpacker::new(Streams::new(options)).max_size(options.limit())
}

/// The codec at one width and permutation.
#[derive(Clone)]
pub(super) struct Npf {
    width: Width,
    fingerprint: Option<u32>,
    kernel: Arc<dyn Kernel>,
}

impl Npf {
    pub(super) fn for_encoding(options: &Options) -> Self {
        let (width, permutation) = options.for_encoding();
        Self::new(width, permutation, options.engine)
    }

    fn new(width: Width, permutation: Option<Permutation>, engine: Engine) -> Self {
        let fingerprint = permutation.as_ref().map(Permutation::fingerprint);
        Self { width, fingerprint, kernel: Alphabet::new(width, permutation).kernel(engine).into() }
    }
}

impl Codec for Npf {
    fn descriptor(&self) -> Descriptor {
        let mut parameters = vec![self.width as u8];
        parameters.extend(self.fingerprint.into_iter().flat_map(u32::to_le_bytes));
        Descriptor { id: CODEC_ID, parameters }
    }

    fn compresses(&self) -> bool {
        false
    }

    fn encoder(&self) -> Box<dyn BlockEncoder> {
        Box::new(Encoder { codec: self.clone(), parts: Parts::default() })
    }

    fn decoder(&self) -> Box<dyn BlockDecoder> {
        Box::new(Decoder { codec: self.clone(), joiner: Joiner::new(self.width) })
    }
}

/// A codec, or why the options do not give it.
type Opened = OnceLock<Result<Arc<Npf>, String>>;

/// Opens streams of any width with the caller's seed or permutation.
struct Streams {
    options: Options,
    /// By width and whether permuted: drawing a wide permutation again for each stream is slow.
    opened: [[Opened; 2]; Width::ALL.len()],
}

impl Streams {
    fn new(options: &Options) -> Arc<Self> {
        Arc::new(Self { options: options.clone(), opened: Default::default() })
    }
}

/// The width and the fingerprint that a stream's header gives.
fn parameters(descriptor: &Descriptor) -> Result<(Width, Option<u32>), OpenError> {
    let (bits, fingerprint) = match (descriptor.id, &descriptor.parameters[..]) {
        (CODEC_ID, &[bits]) => (bits, None),
        (CODEC_ID, &[bits, a, b, c, d]) => (bits, Some(u32::from_le_bytes([a, b, c, d]))),
        _ => return Err(OpenError::Unknown),
    };
    Ok((Width::from_bits(bits.into()).ok_or(OpenError::Unknown)?, fingerprint))
}

impl Family for Streams {
    fn open(&self, descriptor: &Descriptor) -> Result<Arc<dyn Codec>, OpenError> {
        let (width, fingerprint) = parameters(descriptor)?;
        let permuted = fingerprint.is_some();
        let opened = self.opened[width.index()][usize::from(permuted)].get_or_init(|| {
            let permutation = self.options.for_decoding(width, permuted)?;
            Ok(Arc::new(Npf::new(width, permutation, self.options.engine)))
        });
        let codec = opened.clone().map_err(OpenError::Mismatch)?;
        if codec.fingerprint != fingerprint {
            return Err(OpenError::Mismatch("made with another permutation".into()));
        }
        Ok(codec)
    }

    fn describe(&self, descriptor: &Descriptor) -> Result<String, OpenError> {
        let (width, fingerprint) = parameters(descriptor)?;
        let permutation = fingerprint.map(|crc| format!(",permutation={crc:08x}"));
        Ok(format!("D={}{}", width.bits(), permutation.unwrap_or_default()))
    }
}

struct Encoder {
    codec: Npf,
    parts: Parts,
}

impl BlockEncoder for Encoder {
    fn reset(&mut self) {}

    fn encode(&mut self, data: &[u8]) -> &[u8] {
        self.codec.kernel.split(data, self.codec.width.chunks_in(data.len()), &mut self.parts);
        let Parts { pl: payload, di } = &mut self.parts;
        payload.pad();
        di.pad();
        let di = di.drain();
        payload.extend(di);
        payload.extend(&di.len().to_le_bytes()[..3]);
        payload.drain()
    }
}

struct Decoder {
    codec: Npf,
    joiner: Joiner,
}

impl Decoder {
    fn join(&mut self, pl: &[u8], di: &[u8], mut data: &mut [u8]) -> Result<(), PairError> {
        let Self { codec: Npf { width, kernel, .. }, joiner } = self;
        let pl = Payload { bytes: pl, offset: 0 };
        let bad_end = || Part::Di.corrupt(di.len() as u64, Damage::Padding);
        joiner.reset();
        for piece in di.chunks(DI_PIECE) {
            let count = joiner.feed(kernel.as_ref(), piece);
            let filled = data.split_off_mut(..width.bytes_in(count)).ok_or_else(bad_end)?;
            joiner.join(kernel.as_ref(), count, pl, filled)?;
        }
        let count = width.chunks_in(data.len());
        if !joiner.waiting().checked_sub(count).is_some_and(|skip| joiner.ends_in_padding(skip)) {
            return Err(bad_end());
        }
        let mut last = vec![0; width.bytes_in(count)];
        joiner.join(kernel.as_ref(), count, pl, &mut last)?;
        let (real, padding) = last.split_at(data.len());
        data.copy_from_slice(real);
        if padding.iter().any(|&byte| byte != 0) {
            return Err(Part::Pl.corrupt(pl.bytes.len() as u64, Damage::Padding));
        }
        joiner.finish(pl)
    }
}

impl BlockDecoder for Decoder {
    fn reset(&mut self) {}

    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), BlockError> {
        let parts = payload.split_last_chunk().and_then(|(parts, &[a, b, c])| {
            let pl_len = parts.len().checked_sub(u32::from_le_bytes([a, b, c, 0]) as usize)?;
            Some(parts.split_at(pl_len))
        });
        let (pl, di) = parts.ok_or("the block is too short for its DI")?;
        self.join(pl, di, data).map_err(|error| format!("the block's {error}").into())
    }

    fn learn(&mut self, _data: &[u8]) {}
}
