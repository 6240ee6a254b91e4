//! What a stream needs from an update rule.

use super::shape::Shape;
use super::tree::Tree;
use crate::bits::{BitReader, BitWriter};

/// A tree of bytes and the rule that reshapes it after each symbol.
pub(super) trait Model: Send + Sync {
    fn tree(&self) -> &Tree;

    /// Counts one more `symbol`.
    fn update(&mut self, symbol: u8);

    fn encode(&mut self, data: &[u8], writer: &mut BitWriter) {
        for &symbol in data {
            self.tree().write_symbol(symbol, writer);
            self.update(symbol);
        }
    }

    /// Decodes until `data` is full or [`Shape::read_symbol`] would fail. Returns how many bytes.
    fn decode(&mut self, reader: &mut BitReader<'_>, data: &mut [u8]) -> usize {
        for (done, byte) in data.iter_mut().enumerate() {
            let Ok(symbol) = self.tree().read_symbol(reader) else { return done };
            *byte = symbol;
            self.update(symbol);
        }
        data.len()
    }
}
