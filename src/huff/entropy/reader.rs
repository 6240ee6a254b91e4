//! Decodes one plane.

use super::format::{Plane, Symbols};
use super::lanes::Table;
use super::pairs;
use super::tree::{Lists, TreeReader};
use crate::huff::payload::PayloadError;

/// The state that the planes at one offset in the word share, which is their last code.
#[derive(Default)]
pub(in crate::huff) struct PlaneReader(Option<Code>);

enum Code {
    Lanes(Box<Table>),
    Tree(Box<TreeReader>),
}

/// Buffers that all planes use in turn.
#[derive(Default)]
pub(in crate::huff) struct ReadBuffers {
    pairs: Vec<u8>,
    lists: Lists,
}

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
    /// Fills `bytes`, which has the length that `plane` was read with.
    pub(in crate::huff) fn read(
        &mut self,
        plane: &Plane<'_>,
        bytes: &mut [u8],
        ReadBuffers { pairs, lists }: &mut ReadBuffers,
    ) -> Result<(), PayloadError> {
        let Some((base, patches)) = plane.pairs else {
            return decode_symbols(&plane.symbols, &mut self.0, lists, bytes);
        };
        let count = bytes.len().div_ceil(2);
        pairs.resize(count.max(pairs.len()), 0);
        decode_symbols(&plane.symbols, &mut self.0, lists, &mut pairs[..count])?;
        pairs::unpack(&pairs[..count], base, bytes);
        patches.apply(bytes)
    }
}

/// It is never inlined, so that the benchmark can count its instructions.
#[inline(never)]
fn decode_symbols(
    symbols: &Symbols<'_>,
    code: &mut Option<Code>,
    lists: &mut Lists,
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
                *code = Some(Code::Lanes(Box::new(Table::of(lengths))));
            }
            let Some(Code::Lanes(table)) = code else { return Err(PayloadError::NoCode) };
            table.read(*lanes, target)?;
            patches.apply(target)
        }
        Symbols::Tree(lengths, nodes, patches) => {
            if let Some(lengths) = lengths {
                *code = Some(Code::Tree(Box::new(TreeReader::of(lengths))));
            }
            let Some(Code::Tree(tree)) = code else { return Err(PayloadError::NoCode) };
            tree.read(*nodes, lists, target)?;
            patches.apply(target)
        }
    }
}
