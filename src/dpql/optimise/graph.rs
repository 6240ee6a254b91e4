//! The value graph, which expresses bytes as formulas over the cells that a block started with.
//!
//! Formulas are simplified as they are made, and equal ones are shared (value numbering). So
//! comparing two [`Value`]s shows whether a cell has been restored.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};

use crate::dpql::arithmetic::{Change, Mode};
use crate::dpql::ir::Expression::{self, AddScaled, Adjust, Product, Quotient, Select};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Value {
    Known(u8),
    Node(u16),
}

pub(super) const ZERO: Value = Value::Known(0);
pub(super) const ONE: Value = Value::Known(1);

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// What the cell at this offset held at the start.
    Input(i16),
    Formula(Expression<Value>),
    Print(Value),
    Charge(u64),
    Factor(Value),
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub before: Value,
    pub now: Value,
}

/// Cells by their offset from where the block began.
pub(super) type Cells = BTreeMap<i16, Cell>;

/// The least and the greatest that a value can be.
type Bounds = (u8, u8);
const ANY: Bounds = (0, 255);

pub(super) struct Graph {
    pub mode: Mode,
    /// Each comes after those that it uses.
    pub nodes: Vec<Node>,
    bounds: Vec<Bounds>,
    formulas: HashMap<Expression<Value>, Value, BuildHasherDefault<FastHasher>>,
}

impl Graph {
    pub fn new(mode: Mode) -> Self {
        Self { mode, nodes: Vec::new(), bounds: Vec::new(), formulas: HashMap::default() }
    }

    pub fn push(&mut self, node: Node) -> Value {
        self.push_within(node, ANY)
    }

    pub fn push_within(&mut self, node: Node, bounds: Bounds) -> Value {
        let index = u16::try_from(self.nodes.len()).expect("blocks are cut short of this");
        self.nodes.push(node);
        self.bounds.push(bounds);
        Value::Node(index)
    }

    pub fn is_nonzero(&self, value: Value) -> bool {
        self.bounds(value).0 > 0
    }

    pub fn formula(&self, value: Value) -> Option<Expression<Value>> {
        let Value::Node(index) = value else { return None };
        let Node::Formula(formula) = self.nodes[usize::from(index)] else { return None };
        Some(formula)
    }

    /// The simplest value that equals `formula`.
    pub fn make(&mut self, formula: Expression<Value>) -> Value {
        let (low, high) = self.bounds_of(formula);
        if low == high {
            return Value::Known(low);
        }
        if let Some(simpler) = self.simplify(formula) {
            return simpler;
        }
        if let Some(&shared) = self.formulas.get(&formula) {
            return shared;
        }
        let value = self.push_within(Node::Formula(formula), (low, high));
        self.formulas.insert(formula, value);
        value
    }

    pub fn add(&mut self, value: Value, amount: i64) -> Value {
        self.make(Adjust(value, Change::by(amount, self.mode)))
    }

    pub fn add_scaled(&mut self, base: Value, value: Value, factor: i64) -> Value {
        self.make(AddScaled(base, value, self.mode.reduce(factor)))
    }

    /// `base` plus `sign` times `x` times `y`.
    pub fn add_product(&mut self, base: Value, [x, y]: [Value; 2], sign: i64) -> Value {
        let product = self.make(Product(x, y));
        self.add_scaled(base, product, sign)
    }

    fn bounds(&self, value: Value) -> Bounds {
        match value {
            Value::Known(byte) => (byte, byte),
            Value::Node(index) => self.bounds[usize::from(index)],
        }
    }

    fn bounds_of(&self, formula: Expression<Value>) -> Bounds {
        let bounded = formula.map(|operand| self.bounds(operand));
        let at = |pick: fn(Bounds) -> u8| bounded.map(pick).evaluate(self.mode);
        match bounded {
            _ if bounded.operands().all(|(low, high)| low == high) => {
                (at(|bounds| bounds.0), at(|bounds| bounds.0))
            }
            Select(_, x, y) => (x.0.min(y.0), x.1.max(y.1)),
            _ if self.mode == Mode::Wrap => ANY,
            AddScaled(x, y, factor @ ..0) => {
                let with = |x, y| AddScaled(x, y, factor).evaluate(self.mode);
                (with(x.0, y.1), with(x.1, y.0))
            }
            // With clamping, everything else grows with its operands.
            _ => (at(|bounds| bounds.0), at(|bounds| bounds.1)),
        }
    }

    fn simplify(&mut self, formula: Expression<Value>) -> Option<Value> {
        match formula {
            Expression::Copy(x) | Quotient(x, 1) => Some(x),
            Adjust(x, change) => self.simplify_adjust(x, change),
            AddScaled(x, y, factor) => self.simplify_sum(x, y, factor.into()),
            Product(Value::Known(factor), x) => Some(self.add_scaled(ZERO, x, factor.into())),
            Product(x, y) if y < x => Some(self.make(Product(y, x))),
            Select(test, x, y) => self.simplify_select(test, x, y),
            Product(..) | Quotient(..) | Expression::Triangle(_) | Expression::Series(..) => None,
        }
    }

    fn simplify_adjust(&mut self, x: Value, change: Change) -> Option<Value> {
        let (low, high) = self.bounds(x);
        if change.add == 0 && change.low <= low && high <= change.high {
            return Some(x);
        }
        let Adjust(earlier, first) = self.formula(x)? else { return None };
        Some(self.make(Adjust(earlier, first.then(change, self.mode))))
    }

    fn simplify_sum(&mut self, x: Value, y: Value, factor: i64) -> Option<Value> {
        let wraps = self.mode == Mode::Wrap;
        Some(match (x, y, self.formula(x), self.formula(y)) {
            _ if factor == 0 => x,
            (_, Value::Known(byte), ..) => self.add(x, factor * i64::from(byte)),
            (Value::Known(byte), ..) if factor == 1 => self.add(y, byte.into()),
            _ if x == y => self.add_scaled(ZERO, y, factor + 1),
            (.., Some(AddScaled(ZERO, z, inner))) => {
                self.add_scaled(x, z, factor * i64::from(inner))
            }
            // A rise and a fall cancel only when nothing clamps between them.
            (_, _, Some(AddScaled(base, z, first)), _)
                if z == y && (wraps || (first < 0) == (factor < 0)) =>
            {
                self.add_scaled(base, y, factor + i64::from(first))
            }
            _ => return None,
        })
    }

    fn simplify_select(&mut self, test: Value, x: Value, y: Value) -> Option<Value> {
        let simpler = match (self.formula(test), self.formula(x), self.formula(y)) {
            _ if test == ZERO => return Some(y),
            _ if self.is_nonzero(test) || x == y || (x, y) == (test, ZERO) => return Some(x),
            _ if y == test => Select(test, x, ZERO),
            (Some(Select(inner, Value::Known(1..), ZERO)), ..) => Select(inner, x, y),
            (Some(Select(inner, ZERO, Value::Known(1..))), ..) => Select(inner, y, x),
            (_, Some(Select(inner, chosen, _)), _) if inner == test => Select(test, chosen, y),
            (.., Some(Select(inner, _, chosen))) if inner == test => Select(test, x, chosen),
            _ => return None,
        };
        Some(self.make(simpler))
    }
}

/// A quick hash. A graph is too small for crafted collisions to matter.
#[derive(Default)]
struct FastHasher(u64);

impl Hasher for FastHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let word = bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
        self.0 = (self.0 ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
