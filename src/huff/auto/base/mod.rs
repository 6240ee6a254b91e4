//! Coding by the differences from a base, which is a file that both encoder and decoder have.
//!
//! `index` and `align` match parts of a block with parts of the base. Those parts become
//! `references`, and the rest of the block is coded as usual.

mod align;
mod choose;
mod classes;
mod encode;
mod index;
mod raw_bits;
mod references;

use std::fmt;
use std::io;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

pub(super) use self::encode::BaseEncoder;
use self::index::Index;
pub(super) use self::references::{BaseError, read_block};

/// The fingerprint covers this many pieces, of this size.
const PIECES: u64 = 64;
const PIECE: u64 = 4096;

/// Bytes that can be read at any position, from several threads at once.
pub trait ReadAt: Send + Sync + RefUnwindSafe {
    /// How many bytes there are.
    fn size(&self) -> io::Result<u64>;

    /// Fills all of `buffer` with the bytes from `offset` on, or fails.
    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;
}

#[cfg(unix)]
impl ReadAt for std::fs::File {
    /// A block device states no length, so the file is asked where it ends.
    fn size(&self) -> io::Result<u64> {
        io::Seek::seek(&mut &*self, io::SeekFrom::End(0))
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        std::os::unix::fs::FileExt::read_exact_at(self, buffer, offset)
    }
}

impl ReadAt for Vec<u8> {
    fn size(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let rest = usize::try_from(offset).ok().and_then(|offset| self.get(offset..));
        io::Read::read_exact(&mut rest.unwrap_or_default(), buffer)
    }
}

/// Data that the input is close to, such as the model that it was tuned from. The two need not line
/// up. Clones share one index, which the first encoder builds.
///
/// ```
/// use bitmill::huff::{self, Base, Options};
///
/// let old: Vec<u8> = (0..50_000u32).flat_map(|it| it.wrapping_pow(5).to_le_bytes()).collect();
/// let new = [b"A new header", &old[1000..]].concat();
/// let base = Base::new(old)?;
/// let encoded = huff::encode(&new, &Options::default().with_base(base.clone()));
/// assert!(encoded.len() < 200 && huff::decode(&encoded).is_err());
///
/// let mut decoded = Vec::new();
/// base.unpacker().decode(&encoded[..], &mut decoded)?;
/// assert_eq!(decoded, new);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone)]
pub struct Base(Arc<Shared>);

struct Shared {
    source: Box<dyn ReadAt>,
    identity: Identity,
    index: OnceLock<Index>,
    /// The first error in reading the base while encoding.
    failure: OnceLock<io::ErrorKind>,
}

/// How a stream identifies its base.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::huff) struct Identity {
    len: u64,
    fingerprint: u32,
}

impl Base {
    /// Reads up to 256 KiB of `source`, for its fingerprint.
    pub fn new(source: impl ReadAt + 'static) -> io::Result<Self> {
        let (len, mut hasher, mut piece) =
            (source.size()?, crc32fast::Hasher::new(), [0; PIECE as usize]);
        let stride = len.div_ceil(PIECES).max(PIECE);
        for start in (0..PIECES).map(|index| index * stride).take_while(|&start| start < len) {
            let piece = &mut piece[..PIECE.min(len - start) as usize];
            source.fill_at(piece, start)?;
            hasher.update(piece);
        }
        let identity = Identity { len, fingerprint: hasher.finalize() };
        let (index, failure) = Default::default();
        Ok(Self(Arc::new(Shared { source: Box::new(source), identity, index, failure })))
    }

    /// Fails if an encoder could not read part of the base. The stream is still valid, but does not
    /// refer to that part.
    pub fn check(&self) -> io::Result<()> {
        self.0.failure.get().map_or(Ok(()), |&kind| Err(kind.into()))
    }

    pub(in crate::huff) fn identity(&self) -> Identity {
        self.0.identity
    }

    fn len(&self) -> u64 {
        self.0.identity.len
    }

    /// Fills `buffer` for an encoder, and returns whether it could.
    fn try_fill(&self, buffer: &mut [u8], offset: u64) -> bool {
        self.0
            .source
            .fill_at(buffer, offset)
            .map_err(|error| self.0.failure.set(error.kind()))
            .is_ok()
    }

    fn index(&self) -> &Index {
        self.0.index.get_or_init(|| Index::of(self))
    }
}

/// Bases are equal if a stream would identify them in the same way.
impl PartialEq for Base {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Base {}

impl fmt::Debug for Base {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Base").field(&self.identity()).finish()
    }
}

impl Identity {
    pub(in crate::huff) fn to_bytes(self) -> Vec<u8> {
        [&self.len.to_le_bytes()[..], &self.fingerprint.to_le_bytes()].concat()
    }

    pub(in crate::huff) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (len, fingerprint) = bytes.split_first_chunk()?;
        Some(Self {
            len: u64::from_le_bytes(*len),
            fingerprint: u32::from_le_bytes(fingerprint.try_into().ok()?),
        })
    }

    /// The short form that a listing shows.
    pub(in crate::huff) fn brief(self) -> String {
        format!("base={}:{:08x}", self.len, self.fingerprint)
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} bytes with the fingerprint {:08x}", self.len, self.fingerprint)
    }
}
