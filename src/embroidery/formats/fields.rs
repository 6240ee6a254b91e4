//! Reading a binary file's fields in turn, and writing runs of them.

use crate::embroidery::error::Error;
use crate::embroidery::format::Format;

/// A place in a file. Reading past the end is an error, so no count in a header is trusted.
#[derive(Clone, Copy)]
pub struct Fields<'a> {
    file: &'a [u8],
    format: Format,
    /// The offset of the next field, which may be past the end.
    pub at: usize,
}

/// What the length before a text counts.
#[derive(Clone, Copy)]
pub enum Length {
    Bytes,
    /// UTF-8 characters, which pyembroidery and Ink/Stitch count where the format calls for bytes.
    Letters,
}

impl<'a> Fields<'a> {
    pub fn new(file: &'a [u8], format: Format, at: usize) -> Self {
        Self { file, format, at }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.file.get(self.at..).unwrap_or_default()
    }

    pub fn take(&mut self, len: usize) -> Result<&'a [u8], Error> {
        let bytes = self.rest().get(..len).ok_or_else(|| self.truncated())?;
        self.at += len;
        Ok(bytes)
    }

    /// The bytes of a text whose length is given as `count`.
    pub fn text(&mut self, count: usize, length: Length) -> Result<&'a [u8], Error> {
        let start = self.at;
        match length {
            Length::Bytes => return self.take(count),
            Length::Letters => {
                for _ in 0..count {
                    let following = self.byte()?.leading_ones().saturating_sub(1);
                    self.take(following as usize)?;
                }
            }
        }
        Ok(self.file.get(start..self.at).unwrap_or_default())
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let bytes = *self.rest().first_chunk().ok_or_else(|| self.truncated())?;
        self.at += N;
        Ok(bytes)
    }

    pub fn byte(&mut self) -> Result<u8, Error> {
        self.array().map(|[byte]| byte)
    }

    /// Two signed bytes.
    pub fn short_move(&mut self) -> Result<[i32; 2], Error> {
        self.array().map(signed)
    }

    /// Two 16-bit numbers, in the byte order of `number`.
    pub fn long_move(&mut self, number: fn([u8; 2]) -> i16) -> Result<[i32; 2], Error> {
        Ok([self.array()?, self.array()?].map(|bytes| number(bytes).into()))
    }

    pub fn truncated(&self) -> Error {
        Error::Truncated { format: self.format, offset: self.file.len() }
    }

    /// The error for the field that was just read, whose bytes were `found`.
    pub fn damaged(&self, what: &'static str, found: &[u8]) -> Error {
        let value = found.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
        Error::Damaged { format: self.format, offset: self.at - found.len(), what, value }
    }
}

pub fn signed(pair: [u8; 2]) -> [i32; 2] {
    pair.map(|byte| (byte as i8).into())
}

/// Turns y down into y up, and back.
pub fn flipped([x, y]: [i32; 2]) -> [i32; 2] {
    [x, -y]
}

/// The little-endian 32-bit number at `offset`.
pub fn word_at(file: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*file.get(offset..)?.first_chunk()?) as usize)
}

/// Appends numbers that the writer has checked to fit.
pub trait Put {
    fn put_16_le<const N: usize>(&mut self, numbers: [i64; N]);
    fn put_32_le<const N: usize>(&mut self, numbers: [i64; N]);
    fn put_16_be<const N: usize>(&mut self, numbers: [i64; N]);
    fn put_32_be<const N: usize>(&mut self, numbers: [i64; N]);
    fn pad(&mut self, count: usize, byte: u8);
}

impl Put for Vec<u8> {
    fn put_16_le<const N: usize>(&mut self, numbers: [i64; N]) {
        self.extend(numbers.map(|number| (number as u16).to_le_bytes()).as_flattened());
    }

    fn put_32_le<const N: usize>(&mut self, numbers: [i64; N]) {
        self.extend(numbers.map(|number| (number as u32).to_le_bytes()).as_flattened());
    }

    fn put_16_be<const N: usize>(&mut self, numbers: [i64; N]) {
        self.extend(numbers.map(|number| (number as u16).to_be_bytes()).as_flattened());
    }

    fn put_32_be<const N: usize>(&mut self, numbers: [i64; N]) {
        self.extend(numbers.map(|number| (number as u32).to_be_bytes()).as_flattened());
    }

    fn pad(&mut self, count: usize, byte: u8) {
        self.resize(self.len() + count, byte);
    }
}
