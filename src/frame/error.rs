//! Why a framed stream could not be read.

use std::io;

use super::codec::{BlockError, Descriptor, OpenError};

/// Why a framed stream could not be read. Offsets count bytes of the encoded input.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The input is empty or does not start with a stream's magic number.
    #[error("not a framed stream: no header at byte 0")]
    NotFramed,
    /// The input ends inside a stream.
    #[error("the stream is cut short at byte {offset}")]
    #[non_exhaustive]
    Truncated {
        /// The length of the input.
        offset: u64,
    },
    /// The input is damaged.
    #[error("corrupt at byte {offset}: {damage}")]
    #[non_exhaustive]
    Corrupt {
        /// Where the damaged header, block or end starts.
        offset: u64,
        /// What is wrong with it.
        damage: Damage,
    },
    /// The stream has a format version that this release does not know.
    #[error("unsupported format version {version} at byte {offset}")]
    #[non_exhaustive]
    UnsupportedVersion {
        /// Where the stream starts.
        offset: u64,
        /// The version in its header.
        version: u8,
    },
    /// The stream has a codec or parameters that this decoder does not know.
    #[error("unsupported codec {codec} with parameters {parameters:?} at byte {offset}")]
    #[non_exhaustive]
    UnsupportedCodec {
        /// Where the stream starts.
        offset: u64,
        /// The codec in its header.
        codec: u8,
        /// The parameters in its header.
        parameters: Vec<u8>,
    },
    /// A block is sound, but has a kind of part that this release does not know.
    #[error("unsupported block at byte {offset}: {reason}")]
    #[non_exhaustive]
    UnsupportedBlock {
        /// Where the block starts.
        offset: u64,
        /// What is not known.
        reason: String,
    },
    /// The stream is sound, but was made with another permutation or base than the one given.
    #[error("stream at byte {offset}: {reason}")]
    #[non_exhaustive]
    Mismatch {
        /// Where the stream starts.
        offset: u64,
        /// What differs.
        reason: String,
    },
    /// The input holds more data than the decoder's `max_size`, or than the caller's buffer.
    #[error("the block at byte {offset} takes the data over the limit of {limit} bytes")]
    #[non_exhaustive]
    TooLarge {
        /// Where the first block that does not fit starts.
        offset: u64,
        /// The limit in force.
        limit: u64,
    },
    /// The range that was asked for passes the end of the data.
    #[error("the range passes the end of the data, which has {len} bytes")]
    #[non_exhaustive]
    PastEnd {
        /// The length of the data of all streams.
        len: u64,
    },
}

/// What is wrong with a corrupt stream.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Damage {
    /// A stream's header fails its checksum.
    #[error("the stream header fails its checksum")]
    StreamHeader,
    /// A block's header or the stream's end is malformed or fails its checksum.
    #[error("no valid block starts here")]
    BlockHeader,
    /// A block's payload fails its checksum.
    #[error("the block fails its checksum")]
    Payload,
    /// A block is missing, repeated or out of order.
    #[error("a block is missing or out of order (expected data from {expected}, found {found})")]
    #[non_exhaustive]
    Position {
        /// The length of the stream's data so far.
        expected: u64,
        /// The position that the block or end gives.
        found: u64,
    },
    /// A block continues a model that was not kept, or that has seen too much.
    #[error("the block continues a model that has ended")]
    Model,
    /// The blocks are not those that the stream's end was written for.
    #[error("the blocks come from different streams")]
    Chain,
    /// What follows a stream is neither a stream nor zeros to the end of the input.
    #[error("trailing garbage")]
    TrailingGarbage,
    /// The codec cannot decode a payload whose checksum holds.
    #[error("{0}")]
    Codec(String),
}

impl Error {
    pub(super) fn corrupt(offset: u64, damage: Damage) -> Self {
        Self::Corrupt { offset, damage }
    }

    pub(super) fn refused(open_error: OpenError, descriptor: &Descriptor, offset: u64) -> Self {
        let Descriptor { id: codec, parameters } = descriptor.clone();
        match open_error {
            OpenError::Unknown => Self::UnsupportedCodec { offset, codec, parameters },
            OpenError::Mismatch(reason) => Self::Mismatch { offset, reason },
        }
    }

    /// The error of the block at `offset`, in the stream at `stream_offset`.
    pub(super) fn of_block(error: BlockError, offset: u64, stream_offset: u64) -> Self {
        match error {
            BlockError::Corrupt(reason) => Self::corrupt(offset, Damage::Codec(reason)),
            BlockError::Unsupported(reason) => Self::UnsupportedBlock { offset, reason },
            BlockError::WrongBase { reason, .. } => {
                Self::Mismatch { offset: stream_offset, reason }
            }
            BlockError::Io(error) => Self::Io(error),
        }
    }

    /// A copy of the error. That of an I/O error has only its kind and its message.
    pub(super) fn duplicate(&self) -> Self {
        match *self {
            Self::Io(ref error) => Self::Io(io::Error::new(error.kind(), error.to_string())),
            Self::NotFramed => Self::NotFramed,
            Self::Truncated { offset } => Self::Truncated { offset },
            Self::Corrupt { offset, ref damage } => Self::corrupt(offset, damage.clone()),
            Self::UnsupportedVersion { offset, version } => {
                Self::UnsupportedVersion { offset, version }
            }
            Self::UnsupportedCodec { offset, codec, ref parameters } => {
                Self::UnsupportedCodec { offset, codec, parameters: parameters.clone() }
            }
            Self::UnsupportedBlock { offset, ref reason } => {
                Self::UnsupportedBlock { offset, reason: reason.clone() }
            }
            Self::Mismatch { offset, ref reason } => {
                Self::Mismatch { offset, reason: reason.clone() }
            }
            Self::TooLarge { offset, limit } => Self::TooLarge { offset, limit },
            Self::PastEnd { len } => Self::PastEnd { len },
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Io(error) => error,
            Error::Truncated { .. } | Error::PastEnd { .. } => {
                Self::new(io::ErrorKind::UnexpectedEof, error)
            }
            Error::TooLarge { .. } => Self::new(io::ErrorKind::FileTooLarge, error),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}

impl From<Damage> for io::Error {
    fn from(error: Damage) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}
