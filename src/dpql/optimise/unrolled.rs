//! Simplifies the iterations of an unrolled loop.

use super::block::Block;
use crate::dpql::arithmetic::Mode;
use crate::dpql::ir::Statement;

/// Simplifies a loop's `iteration`, given that the same iteration and then a `shift` came just
/// before it.
pub(in crate::dpql) fn later_iteration(
    iteration: &[Statement],
    shift: i16,
    mode: Mode,
) -> Vec<Statement> {
    let mut earlier = Block::new(mode, []);
    earlier.replay(iteration);
    earlier.at = shift;
    let mut later = Block::new(mode, earlier.known());
    later.replay(iteration);
    later.statements()
}
