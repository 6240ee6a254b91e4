//! Instructions in the form that is quickest to interpret.

use crate::dpql::arithmetic::Change;
use crate::dpql::ir::{Cost, Expression, Instruction, Slot, Statement};
use crate::dpql::memory::TEMPORARIES;

/// A cell's or a temporary's offset from the pointer.
pub(super) type Place = i16;

#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Set {
        to: Place,
        byte: u8,
    },
    Copy {
        to: Place,
        from: Place,
    },
    Adjust {
        to: Place,
        from: Place,
        change: Change,
    },
    AddScaled {
        to: Place,
        base: Place,
        from: Place,
        factor: i16,
    },
    /// `AddScaled`, and then `from` is set to `byte`.
    Transfer {
        to: Place,
        base: Place,
        from: Place,
        factor: i16,
        byte: u8,
    },
    Select {
        to: Place,
        test: Place,
        yes: Place,
        no: Place,
    },
    Product {
        to: Place,
        x: Place,
        y: Place,
    },
    Quotient {
        to: Place,
        from: Place,
        divisor: u8,
    },
    Triangle {
        to: Place,
        from: Place,
    },
    Print {
        from: Place,
    },
    Charge {
        steps: u64,
    },
    ChargeScaled {
        steps: u64,
        x: Place,
        y: Place,
    },
    Move {
        distance: i16,
    },
    Scan {
        test: Place,
        stride: i16,
    },
    Begin {
        test: Place,
        end: usize,
    },
    Repeat {
        test: Place,
        shift: i16,
        fuel: u16,
        start: usize,
    },
}

pub(super) fn translate(code: Vec<Instruction>) -> Vec<Op> {
    let mut ops = Vec::with_capacity(code.len());
    let mut open = Vec::new();
    // Ops before this index may not be merged with later ones, since a jump lands between them.
    let mut landing = 0;
    for instruction in code {
        match instruction {
            Instruction::Do(statement) => {
                let op = translate_statement(statement, &mut ops);
                match ops[landing..].last_mut().and_then(|last| Some((merge(*last, op)?, last))) {
                    Some((merged, last)) => *last = merged,
                    None => ops.push(op),
                }
            }
            Instruction::Move(distance) => ops.push(Op::Move { distance }),
            Instruction::Scan { test, stride } => ops.push(Op::Scan { test, stride }),
            Instruction::Begin { test } => {
                ops.push(Op::Begin { test, end: 0 });
                open.push((ops.len(), test));
            }
            Instruction::Repeat { .. } | Instruction::EndIf => {
                let (start, test) = open.pop().expect("loops are balanced");
                if let Instruction::Repeat { shift, fuel, .. } = instruction {
                    ops.push(Op::Repeat { test, shift, fuel, start });
                }
                landing = ops.len();
                ops[start - 1] = Op::Begin { test, end: landing };
            }
        }
    }
    ops
}

fn merge(first: Op, second: Op) -> Option<Op> {
    match (first, second) {
        (Op::AddScaled { to, base, from, factor }, Op::Set { to: set, byte }) if set == from => {
            Some(Op::Transfer { to, base, from, factor, byte })
        }
        _ => None,
    }
}

/// Constant operands are rare, so they are put in spare places by ops of their own.
fn translate_statement(statement: Statement, ops: &mut Vec<Op>) -> Op {
    const ONE: Slot = Slot::Constant(1);
    let mut spare = TEMPORARIES;
    let mut place = |slot| match slot {
        Slot::Cell(offset) => offset,
        Slot::Temporary(index) => TEMPORARIES + index as i16,
        Slot::Constant(byte) => {
            spare -= 1;
            ops.push(Op::Set { to: spare, byte });
            spare
        }
    };
    match statement {
        Statement::Assign(to, Expression::Copy(Slot::Constant(byte))) => {
            Op::Set { to: place(to), byte }
        }
        Statement::Assign(to, value) => assignment(place(to), value.map(place)),
        Statement::Print(from) => Op::Print { from: place(from) },
        Statement::Charge(Cost { steps, factors: [ONE, ONE] }) => Op::Charge { steps },
        Statement::Charge(Cost { steps, factors: [x, y] }) => {
            Op::ChargeScaled { steps, x: place(x), y: place(y) }
        }
    }
}

fn assignment(to: Place, value: Expression<Place>) -> Op {
    match value {
        Expression::Copy(from) => Op::Copy { to, from },
        Expression::Adjust(from, change) => Op::Adjust { to, from, change },
        Expression::AddScaled(base, from, factor) => Op::AddScaled { to, base, from, factor },
        Expression::Product(x, y) => Op::Product { to, x, y },
        Expression::Quotient(from, divisor) => Op::Quotient { to, from, divisor },
        Expression::Triangle(from) => Op::Triangle { to, from },
        Expression::Select(test, yes, no) => Op::Select { to, test, yes, no },
    }
}
