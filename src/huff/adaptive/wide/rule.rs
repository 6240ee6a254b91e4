//! What the two rules for pairs have in common.

use crate::bits::BitWriter;
use crate::huff::adaptive::shape::Shape;

/// A tree of pairs and the rule that reshapes it after each.
pub(in crate::huff::adaptive) trait PairModel:
    Default + Send + Sync
{
    fn shape(&self) -> &impl Shape<u16>;

    /// Resets the tree, in time that depends only on the symbols that it has seen.
    fn clear(&mut self);

    /// Counts one more `symbol`.
    fn update(&mut self, symbol: u16);

    /// Writes `symbol` and counts it.
    #[inline(always)]
    fn encode(&mut self, symbol: u16, writer: &mut BitWriter) {
        self.shape().write_symbol(symbol, writer);
        self.update(symbol);
    }
}

/// Grows `ahead` to include the index `last`. New entries are zero, since no node is that heavy.
#[inline(always)]
pub(super) fn cover<T: Copy + Default>(ahead: &mut Vec<T>, last: u32) {
    const SLACK: usize = 256;
    if last as usize >= ahead.len() {
        ahead.resize(last as usize + SLACK, T::default());
    }
}
