//! The code for a whole function: its entry, its loops and its exits.

use std::mem::offset_of;

use dynasmrt::{DynasmApi, DynasmLabelApi};

use super::assembler::emit;
use super::compiler::{Compiler, ExitLabels};
use super::context::{Context, Pause};
use super::registers::{CACHE, MAX_PINNED, Registers};
use super::scan::Walk;
use super::trace_plan::Trace;
use crate::dpql::arithmetic::{Mode, series};
use crate::dpql::ir::{Instruction, Slot};

/// The longest loop whose cells are pinned to registers.
const MAX_PINNED_LOOP: usize = 128;

/// A function that takes a [`Context`], runs `code` from its last pause, and gives a [`Pause`].
pub(super) fn assemble(code: &[Instruction], mode: Mode) -> Option<Vec<u8>> {
    let mut compiler = Compiler::new(mode);
    compiler.entry();
    compiler.sequence(code, None);
    compiler.exit();
    compiler.emit_traces();
    compiler.pauses();
    compiler.tables();
    compiler.assembler.finalize().ok()
}

fn saved_registers() -> impl Iterator<Item = (u8, i32)> {
    CACHE.into_iter().zip((offset_of!(Context, cache) as i32..).step_by(size_of::<u64>()))
}

impl Compiler {
    fn entry(&mut self) {
        emit!(self.assembler
            ; push rbx; push rbp; push r12; push r13; push r14; push r15
            ; mov context, rdi
            ; mov pointer, context => Context.pointer
            ; mov fuel, context => Context.fuel
            ; mov ceiling, 255
        );
        for (register, offset) in saved_registers() {
            emit!(self.assembler; mov Rq(register), [context + offset]);
        }
        emit!(self.assembler
            ; mov rdx, context => Context.resume
            ; test rdx, rdx
            ; jz >start
            ; jmp rdx
            ; start:
        );
    }

    fn exit(&mut self) {
        emit!(self.assembler; mov eax, Pause::Finished as i32; ->pause:);
        for (register, offset) in saved_registers() {
            emit!(self.assembler; mov [context + offset], Rq(register));
        }
        emit!(self.assembler
            ; mov context => Context.resume, rdx
            ; mov context => Context.pointer, pointer
            ; mov context => Context.fuel, fuel
            ; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx
            ; ret
        );
    }

    fn pauses(&mut self) {
        for &(why, [label, resume]) in &self.pauses {
            emit!(self.assembler; =>label; lea rdx, [=>resume]; mov eax, why as i32; jmp ->pause);
        }
        for &(label, offset, number) in &self.leavings {
            emit!(self.assembler
                ; =>label
                ; add pointer, offset.into()
                ; mov DWORD context => Context.number, number as i32
                ; mov eax, Pause::BailedOut as i32
                ; jmp ->pause
            );
        }
    }

    fn tables(&mut self) {
        for (&ratio, &label) in &self.series {
            emit!(self.assembler; =>label);
            self.assembler.extend((0..=u8::MAX).map(|terms| series(terms, ratio)));
        }
    }

    /// Translates `code`. In the generic code of a traced loop, it also places the `exit_labels`.
    fn sequence(&mut self, code: &[Instruction], exit_labels: Option<&ExitLabels>) {
        let mut index = 0;
        while let Some((&instruction, following)) = code[index..].split_first() {
            // Every kind of loop starts from the flags of this test.
            if let Instruction::Begin { test } = instruction {
                self.test(test);
            }
            if let Some(&entrance) = exit_labels.and_then(|exit_labels| exit_labels.get(&index)) {
                self.registers.forget();
                emit!(self.assembler; =>entrance);
            }
            index += 1;
            let begins = matches!(instruction, Instruction::Begin { .. });
            if begins && let Some(walk) = Walk::find(following, self.mode) {
                self.walk(&walk);
                index += walk.len;
            } else if begins
                && exit_labels.is_none()
                && let Some(trace) = Trace::find(following)
            {
                let body = &following[..trace.len];
                let exit_labels = self.begin_trace(trace);
                self.sequence(body, Some(&exit_labels));
                index += body.len();
            } else {
                self.instruction(instruction, following);
            }
        }
    }

    fn instruction(&mut self, instruction: Instruction, following: &[Instruction]) {
        match instruction {
            Instruction::Do(statement) => self.statement(statement, following),
            Instruction::Move(distance) => self.advance(distance),
            Instruction::Scan { test, stride } => self.scan(test, stride),
            Instruction::Begin { test } => self.begin(test, following),
            Instruction::Repeat { test, shift, fuel: burnt } => {
                let [body, end] = self.open.pop().expect("loops are balanced");
                self.consume_fuel(burnt);
                if shift != 0 {
                    self.advance(shift);
                }
                self.test(test);
                emit!(self.assembler; jnz =>body; =>end);
                self.registers = Registers::default();
            }
            Instruction::Bailout { test, number, on_interrupt } => {
                self.bailout(test, number, on_interrupt)
            }
            Instruction::EndIf => {
                let [_, end] = self.open.pop().expect("loops are balanced");
                emit!(self.assembler; =>end);
                self.registers.forget();
            }
        }
    }

    fn begin(&mut self, test: i16, following: &[Instruction]) {
        let [body, end] = self.labels();
        self.open.push([body, end]);
        emit!(self.assembler; jz =>end);
        for cell in cells_to_pin(test, following) {
            self.registers.pin(&mut self.assembler, cell);
        }
        self.registers.forget();
        emit!(self.assembler; =>body);
    }
}

/// The most read cells of the loop that `body` starts, if it is innermost and stays in one place.
fn cells_to_pin(test: i16, body: &[Instruction]) -> Vec<Slot> {
    let mut reads = vec![test];
    let mut depth = 0;
    for &instruction in body.iter().take(MAX_PINNED_LOOP) {
        match instruction {
            Instruction::Do(statement) => reads.extend(statement.reads().filter_map(Slot::cell)),
            Instruction::Begin { test } => {
                reads.push(test);
                depth += 1;
            }
            Instruction::Bailout { .. } => {}
            Instruction::EndIf if depth > 0 => depth -= 1,
            Instruction::Repeat { shift: 0, .. } if depth == 0 => {
                reads.sort_unstable();
                let mut cells: Vec<_> = reads.chunk_by(i16::eq).collect();
                cells.sort_by_key(|reads| std::cmp::Reverse(reads.len()));
                return cells.iter().take(MAX_PINNED).map(|reads| Slot::Cell(reads[0])).collect();
            }
            _ => break,
        }
    }
    Vec::new()
}
