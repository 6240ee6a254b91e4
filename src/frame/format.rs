//! The byte layout of headers, blocks and ends, as `docs/frame.md` gives it.

use super::codec::Descriptor;

pub(super) const MAGIC: [u8; 4] = *b"\x89BML";
pub(super) const MARKER: [u8; 2] = [0xb7, 0xd9];
const VERSION: u8 = 1;
const END: u8 = 0x80;

/// The most data that a block holds, and that a model sees between resets.
pub(crate) const MAX_BLOCK_SIZE: usize = 4 << 20;
pub(super) const MAX_PAYLOAD: usize = max_payload(MAX_BLOCK_SIZE);
/// No block header or end is longer, nor is a stream's header without its parameters.
pub(super) const MAX_RECORD: usize = 28;

/// The longest payload that any codec makes of `len` bytes.
pub(super) const fn max_payload(len: usize) -> usize {
    2 * len + 64
}

/// How much data each block of a stream holds: from 1 KiB to 4 MiB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockSize(usize);

impl BlockSize {
    /// Returns `None` for a size out of range.
    pub const fn new(bytes: usize) -> Option<Self> {
        if bytes >= 1 << 10 && bytes <= MAX_BLOCK_SIZE { Some(Self(bytes)) } else { None }
    }

    /// The size in bytes.
    pub const fn get(self) -> usize {
        self.0
    }
}

/// Why bytes do not parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ParseError {
    /// More input is needed.
    Incomplete,
    /// The bytes do not start with the magic number or marker.
    Absent,
    Invalid,
    Version(u8),
}

/// A value and how many bytes it took.
pub(super) type Parsed<T> = Result<(T, usize), ParseError>;

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub(super) descriptor: Descriptor,
    pub(super) tag: u32,
}

impl Header {
    /// Appends a header and returns its tag.
    pub(super) fn write(descriptor: &Descriptor, salt: u32, bytes: &mut Vec<u8>) -> u32 {
        let start = bytes.len();
        bytes.extend(MAGIC);
        bytes.extend([VERSION, descriptor.id, descriptor.parameters.len() as u8]);
        bytes.extend(&descriptor.parameters);
        bytes.extend(salt.to_le_bytes());
        append_check(0, bytes, start)
    }

    pub(super) fn parse(bytes: &[u8]) -> Parsed<Self> {
        let mut fields = Fields::after(&MAGIC, bytes)?;
        match fields.byte()? {
            VERSION => {}
            other => return Err(ParseError::Version(other)),
        }
        let id = fields.byte()?;
        let count = fields.byte()?;
        let parameters = fields.take(count.into())?.to_vec();
        let _salt = fields.word()?;
        let tag = fields.check(0)?;
        Ok((Self { descriptor: Descriptor { id, parameters }, tag }, fields.used))
    }
}

/// The codec of the stream that `bytes` start with, if they start with one.
pub(crate) fn codec_id(bytes: &[u8]) -> Option<u8> {
    Header::parse(bytes).ok().map(|(header, _)| header.descriptor.id)
}

/// Whether `bytes` start like a stream, even one that is truncated or has one wrong byte in its
/// magic number. `Err` means that more input could change the answer, and holds the answer if there
/// is none.
pub(crate) fn starts_as_stream(bytes: &[u8]) -> Result<bool, bool> {
    let wrong = bytes.iter().zip(MAGIC).filter(|&(&byte, expected)| byte != expected).count();
    match (wrong, bytes.get(MAGIC.len()..)) {
        (2.., _) => Ok(false),
        (_, None) => Err(wrong == 0 && !bytes.is_empty()),
        (0, Some(_)) => Ok(true),
        (1, Some(rest)) => match Header::parse(&[&MAGIC, rest].concat()) {
            Err(ParseError::Incomplete) => Err(false),
            parsed => Ok(parsed.is_ok()),
        },
    }
}

/// What a reader must know of a block without decoding it, or the blocks around it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Flags {
    /// The payload is the data itself, so that noise costs only the block's header.
    pub(super) stored: bool,
    /// The block starts from the model of the one before, which a flush ended early. It must wait
    /// for that block, and is lost with it.
    pub(super) continues: bool,
    /// The next block may continue this one's model. Only then does a reader need to update the
    /// model with a stored block, or pass the model to another thread.
    pub(super) keeps: bool,
    /// The payload holds a stream's magic number, as an archive of framed files does. If it is
    /// damaged, recovery must not take a header inside it for the start of a stream.
    pub(super) nests: bool,
}

