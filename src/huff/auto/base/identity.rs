//! How a stream names a file of its base: by content, so that the file may be renamed.

use std::fmt;

use crate::bits::BitWriter;
use crate::huff::auto::format::read_within;
use crate::huff::payload::{Fields, PayloadError, write_varint};

/// The most files that one block refers to.
pub(super) const MAX_FILES: usize = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::huff) struct Identity {
    pub(super) len: u64,
    pub(super) fingerprint: u32,
}

impl Identity {
    /// Writes the list of a block's files.
    pub(super) fn write_all(files: &[Self], payload: &mut BitWriter) {
        write_varint(files.len() as u64, payload);
        for file in files {
            write_varint(file.len, payload);
            payload.extend(&file.fingerprint.to_le_bytes());
        }
    }

    /// The inverse of [`write_all`](Self::write_all). The lengths add up to less than 2^63.
    pub(in crate::huff) fn read_all(fields: &mut Fields<'_>) -> Result<Vec<Self>, PayloadError> {
        let mut room = u64::MAX >> 1;
        let files = (0..read_within(fields, 1..=MAX_FILES, "the number of files")?).map(|_| {
            let len = fields.varint(9)?.filter(|len| (1..=room).contains(len));
            let len = len.ok_or(PayloadError::Range("a file's length"))?;
            room -= len;
            Ok(Self { len, fingerprint: fields.number(4)? as u32 })
        });
        files.collect()
    }

    /// Reads the one file that a header of codec 5 names.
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
