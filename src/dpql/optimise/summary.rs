//! A loop's whole effect as straight code.
//!
//! One pass through the body is run on symbols, with inner loops replaced by their summaries. If
//! it clears the loop's cell, the summary is that pass under a condition. Otherwise each cell must
//! change in a way that can be repeated any number of times at once.
//!
//! Scratch cells spoil that, since the first pass finds them holding anything. So a summary may
//! assume that they hold what every pass leaves in them. The assumption is proved where the loop
//! is used, or passed outwards to the enclosing loop's summary, or else tested as the loop runs.
//! Failing that, the summary starts with one ordinary pass, after which such cells have settled.

use super::block::Block;
use super::graph::{Value, ZERO};
use super::pass::{Assumptions, Pass};
use super::pieces::Source;
use crate::dpql::arithmetic::Mode;
use crate::dpql::ir::Expression::Select;
use crate::dpql::ir::Statement;

/// The longest summary that is kept.
const MAX_LEN: usize = 256;
/// How many times a pass is run again with more assumptions.
const MAX_ROUNDS: usize = 6;

pub(super) struct Summary {
    pub assumed: Box<[(i16, u8)]>,
    /// Whether it stands for a loop that can make more than one pass.
    repeats: bool,
    /// They leave the loop's cell at zero, unless the loop never ends. If it starts at zero they
    /// do nothing, and where it `repeats`, even if the assumptions fail.
    statements: Box<[Statement]>,
}

impl Summary {
    fn new(mut pass: Pass, repeats: bool) -> Option<Self> {
        let statements: Box<[_]> = pass.block.statements().into();
        let summary = Self { assumed: pass.assumed.into_iter().collect(), repeats, statements };
        (summary.len() + summary.assumed.len() <= MAX_LEN).then_some(summary)
    }

    /// Whether an ordinary pass may make its assumptions true.
    pub fn needs_pass(&self) -> bool {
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
    pub fn apply_if_it_holds(&self, block: &mut Block) {
        let counter = block.current();
        let mut shown = counter;
        for &(offset, byte) in &self.assumed {
            let found = block.cell(offset).now;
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

/// The summaries of a loop. If the first needs a pass before it, a second may include that pass.
pub(super) fn of_loop(source: Source) -> Vec<Summary> {
    let Some(first) = summarise(source, None) else { return Vec::new() };
    let peeled = if first.needs_pass() { summarise(source, Some(&first)) } else { None };
    [first].into_iter().chain(peeled).collect()
}

/// Summarises the loop whose body is `source` and then `rest`.
fn summarise(source: Source, rest: Option<&Summary>) -> Option<Summary> {
    let mut assumed = Assumptions::new();
    for _ in 0..MAX_ROUNDS {
        let mut pass = Pass::run(source, rest, &assumed)?;
        if pass.assumed == assumed && pass.block.current() == ZERO {
            pass.make_conditional();
            return Summary::new(pass, false);
        }
        if pass.assumed == assumed && !pass.revise_assumptions()? {
            if pass.repeat().is_some() {
                return Summary::new(pass, true);
            }
            pass.assume_scratch_cells();
        }
        if pass.assumed == assumed {
            return summarise_settling(source, &assumed);
        }
        assumed = pass.assumed;
    }
    None
}

/// One pass, and then a summary of the rest that is right only after that pass.
fn summarise_settling(source: Source, assumed: &Assumptions) -> Option<Summary> {
    let mut later = Pass::run_later(source, assumed)?;
    later.repeat()?;
    let mut whole = Pass::run(source, Some(&Summary::new(later, true)?), assumed)?;
    whole.make_conditional();
    Summary::new(whole, true)
}
