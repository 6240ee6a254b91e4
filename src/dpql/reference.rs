//! The language's definition: one command at a time. Every other engine must agree with it.

use std::io;

use super::error::Error;
use super::host::Host;
use super::tape::{CELLS, Tape};

/// A command, and the state after it.
pub(super) struct Step {
    pub command: u8,
    pub pointer: usize,
    pub cell: u8,
}

pub(super) fn run(
    commands: &[u8],
    wrap: bool,
    host: &mut Host,
    mut observe: impl FnMut(Step) -> io::Result<()>,
) -> Result<Tape, Error> {
    let partners = partners(commands);
    let (mut cells, mut pointer, mut next) = (vec![0_u8; CELLS], 0_usize, 0);
    while let Some(&command) = commands.get(next) {
        host.spend(1)?;
        let cell = &mut cells[pointer];
        match command {
            b'l' => pointer = pointer.checked_sub(1).unwrap_or(CELLS - 1),
            b'r' => pointer = if pointer == CELLS - 1 { 0 } else { pointer + 1 },
            b'i' if wrap => *cell = cell.wrapping_add(1),
            b'd' if wrap => *cell = cell.wrapping_sub(1),
            b'i' => *cell = cell.saturating_add(1),
            b'd' => *cell = cell.saturating_sub(1),
            b'o' => host.print(*cell)?,
            b'p' if *cell == 0 => next = partners[next] as usize,
            b'q' if *cell != 0 => next = partners[next] as usize,
            _ => {}
        }
        next += 1;
        observe(Step { command, pointer, cell: cells[pointer] })?;
    }
    Ok(Tape { cells, pointer })
}

/// For each `p` and `q`, the index of the other.
fn partners(commands: &[u8]) -> Vec<u32> {
    let mut partners = vec![0; commands.len()];
    let mut open = Vec::new();
    for index in memchr::memchr2_iter(b'p', b'q', commands) {
        if commands[index] == b'p' {
            open.push(index as u32);
        } else if let Some(start) = open.pop() {
            (partners[index], partners[start as usize]) = (start, index as u32);
        }
    }
    partners
}
