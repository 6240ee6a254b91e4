//! Executes straight-line code symbolically, to learn what it does to each cell.

use std::collections::BTreeMap;

use super::graph::{Cell, Cells, Graph, Node, Value};
use super::schedule;
use crate::dpql::arithmetic::{Change, Mode};
use crate::dpql::ir::{Expression, Slot, Statement};
use crate::dpql::memory::REACH;

/// How far a block's pointer may move from its start. A summary applied there reaches twice as far.
pub(super) const MAX_OFFSET: i16 = REACH / 4;

pub(super) struct Block {
    pub graph: Graph,
    /// The cells that were used or are known.
    pub cells: Cells,
    /// The offset of the pointer.
    pub at: i16,
    /// Steps not yet charged, as a sum of products: sorted factors, and a count.
    pub costs: BTreeMap<Vec<Value>, u64>,
}

impl Block {
    /// A block that starts with the `known` cells holding those bytes.
    pub fn new(mode: Mode, known: impl IntoIterator<Item = (i16, u8)>) -> Self {
        let cell = |byte| Cell { before: Value::Known(byte), now: Value::Known(byte) };
        let cells = known.into_iter().map(|(offset, byte)| (offset, cell(byte))).collect();
        Self { graph: Graph::new(mode), cells, at: 0, costs: BTreeMap::new() }
    }

    /// The start of a loop's body, where the current cell is not zero.
    pub fn inside_loop(mode: Mode) -> Self {
        let mut block = Self::new(mode, []);
        let before = block.graph.push_within(Node::Input(0), (1, 255));
        block.cells.insert(0, Cell { before, now: before });
        block
    }

    /// A measure of the work that it would take to finish the block.
    pub fn size(&self) -> usize {
        self.graph.nodes.len() + self.cells.len() + self.costs.keys().map(Vec::len).sum::<usize>()
    }

    /// The cell at `offset` from the pointer.
    pub fn cell(&mut self, offset: i16) -> &mut Cell {
        let offset = self.at + offset;
        self.cells.entry(offset).or_insert_with(|| {
            let before = self.graph.push(Node::Input(offset));
            Cell { before, now: before }
        })
    }

    pub fn current(&mut self) -> Value {
        self.cell(0).now
    }

    /// The cells whose bytes are known, by their offset from the pointer.
    pub fn known(&self) -> impl Iterator<Item = (i16, u8)> {
        self.cells.iter().filter_map(|(offset, cell)| match cell.now {
            Value::Known(byte) => Some((offset - self.at, byte)),
            Value::Node(_) => None,
        })
    }

    pub fn adjust(&mut self, change: Change) {
        let old = self.current();
        self.cell(0).now = self.graph.make(Expression::Adjust(old, change));
    }

    pub fn print(&mut self, value: Value) {
        self.charge_costs();
        self.graph.push(Node::Print(value));
    }

    /// Notes that `steps` were taken, times all the `factors`.
    pub fn count(&mut self, mut steps: u64, mut factors: Vec<Value>) {
        factors.retain(|&factor| {
            let Value::Known(byte) = factor else { return true };
            steps = steps.saturating_mul(byte.into());
            false
        });
        if steps > 0 {
            factors.sort();
            let total = self.costs.entry(factors).or_default();
            *total = total.saturating_add(steps);
        }
    }

    /// Runs statements whose offsets are from the pointer.
    pub fn replay(&mut self, statements: &[Statement]) {
        let (mut temporaries, mut factors) = (Vec::new(), Vec::new());
        for &statement in statements {
            let mut read = |slot| match slot {
                Slot::Cell(offset) => self.cell(offset).now,
                Slot::Temporary(index) => temporaries[usize::from(index)],
                Slot::Constant(byte) => Value::Known(byte),
            };
            match statement {
                Statement::Assign(target, formula) => {
                    let formula = formula.map(&mut read);
                    let value = self.graph.make(formula);
                    match target {
                        Slot::Cell(offset) => self.cell(offset).now = value,
                        Slot::Temporary(index) => {
                            // Each block numbers its temporaries from zero, in order.
                            temporaries.truncate(index.into());
                            temporaries.push(value);
                        }
                        Slot::Constant(_) => unreachable!("constants are not assigned"),
                    }
                }
                Statement::Factor(slot) => factors.push(read(slot)),
                Statement::Charge(steps) => self.count(steps, std::mem::take(&mut factors)),
                Statement::Print(slot) => {
                    let value = read(slot);
                    self.print(value);
                }
            }
        }
    }

    /// The block's effect, with offsets from where it began. The pointer is left to the caller.
    pub fn statements(&mut self) -> Vec<Statement> {
        self.charge_costs();
        schedule::statements(&self.graph, &self.cells)
    }

    fn charge_costs(&mut self) {
        for (factors, steps) in std::mem::take(&mut self.costs) {
            for node in factors.into_iter().map(Node::Factor).chain([Node::Charge(steps)]) {
                self.graph.push(node);
            }
        }
    }
}
