//! Repeats an iteration in closed form, when cells wrap.
//!
//! Arithmetic is modulo 256, so an iteration is mostly linear. Cells that gain the same in each
//! iteration form arithmetic progressions, and other cells may hold or total any sum of those. A
//! cell that is multiplied in each iteration forms a geometric one.

use std::collections::BTreeMap;

use super::graph::{Cells, Graph, Node, Value, ZERO};
use super::variation::Variation;
use crate::dpql::ir::Expression::{self, AddScaled, Adjust, Quotient, Select, Series, Triangle};

/// Sums of more cells than this are not followed.
const MAX_TERMS: usize = 8;

/// A sum of multiples of cells that vary, by their offsets, and a part that does not.
#[derive(Clone)]
struct Linear {
    terms: BTreeMap<i16, u8>,
    steady: Value,
}

struct Forms<'a> {
    of_nodes: Vec<Option<Linear>>,
    variation: &'a Variation,
}

/// The number of iterations, and what they leave in each of the `moving` cells.
pub(super) fn repeat(
    graph: &mut Graph,
    cells: &Cells,
    moving: &[i16],
    variation: &Variation,
) -> Option<(Value, Vec<Value>)> {
    let forms = Forms::of(graph, variation);
    // What a cell gains in each iteration, if that is all that happens to it.
    let gain = |offset: i16| {
        let Linear { terms, steady } = forms.get(cells[&offset].now)?;
        terms.into_iter().eq([(offset, 1)]).then_some(steady)
    };

    let counter = cells[&0].before;
    let Value::Known(step @ 1..) = gain(0)? else { return None };
    let iterations = count_iterations(graph, counter, step);
    let mut values = Vec::new();
    for &offset in moving {
        let cell = &cells[&offset];
        let Linear { mut terms, steady } = forms.get(cell.now)?;
        let own = terms.remove(&offset);
        // The rest of the sum is `first` in the first iteration, and `growth` more in each later
        // one.
        let (mut first, mut growth) = (steady, ZERO);
        for (other, factor) in terms {
            first = graph.add_scaled(first, cells[&other].before, factor.into());
            growth = graph.add_scaled(growth, gain(other)?, factor.into());
        }
        let value = match own {
            _ if offset == 0 && step % 2 == 1 => ZERO,
            None => {
                let later = graph.add(iterations, -1);
                let last = graph.add_product(first, [later, growth], 1);
                graph.make(Select(counter, last, cell.before))
            }
            Some(1) => {
                let total = graph.add_product(cell.before, [iterations, first], 1);
                let growths = graph.make(Triangle(iterations));
                graph.add_product(total, [growths, growth], 1)
            }
            Some(ratio) if growth == ZERO => {
                // Each iteration changes the cell by `ratio` times as much as the last did.
                let change = graph.add_scaled(first, cell.before, i64::from(ratio) - 1);
                let changes = graph.make(Series(iterations, ratio));
                graph.add_product(cell.before, [changes, change], 1)
            }
            Some(_) => return None,
        };
        values.push(value);
    }
    Some((iterations, values))
}

/// How many times `step` must be added to reach zero. An even step may never get there, and then
/// this is some number of iterations, after which the loop goes on.
fn count_iterations(graph: &mut Graph, counter: Value, step: u8) -> Value {
    let twos = step.trailing_zeros();
    let odd = step.wrapping_neg() >> twos;
    // Every odd byte to the power 64 is 1 modulo 256, so its 63rd power is its inverse.
    let scaled = graph.add_scaled(ZERO, counter, odd.wrapping_pow(63).into());
    graph.make(Quotient(scaled, 1 << twos))
}

impl<'a> Forms<'a> {
    fn of(graph: &mut Graph, variation: &'a Variation) -> Self {
        let mut forms = Self { of_nodes: Vec::new(), variation };
        for index in 0..graph.nodes.len() {
            forms.of_nodes.push(match graph.nodes[index] {
                _ if !variation.varies(Value::Node(index as u16)) => None,
                Node::Input(offset) => Some(Linear { terms: [(offset, 1)].into(), steady: ZERO }),
                Node::Formula(formula) => forms.combine(graph, formula),
                Node::Print(_) | Node::Charge(_) | Node::Factor(_) => None,
            });
        }
        forms
    }

    fn get(&self, value: Value) -> Option<Linear> {
        match value {
            Value::Node(index) if self.variation.varies(value) => {
                self.of_nodes[usize::from(index)].clone()
            }
            _ => Some(Linear { terms: BTreeMap::new(), steady: value }),
        }
    }

    fn combine(&self, graph: &mut Graph, formula: Expression<Value>) -> Option<Linear> {
        match formula {
            Adjust(x, change) => {
                let Linear { terms, steady } = self.get(x)?;
                Some(Linear { terms, steady: graph.make(Adjust(steady, change)) })
            }
            AddScaled(x, y, factor) => {
                let (Linear { mut terms, steady }, y) = (self.get(x)?, self.get(y)?);
                for (offset, multiple) in y.terms {
                    let term = terms.entry(offset).or_default();
                    *term = term.wrapping_add(multiple.wrapping_mul(factor as u8));
                }
                terms.retain(|_, multiple| *multiple != 0);
                let steady = graph.make(AddScaled(steady, y.steady, factor));
                (terms.len() <= MAX_TERMS).then_some(Linear { terms, steady })
            }
            Select(test, x, y) if !self.variation.varies(test) => {
                let (x, y) = (self.get(x)?, self.get(y)?);
                let steady = graph.make(Select(test, x.steady, y.steady));
                (x.terms == y.terms).then_some(Linear { terms: x.terms, steady })
            }
            _ => None,
        }
    }
}
