//! The baseline interpreter, which executes commands one at a time on the memory that compiled code
//! uses.
//!
//! It stops at the start of every iteration of a loop, and can resume at the start of any iteration
//! or after any loop. Those are the places where compiled code takes over and bails out.

use super::arithmetic::Mode;
use super::error::Error;
use super::host::Host;
use super::memory::Memory;
use super::outline::{LoopNumber, Outline};

/// An iteration that is about to start: its `p` or `q` has been executed, and the cell is not zero.
#[derive(Clone, Copy)]
pub(super) struct IterationStart {
    pub number: LoopNumber,
    /// Whether it came by way of the `q`.
    pub again: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Stepper {
    /// The index of the next command.
    at: usize,
    /// The loop of the next `q`, unless a `p` comes first.
    around: LoopNumber,
    /// The loop of the next `p`.
    ahead: LoopNumber,
}

impl Stepper {
    pub fn inside(outline: &Outline, number: LoopNumber) -> Self {
        Self { at: outline.span(number).body as usize, around: number, ahead: number + 1 }
    }

    pub fn after(outline: &Outline, number: LoopNumber) -> Self {
        let span = outline.span(number);
        Self { at: span.end as usize, around: span.parent, ahead: span.after }
    }

    /// Runs to the next iteration or else to the end, and adds to `steps`.
    #[inline]
    pub fn run(
        &mut self,
        outline: &Outline,
        mode: Mode,
        memory: &mut Memory,
        host: &mut Host,
        steps: &mut usize,
    ) -> Result<Option<IterationStart>, Error> {
        while let Some(&command) = outline.commands.get(self.at) {
            host.spend(1)?;
            (self.at, *steps) = (self.at + 1, *steps + 1);
            let cell = &mut memory.bytes[usize::from(memory.pointer)];
            match command {
                b'l' => memory.shift(-1, host)?,
                b'r' => memory.shift(1, host)?,
                b'i' => *cell = mode.fit(i32::from(*cell) + 1),
                b'd' => *cell = mode.fit(i32::from(*cell) - 1),
                b'o' => host.print(*cell)?,
                _ => {
                    let again = command == b'q';
                    let number = if again { self.around } else { self.ahead };
                    if *cell != 0 {
                        *self = Self::inside(outline, number);
                        return Ok(Some(IterationStart { number, again }));
                    }
                    *self = Self::after(outline, number);
                }
            }
        }
        Ok(None)
    }
}

/// Runs commands that have no loop.
pub(super) fn execute(
    commands: &[u8],
    mode: Mode,
    memory: &mut Memory,
    host: &mut Host,
) -> Result<(), Error> {
    /// This many moves are too few to cross the margin around the zone.
    const BATCH: usize = 1024;
    let allowed = host.steps_left().min(commands.len() as u64) as usize;
    for batch in commands[..allowed].chunks(BATCH) {
        let (bytes, mut pointer) = (&mut *memory.bytes, memory.pointer);
        // Commands come in no order that a processor could predict, so nothing branches on them.
        for &command in batch {
            let is = |letter| i16::from(command == letter);
            pointer = pointer.wrapping_add_signed(is(b'r') - is(b'l'));
            let cell = &mut bytes[usize::from(pointer)];
            *cell = mode.fit(i32::from(*cell) + i32::from(is(b'i') - is(b'd')));
            host.print_if(command == b'o', *cell)?;
        }
        memory.pointer = pointer;
        memory.shift(0, host)?;
    }
    host.spend(commands.len() as u64)
}
