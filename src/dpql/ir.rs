//! The intermediate representation, which the optimiser writes and the interpreter and the JIT
//! read.

use super::arithmetic::{Change, Mode, series};
use super::outline::LoopNumber;

/// An operand: a cell, a temporary or a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slot {
    /// The cell at this offset from the pointer.
    Cell(i16),
    /// A partial result, which lasts only through a run of statements.
    Temporary(u16),
    Constant(u8),
}

impl Slot {
    #[cfg(all(target_arch = "x86_64", unix))]
    pub fn cell(self) -> Option<i16> {
        if let Self::Cell(offset) = self { Some(offset) } else { None }
    }
}

/// A byte made from others. Sums and products clamp or wrap as cells do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Expression<T> {
    Copy(T),
    Adjust(T, Change),
    /// The first, plus the second times a factor.
    AddScaled(T, T, i16),
    Product(T, T),
    /// Division, rounding up.
    Quotient(T, u8),
    /// n(n − 1)/2.
    Triangle(T),
    /// The sum of the first n powers of a ratio, from the zeroth. It always wraps.
    Series(T, u8),
    /// The second if the first is not zero, or else the third.
    Select(T, T, T),
}

impl<T: Copy> Expression<T> {
    #[inline]
    pub fn map<U>(self, mut f: impl FnMut(T) -> U) -> Expression<U> {
        match self {
            Self::Copy(x) => Expression::Copy(f(x)),
            Self::Adjust(x, change) => Expression::Adjust(f(x), change),
            Self::AddScaled(x, y, factor) => Expression::AddScaled(f(x), f(y), factor),
            Self::Product(x, y) => Expression::Product(f(x), f(y)),
            Self::Quotient(x, divisor) => Expression::Quotient(f(x), divisor),
            Self::Triangle(x) => Expression::Triangle(f(x)),
            Self::Series(x, ratio) => Expression::Series(f(x), ratio),
            Self::Select(test, x, y) => Expression::Select(f(test), f(x), f(y)),
        }
    }

    pub fn operands(self) -> impl Iterator<Item = T> {
        let (operands, count) = match self {
            Self::Copy(x) | Self::Adjust(x, _) | Self::Triangle(x) => ([x; 3], 1),
            Self::Quotient(x, _) | Self::Series(x, _) => ([x; 3], 1),
            Self::AddScaled(x, y, _) | Self::Product(x, y) => ([x, y, y], 2),
            Self::Select(test, x, y) => ([test, x, y], 3),
        };
        operands.into_iter().take(count)
    }
}

impl Expression<u8> {
    #[inline]
    pub fn evaluate(self, mode: Mode) -> u8 {
        let wide = i32::from;
        match self {
            Self::Copy(x) => x,
            Self::Adjust(x, change) => change.apply(x, mode),
            Self::AddScaled(x, y, factor) => mode.fit(wide(x) + wide(y) * i32::from(factor)),
            Self::Product(x, y) => mode.fit(wide(x) * wide(y)),
            Self::Quotient(x, divisor) => x.div_ceil(divisor),
            Self::Triangle(x) => mode.fit(wide(x) * (wide(x) - 1) / 2),
            Self::Series(terms, ratio) => series(terms, ratio),
            Self::Select(0, _, y) => y,
            Self::Select(_, x, _) => x,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Statement {
    Assign(Slot, Expression<Slot>),
    Print(Slot),
    /// Counts commands against the step limit: after they ran, but before any later output.
    Charge(u64),
    /// Multiplies the `Charge` that comes next, after any other factors. The product saturates.
    Factor(Slot),
}

impl Statement {
    pub fn reads(self) -> impl Iterator<Item = Slot> {
        let value = match self {
            Self::Assign(_, value) => Some(value),
            Self::Print(slot) | Self::Factor(slot) => Some(Expression::Copy(slot)),
            Self::Charge(_) => None,
        };
        value.into_iter().flat_map(Expression::operands)
    }

    /// The offsets of the cells that it reads or writes.
    #[cfg(all(target_arch = "x86_64", unix))]
    pub fn cells(self) -> impl Iterator<Item = i16> {
        let target = if let Self::Assign(target, _) = self { Some(target) } else { None };
        self.reads().chain(target).filter_map(Slot::cell)
    }

    /// The same, on the cells `distance` further right.
    pub fn shifted(self, distance: i16) -> Self {
        let shift = |slot| match slot {
            Slot::Cell(offset) => Slot::Cell(offset + distance),
            other => other,
        };
        match self {
            Self::Assign(target, value) => Self::Assign(shift(target), value.map(shift)),
            Self::Print(slot) => Self::Print(shift(slot)),
            Self::Factor(slot) => Self::Factor(shift(slot)),
            Self::Charge(_) => self,
        }
    }
}

/// Only `shift`, `stride`, `Move` and `Bailout` move the pointer, and so check that it is in the zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Instruction {
    Do(Statement),
    Move(i16),
    /// Moves by `stride` until the cell at offset `test` is zero.
    Scan {
        test: i16,
        stride: i16,
    },
    /// Skips past the matching `Repeat` or `EndIf` if the cell at offset `test` is zero.
    Begin {
        test: i16,
    },
    /// Consumes `fuel`, moves by `shift`, and goes back unless the cell at offset `test` is zero.
    Repeat {
        test: i16,
        shift: i16,
        fuel: u16,
    },
    /// Ends a loop that never runs twice.
    EndIf,
    /// Unless the cell at offset `test` is zero, moves there and returns to the stepper, at the
    /// start of an iteration of loop `number`. If `on_interrupt`, it does so only when the host
    /// asks.
    Bailout {
        test: i16,
        number: LoopNumber,
        on_interrupt: bool,
    },
}

/// Whether the `following` code is likely to read `slot`. For a temporary, false means that it is
/// never read again.
pub(super) fn is_wanted(slot: Slot, following: &[Instruction]) -> bool {
    const LOOKAHEAD: usize = 24;
    for &instruction in following.iter().take(LOOKAHEAD) {
        match instruction {
            Instruction::Do(statement) if statement.reads().any(|read| read == slot) => {
                return true;
            }
            Instruction::Do(Statement::Assign(target, _)) if target == slot => return false,
            Instruction::Do(_) => {}
            Instruction::Begin { test } | Instruction::Repeat { test, shift: 0, .. } => {
                return slot == Slot::Cell(test);
            }
            _ => return false,
        }
    }
    matches!(slot, Slot::Temporary(_))
}