impl Flags {
    fn to_byte(self) -> u8 {
        u8::from(self.stored)
            | u8::from(self.continues) << 1
            | u8::from(self.keeps) << 2
            | u8::from(self.nests) << 3
    }

    fn from_byte(byte: u8) -> Option<Self> {
        let [stored, continues, keeps, nests] = [1, 2, 4, 8].map(|bit| byte & bit != 0);
        (byte < 16).then_some(Self { stored, continues, keeps, nests })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BlockHeader {
    pub(super) flags: Flags,
    pub(super) len: usize,
    pub(super) payload_len: usize,
    pub(super) payload_crc: u32,
}

/// A block's header or a stream's end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    pub(super) position: u64,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Block(BlockHeader),
    End { chain: u32 },
}

impl Record {
    pub(super) fn write(&self, tag: u32, bytes: &mut Vec<u8>) {
        let start = bytes.len();
        bytes.extend(MARKER);
        match self.kind {
            Kind::Block(block) => {
                bytes.push(block.flags.to_byte());
                append_varint(self.position, bytes);
                append_varint(block.len as u64, bytes);
                if !block.flags.stored {
                    append_varint(block.payload_len as u64, bytes);
                }
                bytes.extend(block.payload_crc.to_le_bytes());
            }
            Kind::End { chain } => {
                bytes.push(END);
                append_varint(self.position, bytes);
                bytes.extend(chain.to_le_bytes());
            }
        }
        append_check(tag, bytes, start);
    }

    pub(super) fn parse(bytes: &[u8], tag: u32) -> Parsed<Self> {
        let mut fields = Fields::after(&MARKER, bytes)?;
        let flags = match fields.byte()? {
            END => None,
            byte => Some(Flags::from_byte(byte).ok_or(ParseError::Invalid)?),
        };
        let position = fields.varint()?;
        let kind = match flags {
            None => Kind::End { chain: fields.word()? },
            Some(flags) => {
                let len = fields.length(1, MAX_BLOCK_SIZE)?;
                let payload_len = if flags.stored { len } else { fields.length(0, MAX_PAYLOAD)? };
                Kind::Block(BlockHeader { flags, len, payload_len, payload_crc: fields.word()? })
            }
        };
        fields.check(tag)?;
        Ok((Self { position, kind }, fields.used))
    }
}

/// The chain after a block whose header is `record_bytes`.
pub(super) fn extend_chain(chain: u32, record_bytes: &[u8]) -> u32 {
    crc32(chain, &record_bytes[record_bytes.len() - 4..])
}

pub(super) fn crc32(start: u32, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(start);
    hasher.update(bytes);
    hasher.finalize()
}

fn append_check(tag: u32, bytes: &mut Vec<u8>, start: usize) -> u32 {
    let check = crc32(tag, &bytes[start..]);
    bytes.extend(check.to_le_bytes());
    check
}

fn append_varint(mut value: u64, bytes: &mut Vec<u8>) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

/// Parses fields one at a time, so that it never waits on a pipe for bytes that it does not need.
struct Fields<'a> {
    bytes: &'a [u8],
    used: usize,
}

impl<'a> Fields<'a> {
    fn after(prefix: &[u8], bytes: &'a [u8]) -> Result<Self, ParseError> {
        let mut fields = Self { bytes, used: 0 };
        for &expected in prefix {
            if fields.byte()? != expected {
                return Err(ParseError::Absent);
            }
        }
        Ok(fields)
    }

    fn take(&mut self, count: usize) -> Result<&'a [u8], ParseError> {
        let field = self.bytes.get(self.used..self.used + count).ok_or(ParseError::Incomplete)?;
        self.used += count;
        Ok(field)
    }

    fn byte(&mut self) -> Result<u8, ParseError> {
        Ok(self.take(1)?[0])
    }

    fn word(&mut self) -> Result<u32, ParseError> {
        Ok(u32::from_le_bytes([self.byte()?, self.byte()?, self.byte()?, self.byte()?]))
    }

    fn varint(&mut self) -> Result<u64, ParseError> {
        let mut value = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return if byte == 0 && shift > 0 { Err(ParseError::Invalid) } else { Ok(value) };
            }
        }
        Err(ParseError::Invalid)
    }

    fn length(&mut self, least: usize, most: usize) -> Result<usize, ParseError> {
        let value = usize::try_from(self.varint()?).ok();
        value.filter(|value| (least..=most).contains(value)).ok_or(ParseError::Invalid)
    }

    fn check(&mut self, tag: u32) -> Result<u32, ParseError> {
        let expected = crc32(tag, &self.bytes[..self.used]);
        if self.word()? == expected { Ok(expected) } else { Err(ParseError::Invalid) }
    }
}
