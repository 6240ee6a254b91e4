//! Decodes one plane.

use super::format::{Plane, Symbols};
use super::lanes::Table;
use super::pairs;
use crate::huff::payload::PayloadError;

/// The state that the planes at one offset in the word share, which is their last code.
#[derive(Default)]
pub(in crate::huff) struct PlaneReader(Option<Box<Table>>);

impl<'a> Plane<'a> {
    /// Its bytes, if they lie in the payload as they are.
    pub(in crate::huff) fn raw(&self) -> Option<&'a [u8]> {
        match self {
            Self { symbols: Symbols::Raw(bytes), pairs: None } => Some(bytes),
            _ => None,
        }
    }
}

impl PlaneReader {
    /// Fills `bytes`, which has the length that `plane` was read with. `pairs` is a scratch buffer.
    pub(in crate::huff) fn read(
        &mut self,
        plane: &Plane<'_>,
        bytes: &mut [u8],
        pairs: &mut Vec<u8>,
    ) -> Result<(), PayloadError> {
        let Some((base, patches)) = plane.pairs else {
            return decode_symbols(&plane.symbols, &mut self.0, bytes);
        };
        let count = bytes.len().div_ceil(2);
        pairs.resize(count.max(pairs.len()), 0);
        decode_symbols(&plane.symbols, &mut self.0, &mut pairs[..count])?;
        pairs::unpack(&pairs[..count], base, bytes);
        patches.apply(bytes)
    }
}

fn decode_symbols(
    symbols: &Symbols<'_>,
    table: &mut Option<Box<Table>>,
    target: &mut [u8],
) -> Result<(), PayloadError> {
    match symbols {
        Symbols::Raw(bytes) => {
            target.copy_from_slice(bytes);
            Ok(())
        }
        Symbols::Constant(value, patches) => {
            target.fill(*value);
            patches.apply(target)
        }
        Symbols::Coded(lengths, lanes, patches) => {
            if let Some(lengths) = lengths {
                *table = Some(Box::new(Table::of(lengths)));
            }
            table.as_ref().ok_or(PayloadError::NoCode)?.read(*lanes, target)?;
            patches.apply(target)
        }
    }
}
