//! What changes when a stream is a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Stdio;

use assert_cmd::assert::OutputAssertExt;
use predicates::str::contains;
use rustix::pty::{OpenptFlags, grantpt, ioctl_tiocgptpeer, openpt, unlockpt};

use super::Case;
use crate::common::{pipe, process, spawn};

/// Our end of a new terminal, and the command's.
fn terminal() -> (File, File) {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let ours = openpt(flags).unwrap();
    grantpt(&ours).and_then(|()| unlockpt(&ours)).unwrap();
    let theirs = ioctl_tiocgptpeer(&ours, flags).unwrap();
    (ours.into(), theirs.into())
}

pub fn binary_data_is_kept_from_terminals(case: &Case) {
    if let Some(line) = case.subject.writes_binary {
        case.write("tiny", (case.subject.input)(10));
        let (_ours, theirs) = terminal();
        let mut command = process(line);
        command.arg(case.directory.path().join("tiny")).stdout(theirs);
        command.assert().code(1).stderr(contains("terminal")).stderr(contains("-f"));
        command.arg("-f").assert().success();
    }
    if let Some(line) = case.subject.reads_binary {
        let (_ours, theirs) = terminal();
        process(line).stdin(theirs).assert().code(1).stderr(contains("terminal"));
    }
}

pub fn progress_shows_only_on_a_terminal(case: &Case) {
    let on_terminal = |flags| {
        let (ours, theirs) = terminal();
        let mut command = case.job(flags);
        command.env("TERM", "xterm").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(theirs);
        (command.spawn().unwrap(), ours)
    };
    // These start first, so they have waited longer than the one whose bar appears.
    let piped = spawn(&mut case.job(""));
    let (quiet, mut quiet_screen) = on_terminal("-q");
    let (watched, mut screen) = on_terminal("");
    let mut shown = Vec::new();
    while String::from_utf8_lossy(&shown).matches("(stdin)").count() < 3 {
        let mut byte = [0];
        screen.read_exact(&mut byte).unwrap();
        shown.extend(byte);
    }
    for mut child in [piped, quiet, watched] {
        child.stdin.as_mut().unwrap().write_all(&case.sample).unwrap();
        child
            .wait_with_output()
            .unwrap()
            .assert()
            .success()
            .stdout(case.expected.clone())
            .stderr("");
    }
    assert_eq!(quiet_screen.read(&mut [0]).unwrap_or(0), 0);
}

#[test]
fn plain_huff_advises_auto_on_a_terminal() {
    let times: Vec<u8> = (0..9000u64).flat_map(|minute| (minute * 60_000).to_le_bytes()).collect();
    for (flags, is_advised) in [("", true), ("-q", false), ("-a fgk", false), ("-a auto", false)] {
        let (mut ours, theirs) = terminal();
        let mut command = process(&format!("huff {flags}"));
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(theirs).spawn().unwrap();
        drop(command);
        child.stdin.take().unwrap().write_all(&times).unwrap();
        assert!(child.wait().unwrap().success());
        // Reading fails once all is read, as nobody holds the other end.
        let mut shown = Vec::new();
        ours.read_to_end(&mut shown).unwrap_err();
        assert_eq!(
            String::from_utf8_lossy(&shown).contains("-a auto would shrink"),
            is_advised,
            "{flags}"
        );
    }
}

#[test]
fn one_end_of_file_ends_a_typed_program() {
    for line in ["dpql", "dpqlz"] {
        let (mut ours, theirs) = terminal();
        let child = process(line).stdin(theirs).stdout(Stdio::piped()).spawn().unwrap();
        // A command that reads past the first end would take the second line too.
        ours.write_all(b"iiio\n\x04io\n\x04").unwrap();
        child.wait_with_output().unwrap().assert().success().stdout(pipe(line, "iiio"));
    }
}
