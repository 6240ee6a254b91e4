//! Where input comes from.

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use predicates::str::contains;

use super::Case;
use crate::common::{command, is_emulated, peak_kib, pipe, spawn};

pub fn any_readable_thing_is_an_input(case: &Case) {
    for script in [
        "$JOB - < sample",
        "mkfifo fifo; cat sample > fifo & $JOB fifo",
        "$JOB <(cat sample)",
        r"cp sample $'\xff\xfe'; $JOB $'\xff\xfe'",
        "cp sample ./-x; $JOB -- -x",
    ] {
        case.shell(script).success().stdout(case.expected.clone());
    }
    case.write_large();
    case.shell(
        "for file in sample large; do
             (printf skip; cat $file) > moved; $JOB < $file > expected
             (dd bs=4 count=1 status=none > /dev/null; $JOB) < moved | cmp - expected
         done",
    )
    .success();

    // Where the job refuses an empty input, it must do so alike for a file and for a second `-`.
    let empty = command(case.subject.job).write_stdin("").output().unwrap();
    let code = empty.status.code().filter(|&code| code <= 1).unwrap();
    case.shell(": > empty; $JOB empty").code(code).stdout(empty.stdout.clone());
    case.shell("$JOB - - < sample").code(code).stdout([&case.expected[..], &empty.stdout].concat());

    if let Some(line) = case.subject.takes_anything {
        let expected = pipe(line, std::fs::read("/proc/version").unwrap());
        assert_eq!(pipe(&format!("{line} /proc/version"), ""), expected);
    }
}

pub fn a_trickle_reads_the_same(case: &Case) {
    let check = format!("{} -t", case.subject.name);
    let jobs = [(case.subject.job, (case.subject.input)(100)), (&check, (case.subject.sound)())];
    for (line, input) in jobs {
        let mut child = spawn(&mut crate::common::process(line));
        for byte in &input {
            child.stdin.as_mut().unwrap().write_all(&[*byte]).unwrap();
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success());
        assert_eq!(output.stdout, pipe(line, input));
    }
}

pub fn a_bad_input_does_not_stop_the_rest(case: &Case) {
    let both = case.shell("$JOB sample sample").success().get_output().stdout.clone();
    assert!(both.len() > case.expected.len());
    case.shell("$JOB sample missing sample").code(1).stdout(both).stderr(contains("missing"));
}

pub fn a_file_cut_short_in_use_is_an_error(case: &Case) {
    case.write_large();
    // A pipe would be grown until it held all the output.
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    let child = case.job("-T1 large").stdout(OwnedFd::from(theirs)).stderr(Stdio::piped()).spawn();
    let child = child.unwrap();
    ours.read_exact(&mut [0]).unwrap();
    case.write("large", "");
    ours.read_to_end(&mut Vec::new()).unwrap();
    let output = child.wait_with_output().unwrap();
    let message =
        format!("{}: large: the file was cut short while it was being read\n", case.subject.name);
    assert_eq!(
        (output.status.code(), String::from_utf8(output.stderr).unwrap()),
        (Some(1), message)
    );
}

pub fn a_file_rewritten_in_use_causes_no_panic(case: &Case) {
    let large = (case.subject.input)(1 << 20);
    case.write("large", &large);
    let file = File::options().write(true).open(case.directory.path().join("large")).unwrap();
    let last = large.len() - 2;
    for _ in 0..4 {
        let mut child =
            case.job("large").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        // To `dpql`, the q closes a loop that a first pass may not have seen open.
        for &byte in [b'q', large[last]].iter().cycle() {
            file.write_all_at(&[byte], last as u64).unwrap();
            if let Some(status) = child.try_wait().unwrap() {
                assert!(matches!(status.code(), Some(0 | 1)), "{status}");
                break;
            }
        }
    }
}

pub fn streaming_takes_bounded_memory(case: &Case) {
    if !case.subject.streams || is_emulated() {
        return;
    }
    let mut child = case.job("-T2").stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let piece = (case.subject.input)(1 << 20);
    for _ in 0..96 {
        child.stdin.as_mut().unwrap().write_all(&piece).unwrap();
    }
    let peak = peak_kib(&child);
    assert!(peak < 64 << 10, "{peak} KiB");
    assert!(child.wait().unwrap().success());
}

pub fn saved_text_reads_the_same(case: &Case) {
    let Some((line, text)) = case.subject.reads_text else { return };
    let (text, marked) = (text(), format!("\u{feff}{}", text()));
    case.write("text", &text);
    let expected = case.shell(line).success().get_output().stdout.clone();
    let variants = [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        format!("\n{}", text.replace('\n', "  \n\n")).into_bytes(),
    ];
    for variant in variants {
        case.write("text", variant);
        case.shell(line).success().stdout(expected.clone());
    }
}
