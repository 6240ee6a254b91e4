//! The code for arithmetic, output and counting steps. None of the arithmetic branches.

use dynasmrt::{DynasmApi, DynasmLabelApi};

use super::assembler::emit;
use super::compiler::Compiler;
use super::context::{Context, Pause};
use super::registers::{Register, offset_of};
use crate::dpql::arithmetic::{Change, Mode};
use crate::dpql::ir::Expression::{
    self, AddScaled, Adjust, Product, Quotient, Select, Series, Triangle,
};
use crate::dpql::ir::{Instruction, Slot, Statement, is_wanted};

const RAX: Register = 0;
const RDX: Register = 2;
/// Multiplying by 2²⁰ / d + 1 and shifting back divides exactly, for d and dividends below 512.
const RECIPROCAL_BITS: i8 = 20;

impl Compiler {
    pub fn statement(&mut self, statement: Statement, following: &[Instruction]) {
        let mut target = None;
        match statement {
            Statement::Assign(slot, value) => {
                self.assign(slot, value, following);
                target = Some(slot);
            }
            Statement::Print(slot) => self.print(slot),
            Statement::Factor(slot) => self.factor(slot),
            Statement::Charge(steps) => self.charge(steps),
        }
        for slot in statement.reads().filter(|&slot| Some(slot) != target) {
            if !is_wanted(slot, following) {
                self.registers.release(slot);
            }
        }
    }

    fn load(&mut self, slot: Slot) -> Register {
        self.registers.load(&mut self.assembler, slot)
    }

    fn assign(&mut self, target: Slot, value: Expression<Slot>, following: &[Instruction]) {
        let pinned = self.registers.find(target).filter(|&origin| self.registers.is_pinned(origin));
        if let Expression::Copy(Slot::Constant(byte)) = value {
            match pinned {
                Some(origin) => emit!(self.assembler; mov Rd(origin), byte.into()),
                None => self.registers.release(target),
            }
            return emit!(self.assembler; mov BYTE [pointer + offset_of(target)], byte as i8);
        }
        let operands = value.map(|slot| self.load(slot));
        // The result is built on a copy of one operand, or on that operand if it is finished with.
        let (seed, seed_register) = (seed(value), seed(operands));
        let reusable = seed == target
            || !(self.registers.is_pinned(seed_register) || is_wanted(seed, following));
        let origin = match pinned {
            Some(origin) => origin,
            None if reusable => seed_register,
            None => self.registers.take(&mut self.assembler),
        };
        let clobbers =
            origin != seed_register && operands.operands().any(|operand| operand == origin);
        let result = if clobbers { RAX } else { origin };
        self.copy(result, seed_register);
        self.compute(result, operands);
        self.copy(origin, result);
        self.registers.assign(origin, target);
        if let Slot::Cell(_) = target {
            emit!(self.assembler; mov BYTE [pointer + offset_of(target)], Rb(origin));
        }
    }

    fn copy(&mut self, to: Register, from: Register) {
        if to != from {
            emit!(self.assembler; mov Rd(to), Rd(from));
        }
    }

    /// Turns `result`, which holds the seed of `value`, into `value`. It may use rdx.
    fn compute(&mut self, result: Register, value: Expression<Register>) {
        match (value, self.mode) {
            (Expression::Copy(_), _) => {}
            (Adjust(_, change), Mode::Wrap) => {
                emit!(self.assembler; add Rb(result), change.add as i8)
            }
            (Adjust(_, change), Mode::Clamp) => self.adjust(result, change),
            (AddScaled(_, y, 1), mode) => {
                emit!(self.assembler; add Rb(result), Rb(y));
                if mode == Mode::Clamp {
                    emit!(self.assembler; cmovc Rd(result), ceiling);
                }
            }
            (AddScaled(_, y, -1), Mode::Wrap) => emit!(self.assembler; sub Rb(result), Rb(y)),
            (AddScaled(_, y, -1), Mode::Clamp) => {
                emit!(self.assembler; xor edx, edx; sub Rd(result), Rd(y); cmovc Rd(result), edx);
            }
            (AddScaled(_, y, factor), mode) => {
                emit!(self.assembler; imul edx, Rd(y), factor.into(); add Rd(result), edx);
                if factor < 0 && mode == Mode::Clamp {
                    emit!(self.assembler; mov edx, 0; cmovs Rd(result), edx);
                } else {
                    self.fit(result);
                }
            }
            (Product(_, y), _) => {
                emit!(self.assembler; imul Rd(result), Rd(y));
                self.fit(result);
            }
            (Quotient(_, divisor), _) => emit!(self.assembler
                ; add Rd(result), i32::from(divisor) - 1
                ; imul Rd(result), Rd(result), (1 << RECIPROCAL_BITS) / i32::from(divisor) + 1
                ; shr Rd(result), RECIPROCAL_BITS
            ),
            (Triangle(_), _) => {
                emit!(self.assembler
                    ; lea edx, [Rq(result) - 1]
                    ; imul Rd(result), edx
                    ; shr Rd(result), 1
                );
                self.fit(result);
            }
            (Series(_, ratio), _) => {
                let table =
                    *self.series.entry(ratio).or_insert_with(|| self.assembler.new_dynamic_label());
                emit!(self.assembler
                    ; lea rdx, [=>table]
                    ; movzx Rd(result), BYTE [rdx + Rq(result)]
                );
            }
            (Select(test, _, no), _) => {
                emit!(self.assembler; test Rd(test), Rd(test); cmovz Rd(result), Rd(no));
            }
        }
    }

