//! Counts the instructions of the aarch64 commands, from qemu's log.
//!
//! The log lists the instructions of each basic block when it is translated, and has a line for each
//! time that it runs. The sums equal those of single-stepping, which is far slower.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::harness::{Bench, succeed};

pub struct Emulator {
    commands: PathBuf,
}

impl Emulator {
    /// Builds the commands.
    pub fn new() -> Self {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cross.sh");
        let printed =
            String::from_utf8(succeed(Command::new(script).arg("release"))).expect("text");
        Self { commands: printed.lines().last().expect("it prints a folder").into() }
    }

    /// Runs `line` on `input` at a `level` of `BITMILL_CPU`, and gives its output and its count.
    ///
    /// If a `function` is named, by a part of its symbol, only the calls of that are counted.
    pub fn count(
        &self,
        bench: &Bench,
        level: &str,
        line: &str,
        input: &[u8],
        function: Option<&str>,
    ) -> (Vec<u8>, u64) {
        let (program, words) = line.split_once(' ').expect("a program and its flags");
        let (input, log) = (bench.file("input", input), bench.file("log", &[]));
        let mut qemu = Command::new("qemu-aarch64");
        qemu.args(["-L", "/usr/aarch64-linux-gnu", "-d", "in_asm,exec,nochain", "-D"]).arg(&log);
        qemu.arg(self.commands.join(program)).args(words.split(' ')).env("BITMILL_CPU", level);
        qemu.current_dir(input.parent().expect("it is in the scratch directory"));
        let output = succeed(qemu.stdin(File::open(&input).expect("the input exists")));
        let count = count_in(BufReader::new(File::open(log).expect("qemu's log")), function);
        assert!(count > 0, "no instruction of {function:?} was logged for {line}");
        (output, count)
    }
}

/// A call lasts from a block of `function` until the return that matches it. Symbols cannot tell
/// where that is, since a tail call never comes back to its caller.
fn count_in(log: impl BufRead, function: Option<&str>) -> u64 {
    let address = |digits: &str| u64::from_str_radix(digits, 16).expect("an address");
    // Each block has its length, and what its last instruction adds to the depth of calls.
    let (mut blocks, mut listed) = (HashMap::new(), None);
    let (mut count, mut depth) = (0, 0);
    for line in log.lines().map(|line| line.expect("the log is text")) {
        // As in "0xADDRESS:  WORD  MNEMONIC OPERANDS".
        if let Some((digits, rest)) = line.strip_prefix("0x").and_then(|it| it.split_once(':')) {
            let (start, length) = listed.get_or_insert((address(digits), 0));
            *length += 1;
            let step = match rest.split_whitespace().nth(1) {
                Some("bl" | "blr") => 1,
                Some("ret") => -1,
                _ => 0,
            };
            blocks.insert(*start, (*length, step));
            continue;
        }
        listed = None;
        // As in "Trace 0: HOST [BASE/ADDRESS/FLAGS/FLAGS] SYMBOL".
        let Some((block, symbol)) =
            line.strip_prefix("Trace").and_then(|rest| rest.split_once(']'))
        else {
            continue;
        };
        if depth == 0 && function.is_none_or(|name| symbol.contains(name)) {
            depth = 1;
        }
        if depth > 0 {
            let (length, step) = blocks[&address(block.split('/').nth(1).expect("an address"))];
            (count, depth) = (count + length, depth + step);
        }
    }
    assert!(function.is_none() || depth == 0, "{function:?} never returns");
    count
}
