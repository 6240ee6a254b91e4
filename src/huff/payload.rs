//! The fields of the payloads of byte planes and of `auto`, and what can be wrong with them.

use crate::bits::BitWriter;
use crate::frame::BlockError;

/// What is wrong with a payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum PayloadError {
    #[error("the payload ends inside a segment")]
    Short,
    #[error("the payload goes on after its last segment")]
    Long,
    #[error("a segment has the unknown layout {0:#04x}")]
    Layout(u8),
    #[error("a segment cannot have {0} bytes")]
    Length(usize),
    #[error("{0} has the unknown kind {1}")]
    Unknown(&'static str, u8),
    #[error("a table does not give a complete code")]
    Table,
    #[error("a plane reuses a code that was never sent")]
    NoCode,
    #[error("lane {0} does not end with its last symbol")]
    Lane(usize),
    #[error("the nodes of a tree do not end with its last symbol")]
    Nodes,
    #[error("a patch is malformed or lies beyond its plane")]
    Patch,
    #[error("{0} is out of range")]
    Range(&'static str),
    #[error("a zstd frame is damaged")]
    Zstd,
}

impl From<PayloadError> for BlockError {
    fn from(error: PayloadError) -> Self {
        match error {
            PayloadError::Unknown(..) => Self::Unsupported(error.to_string()),
            _ => Self::Corrupt(error.to_string()),
        }
    }
}

/// The part of a payload that is still to be read.
#[derive(Clone, Copy)]
pub(super) struct Fields<'a>(pub(super) &'a [u8]);

impl<'a> Fields<'a> {
    /// Unsigned LEB128 of at most `most` bytes. A longer one gives `None`.
    pub(super) fn varint(&mut self, most: u32) -> Result<Option<u64>, PayloadError> {
        let mut value = 0;
        for index in 0..most {
            let byte = self.byte()?;
            value |= u64::from(byte % 0x80) << (7 * index);
            if byte < 0x80 {
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// A little-endian number of `size` bytes.
    pub(super) fn number(&mut self, size: usize) -> Result<u64, PayloadError> {
        Ok(self.take(size)?.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)))
    }

    pub(super) fn byte(&mut self) -> Result<u8, PayloadError> {
        self.0.split_off_first().copied().ok_or(PayloadError::Short)
    }

    pub(super) fn take(&mut self, count: usize) -> Result<&'a [u8], PayloadError> {
        self.0.split_off(..count).ok_or(PayloadError::Short)
    }

    /// Fails unless all was read.
    pub(super) fn finish(self) -> Result<(), PayloadError> {
        if self.0.is_empty() { Ok(()) } else { Err(PayloadError::Long) }
    }
}

pub(super) fn write_varint(mut value: u64, payload: &mut BitWriter) {
    while value >= 0x80 {
        payload.write(value % 0x80 + 0x80, 8);
        value >>= 7;
    }
    payload.write(value, 8);
}
