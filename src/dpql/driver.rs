//! Runs a program a stretch at a time.
//!
//! A command outside every loop runs once, so it is cheaper to obey than to compile. Loops are
//! compiled when they are reached, and their code is dropped once they are behind.

use super::arithmetic::Mode;
use super::host::Host;
use super::memory::{Memory, ZONE};
use super::{Engine, Error, Options, Tape, interpreter, optimise};

/// Loops that start within this many commands are compiled together, to share the fixed costs.
const STRETCH: usize = 1 << 14;

pub(super) fn run(mut commands: &[u8], options: &Options, host: &mut Host) -> Result<Tape, Error> {
    let mode = if options.wrap { Mode::Wrap } else { Mode::Clamp };
    let mut memory = Memory::new();
    loop {
        let straight;
        (straight, commands) = commands.split_at(next_loop(commands).unwrap_or(commands.len()));
        obey(straight, mode, &mut memory, host)?;
        if commands.is_empty() {
            return Ok(memory.into_tape());
        }
        if memory.current() == 0 {
            host.spend(1)?;
            commands = &commands[loop_len(commands)..];
            continue;
        }
        let stretch;
        (stretch, commands) = commands.split_at(stretch_len(commands));
        let code = optimise::compile(stretch, mode, options.max_steps.is_some());
        #[cfg(all(target_arch = "x86_64", unix))]
        if options.engine != Engine::Interpreter
            && let Some(native) = super::jit::Native::compile(&code, mode)
        {
            drop(code);
            native.run(&mut memory, host)?;
            continue;
        }
        interpreter::run(code, mode, &mut memory, host)?;
    }
}

fn next_loop(commands: &[u8]) -> Option<usize> {
    memchr::memchr(b'p', commands)
}

/// The length of the loop that `commands` start with.
fn loop_len(commands: &[u8]) -> usize {
    let mut depth = 0_usize;
    let end = memchr::memchr2_iter(b'p', b'q', commands).find(|&index| {
        depth = if commands[index] == b'p' { depth + 1 } else { depth - 1 };
        depth == 0
    });
    end.expect("the parser matched every loop") + 1
}

fn stretch_len(commands: &[u8]) -> usize {
    let nearby = &commands[..commands.len().min(STRETCH)];
    let mut len = 0;
    while let Some(gap) = nearby.get(len..).and_then(next_loop) {
        len += gap + loop_len(&commands[len + gap..]);
    }
    len
}

/// Runs commands that have no loop.
fn obey(commands: &[u8], mode: Mode, memory: &mut Memory, host: &mut Host) -> Result<(), Error> {
    /// Too few moves to cross the margin round the zone.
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
        if !ZONE.contains(&pointer) {
            memory.recentre(host)?;
        }
    }
    host.spend(commands.len() as u64)
}
