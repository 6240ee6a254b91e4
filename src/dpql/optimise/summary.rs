//! A loop's whole effect as straight code.
//!
//! One pass through the body is run on symbols, with inner loops replaced by their summaries. If
//! it clears the loop's cell, the summary is that pass under a condition. Otherwise each cell must
//! change in a way that [`clamping`] or [`wrapping`] can repeat any number of times at once.
//!
//! Scratch cells spoil that, since the first pass finds them holding anything. So a summary may
//! assume that they hold what every pass leaves in them. The assumption is proved where the loop
//! is used, or passed outwards to the enclosing loop's summary, or else tested as the loop runs.

use std::collections::BTreeMap;

use super::block::{Block, MAX_STRAY};
use super::graph::{Graph, Node, ONE, Value, ZERO};
use super::pieces::{Piece, Source};
use super::{clamping, wrapping};
use crate::dpql::arithmetic::Mode;
use crate::dpql::ir::Expression::Select;
use crate::dpql::ir::{Cost, Statement};

/// The largest pass that is studied, and the longest summary that is kept.
const MAX_PASS: usize = 1024;
const MAX_LEN: usize = 256;
/// How many times a pass is run again with more assumptions.
const MAX_ROUNDS: usize = 6;

/// Bytes by their cells' offsets from the loop's own.
type Assumptions = BTreeMap<i16, u8>;

pub(super) struct Summary {
    pub assumed: Box<[(i16, u8)]>,
    /// Whether it stands for any number of passes, and not just one.
    pub repeats: bool,
    /// They leave the loop's cell at zero, unless the loop never ends. If it starts at zero they
    /// do nothing; where `repeats`, even if the assumptions fail.
    statements: Box<[Statement]>,
}

impl Summary {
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

/// The summaries of a loop: none, one, or one that assumes and one that runs a pass first.
pub(super) fn of_loop(source: Source) -> Vec<Summary> {
    let Some(steady) = summarise(source, None) else { return Vec::new() };
    let needs_pass = steady.repeats && !steady.assumed.is_empty();
    let peeled = if needs_pass { summarise(source, Some(&steady)) } else { None };
    [steady].into_iter().chain(peeled).collect()
}

/// Summarises the loop whose body is `source` and then `rest`.
fn summarise(source: Source, rest: Option<&Summary>) -> Option<Summary> {
    let mut assumed = Assumptions::new();
    for _ in 0..MAX_ROUNDS {
        let mut pass = Pass::run(source, rest, &assumed)?;
        if pass.assumed != assumed {
            assumed = pass.assumed;
            continue;
        }
        let repeats = pass.block.current() != ZERO;
        if repeats && (pass.revise_assumptions()? || pass.repeat().is_none()) {
            if pass.assumed == assumed {
                pass.assume_scratch_cells();
            }
            assumed = Some(pass.assumed).filter(|revised| *revised != assumed)?;
            continue;
        }
        if !repeats {
            pass.make_conditional();
        }
        let statements: Box<[_]> = pass.block.statements().into();
        let summary = Summary { assumed: assumed.into_iter().collect(), repeats, statements };
        return (summary.len() + summary.assumed.len() <= MAX_LEN).then_some(summary);
    }
    None
}

/// What a number of passes do, as worked out by [`clamping`] or [`wrapping`].
pub(super) struct Repetition {
    pub passes: Value,
    /// The new value of each cell that changes.
    pub cells: Vec<(i16, Value)>,
}

/// Which values differ from pass to pass.
pub(super) struct Variation(Vec<bool>);

impl Variation {
    fn of(block: &Block) -> Self {
        let mut variation = Self(Vec::with_capacity(block.graph.nodes.len()));
        for node in &block.graph.nodes {
            variation.0.push(match *node {
                Node::Input(offset) => block.cells[&offset].now != block.cells[&offset].before,
                Node::Formula(formula) => formula.operands().any(|value| variation.varies(value)),
                Node::Print(_) | Node::Charge(_) => true,
            });
        }
        variation
    }

