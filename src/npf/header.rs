//! The four bytes that start a pair's DI.

use super::error::{Damage, PairError, Part};
use super::width::Width;

pub(super) const LEN: usize = 4;

#[derive(Debug)]
pub(super) struct Header {
    pub(super) width: Width,
    /// How many extra lengths DI's padding decodes to, which must be skipped.
    pub(super) skip: usize,
    /// The last bytes of the data, which no chunk covers in full.
    pub(super) leftover: Vec<u8>,
    pub(super) permuted: bool,
}

impl Header {
    pub(super) fn to_bytes(&self) -> [u8; LEN] {
        let fields = self.width.index() << 5 | self.skip << 3 | self.leftover.len() << 1;
        let mut bytes = [fields as u8 | u8::from(self.permuted), 0, 0, 0];
        bytes[1..=self.leftover.len()].copy_from_slice(&self.leftover);
        bytes
    }

    /// Parses the first [`LEN`] bytes of DI, or all that there are.
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, PairError> {
        if bytes.len() < LEN {
            return Err(Part::Di.corrupt(bytes.len() as u64, Damage::ShortHeader));
        }
        let invalid = |at: usize| Part::Di.corrupt(at as u64, Damage::Header(bytes[at]));
        let fields = usize::from(bytes[0]);
        let width = *Width::ALL.get(fields >> 5).ok_or_else(|| invalid(0))?;
        let (skip, leftover) = (fields >> 3 & 3, fields >> 1 & 3);
        if skip > 7 / (width as usize - 1) || leftover >= width.unit() {
            return Err(invalid(0));
        }
        if let Some(at) = (1 + leftover..LEN).find(|&at| bytes[at] != 0) {
            return Err(invalid(at));
        }
        let leftover = bytes[1..1 + leftover].to_vec();
        Ok(Self { width, skip, leftover, permuted: fields & 1 == 1 })
    }
}
