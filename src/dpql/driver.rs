//! Runs a program a stretch at a time.
//!
//! A command outside every loop runs once, so it is cheaper to obey than to compile. Loops are
//! compiled when they are reached, and their code is dropped once they are behind.

use super::arithmetic::Mode;
use super::host::Host;
use super::memory::{Memory, ZONE};
use super::{Engine, Error, Options, Tape, interpreter, optimise, reference};

/// Loops that start within this many commands are compiled together, to share the fixed costs.
const STRETCH: usize = 1 << 14;
/// How many steps a stretch may take for each of its commands before it is worth compiling.
const TRIAL_STEPS: u64 = 16;

pub(super) fn run(mut commands: &[u8], options: &Options, host: &mut Host) -> Result<Tape, Error> {
    let mode = if options.wrap { Mode::Wrap } else { Mode::Clamp };
    let mut memory = Memory::new();
    loop {
        let straight;
        (straight, commands) = commands.split_at(next_loop(commands).unwrap_or(commands.len()));
        obey(straight, mode, &mut memory, host)?;
        if commands.is_empty() {
            return Ok(memory.to_tape());
        }
        if memory.current() == 0 {
            host.spend(1)?;
            commands = &commands[loop_len(commands)..];
            continue;
        }
        let stretch;
        (stretch, commands) = commands.split_at(stretch_len(commands));
        if options.engine != Engine::Auto || !try_stepping(stretch, mode, &mut memory, host)? {
            compile_and_run(stretch, mode, options, &mut memory, host)?;
        }
    }
}

/// Runs `stretch` one command at a time, if that ends in less time than compiling would take.
fn try_stepping(
    stretch: &[u8],
    mode: Mode,
    memory: &mut Memory,
    host: &mut Host,
) -> Result<bool, Error> {
    let budget = host.steps_left().min(TRIAL_STEPS * stretch.len() as u64);
    let mut printed = Vec::new();
    let trial = Host::serve(&mut printed, Some(budget), |trial| {
        let tape =
            reference::run(stretch, memory.to_tape(), mode == Mode::Wrap, trial, |_| Ok(()))?;
        Ok((tape, budget - trial.steps_left()))
    });
    let Ok((tape, steps)) = trial else { return Ok(false) };
    memory.load(tape);
    printed.into_iter().try_for_each(|byte| host.print(byte))?;
    host.spend(steps)?;
    Ok(true)
}

fn compile_and_run(
    stretch: &[u8],
    mode: Mode,
    options: &Options,
    memory: &mut Memory,
    host: &mut Host,
) -> Result<(), Error> {
    // Output should not wait for the compiler.
    host.flush()?;
    let code = optimise::compile(stretch, mode, options.max_steps.is_some());
    #[cfg(all(target_arch = "x86_64", unix))]
    if options.engine != Engine::Interpreter
        && let Some(native) = super::jit::Native::compile(&code, mode)
    {
        drop(code);
        return native.run(memory, host);
    }
    interpreter::run(code, mode, memory, host)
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
