//! A loop's whole effect as straight-line code.
//!
//! A loop that runs n times costs n iterations, and a nest costs their product. A summary costs the
//! same for any n, and being straight-line code, it lets the loop around it have a summary too.
//!
//! Most loops have one only on a condition. To copy x, a program empties it into y and a scratch
//! cell, and then empties that back. If the scratch cell starts at zero, x ends as it began and
//! every iteration is alike. If not, x grows in the first iteration, and no one formula fits all
//! iterations. So a summary lists bytes that it assumes, and is exact whenever they are there. They
//! are proved where the loop is used, or become the assumptions of the enclosing loop's summary, or
//! else are tested after each ordinary iteration, which as a rule leaves them true.

use super::block::Block;
use super::graph::{Value, ZERO};
use crate::dpql::arithmetic::Mode;
use crate::dpql::ir::Expression::Select;
use crate::dpql::ir::Statement;

/// The longest summary that is kept. Each is copied into the next, so this bounds a nest's work.
const MAX_LEN: usize = 256;

pub(super) struct Summary {
    /// Bytes by their cells' offsets from the loop's own.
    pub assumed: Box<[(i16, u8)]>,
    /// Whether it stands for a loop that can make more than one iteration.
    repeats: bool,
    /// These leave the loop's cell at zero, unless the loop never ends. If the cell starts at zero
    /// they do nothing. For a summary that `repeats`, that holds even if the assumptions fail.
    statements: Box<[Statement]>,
}

impl Summary {
    pub fn new(
        statements: Vec<Statement>,
        assumed: Box<[(i16, u8)]>,
        repeats: bool,
    ) -> Option<Self> {
        let fits = statements.len() + assumed.len() <= MAX_LEN;
        fits.then(|| Self { assumed, repeats, statements: statements.into() })
    }

    /// What is true of any loop: if its cell is zero, it does nothing.
    pub fn of_skipping() -> Self {
        Self { assumed: [(0, 0)].into(), repeats: false, statements: [].into() }
    }

    /// Whether an ordinary iteration may make its assumptions true.
    pub fn needs_iteration(&self) -> bool {
        self.repeats && !self.assumed.is_empty()
    }

    pub fn len(&self) -> usize {
        self.statements.len()
    }

    pub fn holds_in(&self, block: &Block) -> bool {
        self.assumed.iter().all(|&(offset, byte)| {
            block.cells.get(&(block.at + offset)).is_some_and(|cell| cell.now == Value::Known(byte))
        })
    }

    pub fn apply(&self, block: &mut Block) {
        block.replay(&self.statements);
    }

    /// Tests the assumptions at run time, and hides the loop's cell from the summary if any fails.
    ///
    /// The summary does nothing when the cell is zero, so no branch is needed and the block is not
    /// split.
    pub fn apply_if_it_holds(&self, block: &mut Block) {
        let counter = block.current();
        let mut shown = counter;
        for &(offset, byte) in &self.assumed {
            let found = block.cell(offset).now;
            // Under clamping a difference stops at zero, so a test for equality needs a subtraction
            // each way.
            let excess = block.graph.add(found, -i64::from(byte));
            let shortfall = block.graph.add_scaled(Value::Known(byte), found, -1);
            shown = block.graph.make(Select(excess, ZERO, shown));
            if block.graph.mode == Mode::Clamp {
                shown = block.graph.make(Select(shortfall, ZERO, shown));
            }
        }
        block.cell(0).now = shown;
        self.apply(block);
        let left = block.current();
        block.cell(0).now = block.graph.make(Select(shown, left, counter));
    }
}