    /// Clamps or wraps a result, which must not be negative, to a byte.
    fn fit(&mut self, result: Register) {
        match self.mode {
            Mode::Wrap => emit!(self.assembler; movzx Rd(result), Rb(result)),
            Mode::Clamp => {
                emit!(self.assembler; cmp Rd(result), ceiling; cmova Rd(result), ceiling)
            }
        }
    }

    fn adjust(&mut self, result: Register, change: Change) {
        let (add, low, high) = (i32::from(change.add), change.low.into(), change.high.into());
        match add {
            1.. if change.is_plain(Mode::Clamp) => {
                emit!(self.assembler; add Rb(result), add as i8; cmovc Rd(result), ceiling);
            }
            -1 if change.is_plain(Mode::Clamp) => {
                emit!(self.assembler; sub Rd(result), 1; adc Rd(result), 0);
            }
            _ => {
                if add != 0 {
                    emit!(self.assembler; add Rd(result), add);
                }
                if add < low {
                    emit!(self.assembler; mov edx, low; cmp Rd(result), edx; cmovl Rd(result), edx);
                }
                if 255 + add > high {
                    emit!(self.assembler
                        ; mov edx, high
                        ; cmp Rd(result), edx
                        ; cmovg Rd(result), edx
                    );
                }
            }
        }
    }

    fn print(&mut self, slot: Slot) {
        let byte = self.load(slot);
        emit!(self.assembler
            ; mov rax, context => Context.cursor
            ; mov [rax], Rb(byte)
            ; inc rax
            ; mov context => Context.cursor, rax
            ; cmp rax, context => Context.buffer_end
        );
        self.pause(Pause::BufferFull, |assembler, pause| emit!(assembler; je =>pause));
    }

    /// Multiplies the running product in rax by one more factor.
    fn factor(&mut self, slot: Slot) {
        let factor = self.load(slot);
        match self.factors {
            0 => self.copy(RAX, factor),
            _ => self.multiply_saturating(factor),
        }
        self.factors += 1;
    }

    fn charge(&mut self, steps: u64) {
        match (std::mem::take(&mut self.factors), i32::try_from(steps)) {
            (0, Ok(steps)) => emit!(self.assembler; sub fuel, steps),
            (0, Err(_)) => emit!(self.assembler; mov rax, QWORD steps as i64; sub fuel, rax),
            // Four bytes and 31 bits cannot overflow.
            (1..=4, Ok(steps)) => emit!(self.assembler; imul rax, rax, steps; sub fuel, rax),
            _ => {
                emit!(self.assembler; mov rdx, QWORD steps as i64);
                self.multiply_saturating(RDX);
                emit!(self.assembler; sub fuel, rax);
            }
        }
        self.check_fuel();
    }

    fn multiply_saturating(&mut self, factor: Register) {
        emit!(self.assembler; mul Rq(factor); sbb rdx, rdx; or rax, rdx);
    }
}

/// The operand that `compute` expects to find in its result.
fn seed<T>(value: Expression<T>) -> T {
    match value {
        Expression::Copy(x) | Adjust(x, _) | AddScaled(x, ..) | Product(x, _) => x,
        Quotient(x, _) | Triangle(x) | Series(x, _) | Select(_, x, _) => x,
    }
}
