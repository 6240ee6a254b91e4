//! The code for loops, moves and pauses.

use std::collections::BTreeMap;
use std::mem::offset_of;

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::registers::{CACHE, MAX_PINNED, Registers, offset_of};
use super::travel::Walk;
use super::{Assembler, Context, Pause};
use crate::dpql::arithmetic::{Mode, series};
use crate::dpql::ir::{Instruction, Slot};

/// The longest loop whose cells are pinned to registers.
const MAX_PINNED_LOOP: usize = 128;

pub(super) struct Compiler {
    pub assembler: Assembler,
    pub registers: Registers,
    pub mode: Mode,
    /// How many factors the next charge has so far.
    pub factors: usize,
    /// The table of `series` for each ratio in use.
    pub series: BTreeMap<u8, DynamicLabel>,
    /// Where each open loop's body starts, and where the loop ends.
    open: Vec<[DynamicLabel; 2]>,
    /// Each pause's label and where it resumes. They are placed after all else.
    pub pauses: Vec<(Pause, [DynamicLabel; 2])>,
}

/// A function that takes a [`Context`], runs `code` from its last pause, and gives a [`Pause`].
pub(super) fn assemble(mut code: &[Instruction], mode: Mode) -> Option<Vec<u8>> {
    let mut compiler = Compiler {
        assembler: Assembler::new(0),
        registers: Registers::default(),
        mode,
        factors: 0,
        series: BTreeMap::new(),
        open: Vec::new(),
        pauses: Vec::new(),
    };
    compiler.entry();
    while let Some((&instruction, following)) = code.split_first() {
        code = following;
        if let Instruction::Begin { .. } = instruction
            && let Some(walk) = Walk::find(following, mode)
        {
            compiler.walk(&walk);
            code = &following[walk.len..];
        } else {
            compiler.instruction(instruction, following);
        }
    }
    compiler.exits();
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

    fn exits(&mut self) {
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
        for &(why, [label, resume]) in &self.pauses {
            emit!(self.assembler; =>label; lea rdx, [=>resume]; mov eax, why as i32; jmp ->pause);
        }
    }

    fn tables(&mut self) {
        for (&ratio, &label) in &self.series {
            emit!(self.assembler; =>label);
            self.assembler.extend((0..=u8::MAX).map(|terms| series(terms, ratio)));
        }
    }

    /// Makes a pause, has `jump` emit a conditional jump to it, and resumes after that.
    pub fn pause(&mut self, why: Pause, jump: impl FnOnce(&mut Assembler, DynamicLabel)) {
        let [label, resume] = self.labels();
        jump(&mut self.assembler, label);
        emit!(self.assembler; =>resume);
        self.pauses.push((why, [label, resume]));
    }

    /// Follows a subtraction from the fuel.
    pub fn check_fuel(&mut self) {
        self.pause(Pause::OutOfFuel, |assembler, pause| emit!(assembler; jb =>pause));
    }

    pub fn labels<const N: usize>(&mut self) -> [DynamicLabel; N] {
        std::array::from_fn(|_| self.assembler.new_dynamic_label())
    }

    fn instruction(&mut self, instruction: Instruction, following: &[Instruction]) {
        match instruction {
            Instruction::Do(statement) => self.statement(statement, following),
            Instruction::Move(distance) => self.advance(distance),
            Instruction::Scan { test, stride } => self.scan(test, stride),
            Instruction::Begin { test } => self.begin(test, following),
            Instruction::Repeat { test, shift, fuel: burnt } => {
                let [body, end] = self.open.pop().expect("loops are balanced");
                if burnt != 0 {
                    emit!(self.assembler; sub fuel, burnt.into());
                    self.check_fuel();
                }
                if shift != 0 {
                    self.advance(shift);
                }
                self.test(test);
                emit!(self.assembler; jnz =>body; =>end);
                self.registers = Registers::default();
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
        self.test(test);
        emit!(self.assembler; jz =>end);
        for cell in cells_to_pin(test, following) {
            self.registers.pin(&mut self.assembler, cell);
        }
        self.registers.forget();
        emit!(self.assembler; =>body);
    }

    pub fn test(&mut self, cell: i16) {
        let cell = Slot::Cell(cell);
        match self.registers.find(cell) {
            Some(register) => emit!(self.assembler; test Rd(register), Rd(register)),
            None => emit!(self.assembler; test BYTE [pointer + offset_of(cell)], all_bits),
        }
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
