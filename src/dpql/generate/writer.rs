//! Spells out the program for one block.

use std::iter::repeat_n;

use super::beam_search::{self, CLEAR_COST};
use super::seeds::Seeds;

/// The cell that counts iterations, left of those that print. With no opening loop, it prints too.
const COUNTER: usize = 0;

/// Commands, and the tape that they leave.
struct Writer {
    commands: Vec<u8>,
    cells: Vec<u8>,
    at: usize,
}

pub(super) fn program(seeds: &Seeds, block: &[u8]) -> Vec<u8> {
    let mut writer = Writer { commands: Vec::new(), cells: vec![0], at: COUNTER };
    writer.write_seed_loop(seeds);
    let first = usize::from(!seeds.shares.is_empty());
    let runs = || block.chunk_by(u8::eq);
    let bytes: Vec<u8> = runs().map(|run| run[0]).collect();
    for (run, cell) in runs().zip(beam_search::plan(&writer.cells[first..], &bytes)) {
        writer.go_to(first + usize::from(cell));
        writer.set(run[0]);
        writer.print(run.len());
    }
    writer.clear_all();
    writer.commands
}

impl Writer {
    fn write_seed_loop(&mut self, Seeds { iterations, shares }: &Seeds) {
        if *iterations > 0 {
            self.cells.extend(shares.iter().map(|share| share * iterations));
            self.counted_loop(usize::from(*iterations), |writer| {
                for (cell, &share) in (COUNTER + 1..).zip(shares).filter(|(_, share)| **share > 0) {
                    writer.go_to(cell);
                    writer.repeat(b'i', share.into());
                }
            });
        }
    }

    fn counted_loop(&mut self, iterations: usize, body: impl FnOnce(&mut Self)) {
        self.go_to(COUNTER);
        self.repeat(b'i', iterations);
        self.commands.push(b'p');
        body(self);
        self.go_to(COUNTER);
        self.commands.extend_from_slice(b"dq");
    }

    /// Prints the current cell `count` times, by a loop if that is shorter.
    fn print(&mut self, mut count: usize) {
        let cell = self.at;
        // A loop takes four trips between the cell and the counter, and `p`, `d` and `q`.
        let overhead = 4 * cell + 3;
        if cell != COUNTER && count > overhead {
            let iterations = count.isqrt().min(255);
            let each = count / iterations;
            if overhead + iterations + each < iterations * each {
                self.counted_loop(iterations, |writer| {
                    writer.go_to(cell);
                    writer.repeat(b'o', each);
                });
                self.go_to(cell);
                count -= iterations * each;
            }
        }
        self.repeat(b'o', count);
    }

    fn set(&mut self, byte: u8) {
        let mut old = std::mem::replace(&mut self.cells[self.at], byte);
        if old.saturating_sub(byte) > byte.saturating_add(CLEAR_COST) {
            self.commands.extend_from_slice(b"pdq");
            old = 0;
        }
        self.repeat(if byte > old { b'i' } else { b'd' }, old.abs_diff(byte).into());
    }

    /// Clears cells leftwards. One loop takes all those up to the next zero.
    fn clear_all(&mut self) {
        while let Some(last) = self.cells.iter().rposition(|&cell| cell != 0) {
            let zero = self.cells[..last].iter().rposition(|&cell| cell == 0);
            self.go_to(last);
            match zero.filter(|zero| last - zero > 1) {
                Some(zero) => {
                    self.commands.extend_from_slice(b"ppdqlq");
                    self.cells[zero..].fill(0);
                    self.at = zero;
                }
                None => self.set(0),
            }
        }
    }

    fn go_to(&mut self, cell: usize) {
        self.repeat(if cell > self.at { b'r' } else { b'l' }, cell.abs_diff(self.at));
        self.at = cell;
    }

    fn repeat(&mut self, command: u8, count: usize) {
        const USUAL: usize = 16;
        if count > USUAL {
            return self.commands.extend(repeat_n(command, count));
        }
        // One fixed store, with no branch on the count.
        self.commands.extend_from_slice(&[command; USUAL]);
        self.commands.truncate(self.commands.len() - (USUAL - count));
    }
}
