//! Schedules a block's formulas as statements. It drops dead values, and computes in place where
//! possible.

use super::graph::{Cell, Cells, Graph, Node, Value};
use crate::dpql::ir::{Expression, Slot, Statement};

struct Scheduler {
    /// For each node, how many of its uses are still to be written.
    uses: Vec<u32>,
    /// Where each node's byte is.
    locations: Vec<Slot>,
    temporaries: u16,
    statements: Vec<Statement>,
}

pub(super) fn statements(graph: &Graph, cells: &Cells) -> Vec<Statement> {
    let changed = cells.iter().filter(|(_, cell)| cell.now != cell.before);
    let mut stores: Vec<(i16, Cell)> = changed.map(|(&offset, &cell)| (offset, cell)).collect();
    let mut scheduler = Scheduler {
        uses: count_uses(graph, &stores),
        locations: vec![Slot::Constant(0); graph.nodes.len()],
        temporaries: 0,
        statements: Vec::new(),
    };
    for (index, &node) in graph.nodes.iter().enumerate() {
        scheduler.write_node(index, node, &mut stores);
    }
    scheduler.write_stores(stores);
    scheduler.statements
}

fn count_uses(graph: &Graph, stores: &[(i16, Cell)]) -> Vec<u32> {
    fn note(uses: &mut [u32], values: impl IntoIterator<Item = Value>) {
        for value in values {
            if let Value::Node(index) = value {
                uses[usize::from(index)] += 1;
            }
        }
    }
    let mut uses = vec![0; graph.nodes.len()];
    note(&mut uses, stores.iter().map(|(_, cell)| cell.now));
    for (index, node) in graph.nodes.iter().enumerate().rev() {
        match *node {
            Node::Formula(formula) if uses[index] > 0 => note(&mut uses, formula.operands()),
            Node::Print(value) | Node::Factor(value) => note(&mut uses, [value]),
            Node::Formula(_) | Node::Input(_) | Node::Charge(_) => {}
        }
    }
    uses
}

impl Scheduler {
    fn write_node(&mut self, index: usize, node: Node, stores: &mut Vec<(i16, Cell)>) {
        let statement = match node {
            Node::Input(offset) => return self.locations[index] = Slot::Cell(offset),
            Node::Formula(_) if self.uses[index] == 0 => return,
            Node::Formula(formula) => {
                let formula = formula.map(|operand| self.take(operand));
                let value = Value::Node(index as u16);
                let ready = |(_, cell): &(_, Cell)| cell.now == value && self.is_spent(cell.before);
                self.locations[index] = match stores.iter().position(ready) {
                    Some(store) => {
                        self.uses[index] -= 1;
                        Slot::Cell(stores.remove(store).0)
                    }
                    None => self.temporary(),
                };
                Statement::Assign(self.locations[index], formula)
            }
            Node::Print(value) => Statement::Print(self.take(value)),
            Node::Factor(value) => Statement::Factor(self.take(value)),
            Node::Charge(steps) => Statement::Charge(steps),
        };
        self.statements.push(statement);
    }

    /// Fills the remaining cells, each once nothing needs what it held.
    fn write_stores(&mut self, mut stores: Vec<(i16, Cell)>) {
        while let Some(&(_, first)) = stores.first() {
            let waiting = stores.len();
            stores.retain(|&(offset, cell)| {
                let ready = self.is_spent(cell.before);
                if ready {
                    self.copy(Slot::Cell(offset), cell.now);
                }
                !ready
            });
            if stores.len() == waiting {
                // The stores form a cycle, which is broken with a temporary.
                let (spare, index) = (self.temporary(), self.locations.len());
                self.copy(spare, first.now);
                self.locations.push(spare);
                self.uses.push(1);
                stores[0].1.now = Value::Node(index as u16);
            }
        }
    }

    fn copy(&mut self, target: Slot, value: Value) {
        let source = self.take(value);
        self.statements.push(Statement::Assign(target, Expression::Copy(source)));
    }

    fn take(&mut self, value: Value) -> Slot {
        match value {
            Value::Known(byte) => Slot::Constant(byte),
            Value::Node(index) => {
                self.uses[usize::from(index)] -= 1;
                self.locations[usize::from(index)]
            }
        }
    }

    fn is_spent(&self, value: Value) -> bool {
        !matches!(value, Value::Node(index) if self.uses[usize::from(index)] > 0)
    }

    fn temporary(&mut self) -> Slot {
        self.temporaries += 1;
        Slot::Temporary(self.temporaries - 1)
    }
}
