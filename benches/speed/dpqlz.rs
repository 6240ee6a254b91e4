//! `dpqlz` against bzip2, which also sorts suffixes.

use std::iter::repeat_n;

use crate::harness::{Bench, process, row};

/// How much of the text the program prints, which takes 19.7 MB of commands.
pub const PRINTED: usize = 600_000;

pub fn rows(bench: &Bench) {
    let text = std::fs::read(bench.data("corpus/dickens")).expect("a readable file");
    let program = [bench.file("dickens.dpql", &one_cell_program(&text[..PRINTED]))];
    let file = [bench.output_of("dickens.dpqlz", "dpqlz -e", &program[0])];
    let theirs = [bench.output_of("dickens.bz2", "bzip2 -9", &program[0])];
    let rows = vec![row("dpqlz -e", None, &program)];
    bench.compare("`bzip2 -9`", process("bzip2 -9", &program), rows);
    let rows = vec![row("dpqlz -d", None, &file)];
    bench.compare("`bzip2 -d`", process("bzip2 -d", &theirs), rows);
}

/// Steps one cell to each byte in turn, and prints it.
pub fn one_cell_program(text: &[u8]) -> Vec<u8> {
    let (mut program, mut cell) = (Vec::new(), 0);
    for &byte in text {
        program.extend(repeat_n(if byte > cell { b'i' } else { b'd' }, byte.abs_diff(cell).into()));
        program.push(b'o');
        cell = byte;
    }
    program
}
