//! Which of an iteration's values differ from one iteration to the next.

use super::block::Block;
use super::graph::{Node, Value};
use crate::dpql::ir::Expression::Select;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Steady,
    /// Either what the cell at this offset held or a loop-invariant value, chosen by a
    /// loop-invariant condition.
    Latch(i16),
    Varying,
}

pub(super) struct Variation(Vec<Kind>);

impl Variation {
    pub fn of(iteration: &Block) -> Self {
        let mut variation = Self(Vec::with_capacity(iteration.graph.nodes.len()));
        for &node in &iteration.graph.nodes {
            variation.0.push(match node {
                Node::Input(at) if iteration.cells[&at].now == iteration.cells[&at].before => {
                    Kind::Steady
                }
                Node::Input(at) => Kind::Latch(at),
                Node::Formula(Select(test, x, y)) if !variation.varies(test) => {
                    match (variation.kind(x), variation.kind(y)) {
                        (Kind::Steady, kind) | (kind, Kind::Steady) => kind,
                        (first, second) if first == second => first,
                        _ => Kind::Varying,
                    }
                }
                Node::Formula(formula) if !formula.operands().any(|x| variation.varies(x)) => {
                    Kind::Steady
                }
                _ => Kind::Varying,
            });
        }
        variation
    }

    pub fn varies(&self, value: Value) -> bool {
        self.kind(value) != Kind::Steady
    }

    /// Whether iterations after the first make no difference to a cell that is given `value`.
    pub fn is_final(&self, offset: i16, value: Value) -> bool {
        [Kind::Steady, Kind::Latch(offset)].contains(&self.kind(value))
    }

    fn kind(&self, value: Value) -> Kind {
        match value {
            Value::Known(_) => Kind::Steady,
            Value::Node(index) => self.0[usize::from(index)],
        }
    }
}
