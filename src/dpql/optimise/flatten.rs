//! Lays out nested bodies as one list, and defers their moves.
//!
//! A move only changes the offsets of what follows. The pointer itself moves at the end of a loop
//! whose iterations move it, or when the offsets would grow too large.

use super::loops::{Id, Loop, Part};
use crate::dpql::ir::Instruction;
use crate::dpql::memory::REACH;
use crate::dpql::tape::shortest;

/// The most movement to defer. A body's own offsets take up the rest of the reach.
const MAX_DEFERRED: i16 = REACH / 2;
/// A longer loop consumes fuel even if it moves the pointer, since it would reach the zone's edge
/// too seldom to flush its output.
const MAX_FREE_LEN: usize = 256;

/// A loop whose body is being laid out.
struct Open<'a> {
    /// What follows it.
    rest: &'a [Part],
    once: bool,
    test: i16,
    begin: usize,
}

pub(super) fn flatten(id: Id, loops: &[Loop], metered: bool) -> Vec<Instruction> {
    let mut code = Code { instructions: Vec::new(), deferred: 0, last_move: 0 };
    let mut open: Vec<Open> = Vec::new();
    let mut parts = &[Part::Loop(id)][..];
    loop {
        let Some((&part, rest)) = parts.split_first() else {
            let Some(finished) = open.pop() else { break };
            code.close(&finished, metered);
            parts = finished.rest;
            continue;
        };
        parts = rest;
        let test = code.deferred;
        match part {
            Part::Do(statement) => code.push(Instruction::Do(statement.shifted(test))),
            Part::Move(distance) => code.defer(distance),
            Part::Loop(id) => {
                let Loop { ref body, number, is_partial, .. } = loops[id];
                let Some(body) = body else {
                    code.push(Instruction::Bailout { test, number, on_interrupt: false });
                    continue;
                };
                if let [Part::Move(stride)] = body.parts[..]
                    && stride.abs() <= MAX_DEFERRED
                {
                    code.push(Instruction::Scan { test, stride });
                    continue;
                }
                let once = body.zeros.contains(0);
                open.push(Open { rest, once, test, begin: code.instructions.len() });
                code.push(Instruction::Begin { test });
                // Its stubs may be all that keeps the loop from folding, and so from ending in a
                // reasonable time.
                if is_partial && !once && body.writes.is_some() {
                    code.push(Instruction::Bailout { test, number, on_interrupt: true });
                }
                parts = &body.parts;
            }
        }
    }
    code.move_until_deferred_is(0);
    code.instructions
}

struct Code {
    instructions: Vec<Instruction>,
    /// How far the program's pointer is from the real one.
    deferred: i16,
    /// The index of the latest instruction that moves the pointer.
    last_move: usize,
}

impl Code {
    fn push(&mut self, instruction: Instruction) {
        use Instruction::{Move, Repeat, Scan};
        if matches!(instruction, Move(_) | Scan { .. } | Repeat { shift: ..=-1 | 1.., .. }) {
            self.last_move = self.instructions.len();
        }
        self.instructions.push(instruction);
    }

    fn defer(&mut self, distance: i16) {
        self.deferred = shortest((self.deferred + distance).into());
        if self.deferred.abs() > MAX_DEFERRED {
            self.move_until_deferred_is(0);
        }
    }

    fn move_until_deferred_is(&mut self, offset: i16) {
        let distance = std::mem::replace(&mut self.deferred, offset) - offset;
        if distance != 0 {
            self.push(Instruction::Move(distance));
        }
    }

    fn close(&mut self, &Open { once, test, begin, .. }: &Open, metered: bool) {
        if once {
            self.move_until_deferred_is(test);
            return self.push(Instruction::EndIf);
        }
        let shift = std::mem::replace(&mut self.deferred, test) - test;
        let len = self.instructions.len() - begin;
        let reaches_edge = shift != 0 && self.last_move <= begin && len <= MAX_FREE_LEN;
        // With a step limit, fuel is steps, and the body has charged them.
        let fuel = if metered || reaches_edge { 0 } else { len.try_into().unwrap_or(u16::MAX) };
        self.push(Instruction::Repeat { test, shift, fuel });
    }
}
