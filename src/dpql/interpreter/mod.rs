//! Runs optimised code on any processor.

mod bytecode;

use self::bytecode::{Op, Place};
use super::Error;
use super::arithmetic::Mode;
use super::host::Host;
use super::ir::{Expression, Instruction};
use super::memory::{Memory, ZONE};

pub(super) fn run(
    code: Vec<Instruction>,
    mode: Mode,
    memory: &mut Memory,
    host: &mut Host,
) -> Result<(), Error> {
    let ops = bytecode::translate(code);
    match mode {
        Mode::Clamp => execute::<false>(&ops, memory, host),
        Mode::Wrap => execute::<true>(&ops, memory, host),
    }
}

fn execute<const WRAP: bool>(
    ops: &[Op],
    memory: &mut Memory,
    host: &mut Host,
) -> Result<(), Error> {
    let mode = if WRAP { Mode::Wrap } else { Mode::Clamp };
    let (mut bytes, mut pointer) = (&mut *memory.bytes, memory.pointer);
    macro_rules! at {
        ($place:expr) => {
            bytes[index(pointer, $place)]
        };
    }
    macro_rules! recentre {
        () => {{
            memory.pointer = pointer;
            memory.recentre(host)?;
            (bytes, pointer) = (&mut *memory.bytes, memory.pointer);
        }};
    }
    macro_rules! advance {
        ($distance:expr) => {{
            pointer = pointer.wrapping_add_signed($distance);
            if !ZONE.contains(&pointer) {
                recentre!();
            }
        }};
    }
    let mut rest = ops.iter();
    while let Some(op) = rest.next() {
        match *op {
            Op::Set { to, byte } => at!(to) = byte,
            Op::Copy { to, from } => at!(to) = at!(from),
            Op::Adjust { to, from, change } => at!(to) = change.apply(at!(from), mode),
            Op::AddScaled { to, base, from, factor } => {
                at!(to) = Expression::AddScaled(at!(base), at!(from), factor).evaluate(mode);
            }
            Op::Transfer { to, base, from, factor, byte } => {
                at!(to) = Expression::AddScaled(at!(base), at!(from), factor).evaluate(mode);
                at!(from) = byte;
            }
            Op::Select { to, test, yes, no } => {
                at!(to) = std::hint::select_unpredictable(at!(test) != 0, at!(yes), at!(no));
            }
            Op::Product { to, x, y } => {
                at!(to) = Expression::Product(at!(x), at!(y)).evaluate(mode)
            }
            Op::Quotient { to, from, divisor } => {
                at!(to) = Expression::Quotient(at!(from), divisor).evaluate(mode);
            }
            Op::Triangle { to, from } => at!(to) = Expression::Triangle(at!(from)).evaluate(mode),
            Op::Print { from } => host.print(at!(from))?,
            Op::Charge { steps } => host.spend(steps)?,
            Op::ChargeScaled { steps, x, y } => {
                host.spend(steps.saturating_mul(u64::from(at!(x)) * u64::from(at!(y))))?;
            }
            Op::Move { distance } => advance!(distance),
            Op::Scan { test, stride } => loop {
                while at!(test) != 0 {
                    pointer = pointer.wrapping_add_signed(stride);
                }
                if ZONE.contains(&pointer) {
                    break;
                }
                recentre!();
            },
            Op::Begin { test, end } => {
                if at!(test) == 0 {
                    rest = ops[end..].iter();
                }
            }
            Op::Repeat { test, shift, fuel, start } => {
                host.spend(fuel.into())?;
                advance!(shift);
                if at!(test) != 0 {
                    rest = ops[start..].iter();
                }
            }
        }
    }
    memory.pointer = pointer;
    Ok(())
}

fn index(pointer: u16, place: Place) -> usize {
    pointer.wrapping_add_signed(place).into()
}
