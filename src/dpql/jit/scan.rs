//! The code for moving the pointer, and for the unrolled loops that do little else.

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::{Assembler, emit};
use super::compiler::Compiler;
use super::context::{Context, Pause};
use crate::dpql::arithmetic::Mode;
use crate::dpql::ir::{Instruction, Statement};
use crate::dpql::memory::REACH;
use crate::dpql::optimise;

const SCAN_UNROLL: usize = 8;
const MAX_VECTOR_STRIDE: i16 = 4;
const WALK_UNROLL: usize = 4;
const MAX_WALK_LEN: usize = 8;

/// A short loop with no other inside it, whose iterations each move by `shift`.
pub(super) struct Walk {
    /// Several iterations with their moves deferred, and a `Begin` for the test between each two.
    unrolled: Vec<Instruction>,
    test: i16,
    shift: i16,
    /// How many instructions it stands for, after its `Begin`.
    pub len: usize,
}

impl Walk {
    /// The loop that `body` starts, if it is a walk.
    pub fn find(body: &[Instruction], mode: Mode) -> Option<Self> {
        let statements =
            body.iter().take(MAX_WALK_LEN).map_while(|instruction| match instruction {
                Instruction::Do(statement) => Some(*statement),
                _ => None,
            });
        let statements: Vec<Statement> = statements.collect();
        let Instruction::Repeat { test, shift, fuel: 0 } = body[statements.len()] else {
            return None;
        };
        let offsets = statements.iter().flat_map(|statement| statement.cells()).chain([test]);
        let reach = offsets.map(i16::abs).max()? + (WALK_UNROLL as i16 - 1) * shift.abs();
        if shift == 0 || reach > REACH {
            return None;
        }
        let later = optimise::later_iteration(&statements, shift, mode);
        let mut unrolled = body[..statements.len()].to_vec();
        for distance in (1..WALK_UNROLL as i16).map(|iteration| iteration * shift) {
            unrolled.push(Instruction::Begin { test: test + distance });
            unrolled.extend(later.iter().map(|each| Instruction::Do(each.shifted(distance))));
        }
        Some(Self { unrolled, test, shift, len: statements.len() + 1 })
    }
}

impl Compiler {
    pub fn advance(&mut self, distance: i16) {
        self.registers.forget();
        emit!(self.assembler; add pointer, distance.into());
        self.pause(Pause::LeftZone, |assembler, pause| leave_zone(assembler, distance, pause));
    }

    pub fn scan(&mut self, test: i16, stride: i16) {
        self.registers.forget();
        let [start, next, pause] = self.labels();
        let exits: [_; SCAN_UNROLL] = self.labels();
        let leap = SCAN_UNROLL as i32 * i32::from(stride);
        emit!(self.assembler; =>start; sub pointer, leap; =>next; add pointer, leap);
        for (iterations, exit) in exits.into_iter().enumerate() {
            let offset = i32::from(test) + iterations as i32 * i32::from(stride);
            emit!(self.assembler; test BYTE [pointer + offset], all_bits);
            if iterations + 1 < SCAN_UNROLL {
                emit!(self.assembler; jz =>exit);
            }
        }
        if stride.abs() <= MAX_VECTOR_STRIDE {
            emit!(self.assembler; jz =>exits[SCAN_UNROLL - 1]; add pointer, leap);
            self.vector_scan(test.into(), stride.into());
            emit!(self.assembler; jmp =>exits[0]);
        } else {
            emit!(self.assembler; jnz =>next);
        }
        self.catch_up(&exits, stride);
        // The zero may be a sentinel beside the tape and not a cell, so the scan restarts after
        // recentring.
        leave_zone(&mut self.assembler, stride, pause);
        self.pauses.push((Pause::LeftZone, [pause, start]));
    }

    /// Finishes a scan that has proved long, 32 cells at a time, with the SSE2 that all x86-64 has.
    fn vector_scan(&mut self, test: i32, stride: i32) {
        const WIDTH: i32 = 32;
        let visited = (0..WIDTH).step_by(stride.unsigned_abs() as usize);
        let leap = visited.len() as i32 * stride;
        let forwards = visited.map(|cell| 1_u32 << cell).sum::<u32>();
        let (own_bit, mask) =
            if stride > 0 { (0, forwards) } else { (WIDTH - 1, forwards.reverse_bits()) };
        emit!(self.assembler
            ; pxor xmm0, xmm0
            ; sub pointer, leap
            ; jmp >more
            // The loop just fits a cache line.
            ; .align 64
            ; more:
            ; add pointer, leap
            ; movdqu xmm1, [pointer + test - own_bit]
            ; movdqu xmm2, [pointer + test - own_bit + 16]
            ; pcmpeqb xmm1, xmm0
            ; pcmpeqb xmm2, xmm0
            ; pmovmskb eax, xmm1
            ; pmovmskb edx, xmm2
            ; shl edx, 16
            ; or eax, edx
            ; and eax, mask as i32
            ; jz <more
        );
        if stride > 0 {
            emit!(self.assembler; bsf eax, eax; add pointer, rax);
        } else {
            emit!(self.assembler; bsr eax, eax; lea pointer, [pointer + rax - own_bit]);
        }
    }

    pub fn walk(&mut self, walk: &Walk) {
        let [body, end] = self.labels();
        let exits: [_; WALK_UNROLL - 1] = self.labels();
        self.registers.forget();
        emit!(self.assembler; jz =>end; =>body);
        let mut iterations = 0;
        for (index, &instruction) in walk.unrolled.iter().enumerate() {
            if let Instruction::Begin { test } = instruction {
                self.test(test);
                emit!(self.assembler; jz =>exits[iterations]);
                iterations += 1;
            } else if let Instruction::Do(statement) = instruction {
                self.statement(statement, &walk.unrolled[index + 1..]);
            }
        }
        self.advance(WALK_UNROLL as i16 * walk.shift);
        self.test(walk.test);
        emit!(self.assembler; jnz =>body; jmp =>end);
        self.catch_up(&exits, walk.shift);
        self.advance(walk.shift);
        emit!(self.assembler; =>end);
    }

    /// Places `exits` so that each moves the pointer by its index times `stride`.
    fn catch_up(&mut self, exits: &[DynamicLabel], stride: i16) {
        for &exit in exits[1..].iter().rev() {
            emit!(self.assembler; =>exit; add pointer, stride.into());
        }
        emit!(self.assembler; =>exits[0]);
    }
}

/// Jumps if the pointer has left the zone, going the way of `direction`.
fn leave_zone(assembler: &mut Assembler, direction: i16, pause: DynamicLabel) {
    if direction < 0 {
        emit!(assembler; cmp pointer, context => Context.zone_start; jb =>pause);
    } else {
        emit!(assembler; cmp pointer, context => Context.zone_end; jae =>pause);
    }
}
