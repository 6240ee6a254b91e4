//! Executes one iteration of a loop symbolically, and extends its effect to the whole loop.

use std::collections::BTreeMap;

use super::block::{Block, MAX_OFFSET};
use super::graph::{ONE, Value, ZERO};
use super::pieces::{Piece, Source};
use super::summary::Summary;
use super::variation::Variation;
use super::{clamping, wrapping};
use crate::dpql::arithmetic::Mode;
use crate::dpql::ir::Expression::Select;

/// The largest iteration that is studied.
const MAX_SIZE: usize = 1024;

/// Bytes by their cells' offsets from the loop's own.
pub(super) type Assumptions = BTreeMap<i16, u8>;

pub(super) struct Iteration {
    pub block: Block,
    /// If executing the iteration added to these assumptions, it must be executed again.
    pub assumed: Assumptions,
}

impl Iteration {
    /// Returns `None` unless `source` and then `rest` reduce to straight-line code with no net
    /// pointer movement.
    pub fn run(source: Source, rest: Option<&Summary>, assumed: &Assumptions) -> Option<Self> {
        let mut block = Block::new(source.mode, assumed.clone());
        // The loop's own cell is there even if the body ignores it.
        block.cell(0);
        let mut iteration = Self { block, assumed: assumed.clone() };
        iteration.read(source)?;
        if let Some(rest) = rest {
            iteration.run_inner(std::slice::from_ref(rest))?;
        }
        iteration.is_near().then_some(iteration)
    }

    /// An iteration that comes after another, and so finds some cells as every iteration leaves
    /// them.
    pub fn run_later(source: Source, assumed: &Assumptions) -> Option<Self> {
        let mut iteration = Self::run(source, None, assumed)?;
        let first = iteration.block.cells.clone();
        iteration.read(source)?;
        let mut settled = Vec::new();
        for (offset, cell) in &mut iteration.block.cells {
            if first.get(offset).is_some_and(|first| first.now == cell.now) {
                cell.before = cell.now;
                settled.push((*offset, cell.now));
            }
            cell.now = cell.before;
        }
        iteration.block.costs.clear();
        iteration.read(source)?;
        let variation = Variation::of(&iteration.block);
        let stays =
            |&(at, value): &_| iteration.block.cells[&at].now == value && !variation.varies(value);
        let keeps = |(at, &byte)| iteration.block.cells[at].now == Value::Known(byte);
        let is_sound = settled.iter().all(stays) && assumed.iter().all(keeps);
        (is_sound && iteration.assumed == *assumed && iteration.is_near()).then_some(iteration)
    }

    fn read(&mut self, source: Source) -> Option<()> {
        for (piece, steps) in source.pieces() {
            self.block.count(steps, Vec::new());
            match piece {
                Piece::Adjust(change) => self.block.adjust(change),
                Piece::Move(distance) => self.block.at += distance,
                Piece::Print => return None,
                Piece::Loop(id) => self.run_inner(&source.loops[id].summaries)?,
            }
            if self.block.at.abs() > MAX_OFFSET || self.block.size() > MAX_SIZE {
                return None;
            }
        }
        (self.block.at == 0).then_some(())
    }

    fn is_near(&self) -> bool {
        self.block.cells.keys().all(|offset| offset.abs() <= MAX_OFFSET)
    }

    fn run_inner(&mut self, summaries: &[Summary]) -> Option<()> {
        if self.block.current() != ZERO {
            let summary = summaries.iter().find(|summary| self.adopt_assumptions(summary))?;
            summary.apply(&mut self.block);
        }
        (self.block.current() == ZERO).then_some(())
    }

    /// Adopts an inner loop's assumptions, provided that the unproved ones are about cells not yet
    /// written.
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

    /// Assumes the value that the iteration leaves in each assumed cell. Returns whether any
    /// assumption changed.
    pub fn revise_assumptions(&mut self) -> Option<bool> {
        let mut revised = false;
        for (offset, byte) in &mut self.assumed {
            let Value::Known(left) = self.block.cells[offset].now else { return None };
            revised |= std::mem::replace(byte, left) != left;
        }
        Some(revised)
    }

    /// Assumes that cells which the iteration sets to a constant, always or at times, start with
    /// it.
    pub fn assume_scratch_cells(&mut self) {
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

    /// Turns the iteration into one that happens only if the loop's cell was not zero.
    pub fn make_conditional(&mut self) {
        let test = self.block.cell(0).before;
        for offset in Vec::from_iter(self.block.cells.keys().copied()) {
            self.keep_unless_entered(offset);
        }
        let iterations = self.block.graph.make(Select(test, ONE, ZERO));
        self.scale_costs(iterations);
    }

    /// Turns the iteration into all the iterations that the loop makes.
    pub fn repeat(&mut self) -> Option<()> {
        let variation = Variation::of(&self.block);
        if self.block.costs.keys().flatten().any(|&factor| variation.varies(factor)) {
            return None;
        }
        let Block { graph, cells, .. } = &mut self.block;
        let changed = cells.iter().filter(|(_, cell)| cell.now != cell.before);
        let (finished, moving): (Vec<i16>, Vec<i16>) =
            changed.map(|(&at, _)| at).partition(|&at| variation.is_final(at, cells[&at].now));
        let (iterations, values) = match graph.mode {
            Mode::Clamp => clamping::repeat(graph, cells, &moving, &variation)?,
            Mode::Wrap => wrapping::repeat(graph, cells, &moving, &variation)?,
        };
        for (offset, value) in moving.into_iter().zip(values) {
            self.block.cell(offset).now = value;
        }
        finished.into_iter().for_each(|offset| self.keep_unless_entered(offset));
        self.scale_costs(iterations);
        Some(())
    }

    fn keep_unless_entered(&mut self, offset: i16) {
        let (test, cell) = (self.block.cell(0).before, *self.block.cell(offset));
        self.block.cell(offset).now = self.block.graph.make(Select(test, cell.now, cell.before));
    }

    fn scale_costs(&mut self, iterations: Value) {
        for (mut factors, steps) in std::mem::take(&mut self.block.costs) {
            factors.push(iterations);
            self.block.count(steps, factors);
        }
    }
}