    pub fn varies(&self, value: Value) -> bool {
        matches!(value, Value::Node(index) if self.0[usize::from(index)])
    }
}

/// One pass through a loop's body.
struct Pass {
    block: Block,
    /// If running it added to these, it must be run again.
    assumed: Assumptions,
}

impl Pass {
    fn run(source: Source, rest: Option<&Summary>, assumed: &Assumptions) -> Option<Self> {
        let block = Block::new(source.mode, assumed.clone());
        let mut pass = Self { block, assumed: assumed.clone() };
        for (piece, steps) in source.pieces() {
            pass.block.count_steps(steps);
            match piece {
                Piece::Adjust(change) => pass.block.adjust(change),
                Piece::Move(distance) => pass.block.at += distance,
                Piece::Print => return None,
                Piece::Loop(id) => pass.run_inner(&source.loops[id].summaries)?,
            }
            if pass.block.at.abs() > MAX_STRAY || pass.block.size() > MAX_PASS {
                return None;
            }
        }
        if let Some(rest) = rest {
            pass.run_inner(std::slice::from_ref(rest))?;
        }
        let is_near = pass.block.cells.keys().all(|offset| offset.abs() <= MAX_STRAY);
        (pass.block.at == 0 && is_near).then_some(pass)
    }

    fn run_inner(&mut self, summaries: &[Summary]) -> Option<()> {
        if self.block.current() != ZERO {
            let summary = summaries.iter().find(|summary| self.adopt_assumptions(summary))?;
            summary.apply(&mut self.block);
        }
        (self.block.current() == ZERO).then_some(())
    }

    /// Makes an inner loop's assumptions hold, if those in doubt are about untouched cells.
    fn adopt_assumptions(&mut self, inner: &Summary) -> bool {
        let (at, block) = (self.block.at, &mut self.block);
        let possible = inner.assumed.iter().all(|&(offset, byte)| match *block.cell(offset) {
            cell if matches!(cell.now, Value::Known(_)) => cell.now == Value::Known(byte),
            cell => cell.now == cell.before && at + offset != 0,
        });
        for &(offset, byte) in inner.assumed.iter().filter(|_| possible) {
            if std::mem::replace(&mut block.cell(offset).now, Value::Known(byte))
                != Value::Known(byte)
            {
                self.assumed.insert(at + offset, byte);
            }
        }
        possible
    }

    /// Assumes what the pass leaves in each assumed cell, and says whether that is news.
    fn revise_assumptions(&mut self) -> Option<bool> {
        let mut revised = false;
        for (offset, byte) in &mut self.assumed {
            let Value::Known(left) = self.block.cells[offset].now else { return None };
            revised |= std::mem::replace(byte, left) != left;
        }
        Some(revised)
    }

    /// Assumes that cells which the pass sets to a constant, always or at times, start with it.
    fn assume_scratch_cells(&mut self) {
        for (&offset, cell) in self.block.cells.iter().filter(|(offset, _)| **offset != 0) {
            let left = match self.block.graph.formula(cell.now) {
                Some(Select(_, x, y)) if y == cell.before => x,
                Some(Select(_, x, y)) if x == cell.before => y,
                _ => cell.now,
            };
            if let Value::Known(byte) = left {
                self.assumed.insert(offset, byte);
            }
        }
    }

    /// Turns the pass into one that happens only if the loop's cell was not zero.
    fn make_conditional(&mut self) {
        let test = self.block.cell(0).before;
        let Block { graph, cells, .. } = &mut self.block;
        for cell in cells.values_mut() {
            cell.now = graph.make(Select(test, cell.now, cell.before));
        }
        self.scale_costs(|graph, [x, y]| [x, graph.make(Select(test, y, ZERO))]);
    }

    /// Turns the pass into all the passes that the loop makes.
    fn repeat(&mut self) -> Option<()> {
        let variation = Variation::of(&self.block);
        let is_steady =
            |cost: &Cost<_>| cost.factors[0] == ONE && !variation.varies(cost.factors[1]);
        if !self.block.costs.iter().all(is_steady) {
            return None;
        }
        let Repetition { passes, cells } = match self.block.graph.mode {
            Mode::Clamp => clamping::repeat(&mut self.block, &variation)?,
            Mode::Wrap => wrapping::repeat(&mut self.block, &variation)?,
        };
        for (offset, value) in cells {
            self.block.cell(offset).now = value;
        }
        self.scale_costs(|_, [_, factor]| [passes, factor]);
        Some(())
    }

    fn scale_costs(&mut self, scale: impl Fn(&mut Graph, [Value; 2]) -> [Value; 2]) {
        for Cost { steps, factors } in std::mem::take(&mut self.block.costs) {
            let factors = scale(&mut self.block.graph, factors);
            self.block.count(Cost { steps, factors });
        }
    }
}
