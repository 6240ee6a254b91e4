//! Runs a program a segment at a time.
//!
//! A command outside every loop runs only once, so it is interpreted directly. A segment's analysis
//! and compiled code are dropped once it has run.

use super::budget::Budget;
use super::error::Error;
use super::host::Host;
use super::memory::Memory;
use super::options::Options;
use super::segment::Segment;
use super::stepper::execute;
use super::tape::Tape;

/// Loops that start within this many commands run as one segment, and share their idioms' code.
const SEGMENT_LEN: usize = 1 << 14;

pub(super) fn run(
    mut commands: &[u8],
    options: &Options,
    budget: &mut Budget,
    host: &mut Host,
) -> Result<Tape, Error> {
    let mut memory = Memory::new();
    loop {
        let straight;
        (straight, commands) = commands.split_at(next_loop(commands).unwrap_or(commands.len()));
        execute(straight, options.mode(), &mut memory, host)?;
        if commands.is_empty() {
            return Ok(memory.to_tape());
        }
        if memory.current() == 0 {
            host.spend(1)?;
            commands = &commands[loop_len(commands)..];
            continue;
        }
        let segment;
        (segment, commands) = commands.split_at(segment_len(commands));
        Segment::new(segment, options, budget).run(&mut memory, host)?;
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

fn segment_len(commands: &[u8]) -> usize {
    let nearby = &commands[..commands.len().min(SEGMENT_LEN)];
    let mut len = 0;
    while let Some(gap) = nearby.get(len..).and_then(next_loop) {
        len += gap + loop_len(&commands[len + gap..]);
    }
    len
}
