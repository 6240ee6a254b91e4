//! Repeats an iteration in closed form, when cells clamp.
//!
//! A rise and a fall do not cancel, but rises add up, as do falls, and any fixed run of both is a
//! [`Change`], whose powers are simple.

use super::graph::{Cell, Cells, Graph, Node, Value, ZERO};
use super::variation::Variation;
use crate::dpql::arithmetic::{Change, Mode::Clamp};
use crate::dpql::ir::Expression::{self, AddScaled, Adjust, Quotient, Select};

/// What an iteration does to a cell, the same each time.
#[derive(Clone, Copy)]
enum Step {
    Fixed(Change),
    /// A rise or a fall, by its sign, of an amount that is the same in each iteration.
    Slope(i64, Value),
}

/// A value as a step from what the cell at an offset held at the start of the iteration.
type Stepped = Option<(i16, Step)>;

/// The number of iterations, and what they leave in each of the `moving` cells.
pub(super) fn repeat(
    graph: &mut Graph,
    cells: &Cells,
    moving: &[i16],
    variation: &Variation,
) -> Option<(Value, Vec<Value>)> {
    let mut steps: Vec<Stepped> = Vec::new();
    for index in 0..graph.nodes.len() {
        steps.push(match graph.nodes[index] {
            Node::Input(offset) => Some((offset, Step::Fixed(Change::NONE))),
            Node::Formula(formula) => stepped(graph, formula, &steps, variation),
            Node::Print(_) | Node::Charge(_) | Node::Factor(_) => None,
        });
    }
    let own_step = |offset: i16, cell: &Cell| {
        look_up(&steps, cell.now).filter(|&(from, _)| from == offset).map(|(_, step)| step)
    };

    let counter = cells[&0];
    let Step::Fixed(fall @ Change { add: ..0, low: 0, .. }) = own_step(0, &counter)? else {
        return None;
    };
    let iterations = count_iterations(graph, counter, fall);
    let mut values = Vec::new();
    for &offset in moving {
        let cell = &cells[&offset];
        let value = match own_step(offset, cell) {
            _ if offset == 0 => ZERO,
            Some(Step::Fixed(change)) if !change.is_plain(Clamp) => {
                let value = power(graph, cell.now, change, iterations);
                graph.make(Select(counter.before, value, cell.before))
            }
            step => {
                let (sign, amount) = step?.slope()?;
                graph.add_product(cell.before, [iterations, amount], sign)
            }
        };
        values.push(value);
    }
    Some((iterations, values))
}

fn count_iterations(graph: &mut Graph, counter: Cell, fall: Change) -> Value {
    let size = fall.add.unsigned_abs() as u8;
    if fall.is_plain(Clamp) {
        return graph.make(Quotient(counter.before, size));
    }
    // Only the first iteration can reach the upper bound.
    let later = graph.make(Quotient(counter.now, size));
    let iterations = graph.add(later, 1);
    graph.make(Select(counter.before, iterations, ZERO))
}

/// The result of `iterations` changes, given that of the `first`. The rest meet only one bound.
fn power(graph: &mut Graph, first: Value, change: Change, iterations: Value) -> Value {
    let later = graph.add(iterations, -1);
    let unbounded = graph.add_scaled(first, later, change.add.into());
    graph.make(Adjust(unbounded, Change { add: 0, ..change }))
}

fn look_up(steps: &[Stepped], value: Value) -> Stepped {
    let Value::Node(index) = value else { return None };
    steps[usize::from(index)]
}

fn stepped(
    graph: &mut Graph,
    formula: Expression<Value>,
    steps: &[Stepped],
    variation: &Variation,
) -> Stepped {
    let (base, next) = match formula {
        _ if !formula.operands().any(|value| variation.varies(value)) => return None,
        Adjust(x, change) => (x, Step::Fixed(change)),
        AddScaled(x, y, factor) if !variation.varies(y) => {
            (x, Step::Slope(factor.signum().into(), graph.add_scaled(ZERO, y, factor.abs().into())))
        }
        AddScaled(x, y, 1) if !variation.varies(x) => (y, Step::Slope(1, x)),
        Select(test, x, y) if !variation.varies(test) => {
            let ((offset, x), (other, y)) = (look_up(steps, x)?, look_up(steps, y)?);
            let (sign, [x, y]) = x.align(y).filter(|_| offset == other)?;
            return Some((offset, Step::Slope(sign, graph.make(Select(test, x, y)))));
        }
        _ => return None,
    };
    let (offset, first) = look_up(steps, base)?;
    if let (Step::Fixed(first), Step::Fixed(next)) = (first, next) {
        return Some((offset, Step::Fixed(first.then(next, Clamp))));
    }
    let (sign, [x, y]) = first.align(next)?;
    Some((offset, Step::Slope(sign, graph.add_scaled(x, y, 1))))
}

impl Step {
    fn slope(self) -> Option<(i64, Value)> {
        match self {
            Self::Fixed(change) => change.is_plain(Clamp).then(|| {
                (change.add.signum().into(), Value::Known(change.add.unsigned_abs() as u8))
            }),
            Self::Slope(sign, amount) => Some((sign, amount)),
        }
    }

    /// The direction and both amounts, unless the steps go opposite ways.
    fn align(self, other: Self) -> Option<(i64, [Value; 2])> {
        let ((sign, x), (other_sign, y)) = (self.slope()?, other.slope()?);
        (sign * other_sign >= 0).then(|| ((sign + other_sign).signum(), [x, y]))
    }
}
