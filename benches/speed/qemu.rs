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

/// A call lasts from a block of `function` until the next block of its caller.
fn count_in(log: impl BufRead, function: Option<&str>) -> u64 {
    let address = |digits: &str| u64::from_str_radix(digits, 16).expect("an address");
    let (mut lengths, mut listed) = (HashMap::new(), None);
    let (mut count, mut previous, mut caller) = (0, String::new(), None);
    for line in log.lines().map(|line| line.expect("the log is text")) {
        if let Some((digits, _)) = line.strip_prefix("0x").and_then(|rest| rest.split_once(':')) {
            let (start, length) = listed.get_or_insert((address(digits), 0));
            *length += 1;
            lengths.insert(*start, *length);
            continue;
        }
        listed = None;
        // As in "Trace 0: HOST [BASE/ADDRESS/FLAGS/FLAGS] SYMBOL".
        let Some((block, symbol)) =
            line.strip_prefix("Trace").and_then(|rest| rest.split_once(']'))
        else {
            continue;
        };
        if symbol != previous {
            let left = std::mem::replace(&mut previous, symbol.to_owned());
            if caller.as_deref() == Some(symbol) {
                caller = None;
            } else if caller.is_none() && function.is_some_and(|name| symbol.contains(name)) {
                caller = Some(left);
            }
        }
        if function.is_none() || caller.is_some() {
            count += lengths[&address(block.split('/').nth(1).expect("an address"))];
        }
    }
    assert!(caller.is_none(), "{function:?} never returns");
    count
}
