//! What the tests of all commands share.
#![allow(dead_code)]

pub mod designs;
pub mod examples;
pub mod installation;
pub mod sewing;

use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};

use assert_cmd::Command;

/// The built command called `name`. It is the release build under `make conformance`, and a script
/// that emulates it under `make cross`.
pub fn path_of(name: &str) -> PathBuf {
    match std::env::var_os("BITMILL_EMULATED").or_else(|| std::env::var_os("BITMILL_COMMANDS")) {
        Some(folder) => Path::new(&folder).join(name),
        None => Path::new(env!("CARGO_BIN_EXE_huff")).with_file_name(name),
    }
}

/// Whether the commands run under an emulator, whose memory and limits are not their own.
pub fn is_emulated() -> bool {
    std::env::var_os("BITMILL_EMULATED").is_some()
}

/// `PATH` with the built commands first.
pub fn search_path() -> String {
    format!("{}:{}", path_of("huff").parent().unwrap().display(), std::env::var("PATH").unwrap())
}

/// A command from a line of words without quoting, such as `"huff -d"`.
pub fn process(line: &str) -> std::process::Command {
    let mut words = line.split_whitespace();
    let mut command = std::process::Command::new(path_of(words.next().unwrap()));
    command.args(words);
    command
}

/// As [`process`], for asserting on.
pub fn command(line: &str) -> Command {
    let mut command = Command::from_std(process(line));
    command.timeout(std::time::Duration::from_secs(120));
    command
}

/// Starts `command` with pipes for all three streams.
pub fn spawn(command: &mut std::process::Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The most memory that a running command has had resident.
pub fn peak_kib(child: &Child) -> u32 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    peak.trim_end_matches("kB").trim().parse().unwrap()
}

/// The output of a command that must succeed in silence.
#[track_caller]
pub fn pipe(line: &str, input: impl Into<Vec<u8>>) -> Vec<u8> {
    command(line).write_stdin(input).assert().success().stderr("").get_output().stdout.clone()
}

/// The message of a command that must exit with `code` and one line that starts with its name.
#[track_caller]
pub fn failure(line: &str, input: impl Into<Vec<u8>>, code: i32) -> String {
    let assert = command(line).write_stdin(input).assert().code(code);
    let message = String::from_utf8(assert.get_output().stderr.clone()).unwrap();
    let prefix = format!("{}: ", line.split(' ').next().unwrap());
    assert!(message.starts_with(&prefix) && message.lines().count() == 1, "{line}: {message}");
    message
}

/// A bash script that runs in `directory`, finds the built commands and stops at any failure.
pub fn shell(directory: &Path, script: &str) -> Command {
    let mut command = Command::new("bash");
    command.args(["-e", "-o", "pipefail", "-c", script]).current_dir(directory);
    command.env("PATH", search_path()).timeout(std::time::Duration::from_secs(120));
    command
}

/// Bytes that do not compress.
pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Lines of words, which compress like text.
pub fn prose(len: usize, seed: u64) -> Vec<u8> {
    const WORDS: [&str; 8] =
        ["the ", "mill ", "grinds ", "bits ", "and ", "a ", "stream, ", "on.\n"];
    let mut rng = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(|| WORDS[rng.usize(..8)]).flat_map(str::bytes).take(len).collect()
}
