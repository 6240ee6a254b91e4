//! The `dpql` command.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Stdio};

use predicates::str::contains;
use rustix::process::Signal;

use crate::common::{command, failure, noise, pipe, process, prose, shell, spawn};

const ENGINES: [&str; 4] =
    ["dpql", "dpql --engine jit", "dpql --engine interpreter", "dpql --engine reference"];

fn start(line: &str, program: &str) -> Child {
    let mut child = spawn(&mut process(line));
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    child
}

fn next_byte(child: &mut Child) -> u8 {
    let mut byte = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut byte).unwrap();
    byte[0]
}

fn stop(mut child: Child) {
    assert_eq!(child.try_wait().unwrap(), None);
    child.kill().unwrap();
    child.wait().unwrap();
}

fn count_commands(text: &[u8]) -> usize {
    text.iter().filter(|byte| b"diropql".contains(byte)).count()
}

#[test]
fn cells_clamp_unless_told_to_wrap() {
    let program = format!("do dio r{}o ipdq r iii p d rdl q ro", "i".repeat(257));
    for engine in ENGINES {
        assert_eq!(pipe(engine, program.as_str()), [0, 1, 255, 0]);
        assert_eq!(pipe(&format!("{engine} --wrap"), program.as_str()), [255, 255, 1, 253]);
    }
}

#[test]
fn each_input_gets_a_blank_tape() {
    let directory = tempfile::tempdir().unwrap();
    shell(directory.path(), "echo iio > a; dpql a a").assert().success().stdout("\x02\x02");
}

#[test]
fn an_unmatched_command_is_placed_and_nothing_runs() {
    for (text, place) in [
        ("io q", "line 1, column 4: 'q' has no matching 'p'"),
        ("io\r\n\ré€p pq", "line 3, column 3: 'p' has no matching 'q'"),
        ("\u{feff}pq\nq p", "line 2, column 1: 'q' has no matching 'p'"),
    ] {
        let message = format!("dpql: (stdin): {place}\n");
        for line in ["dpql", "dpql -t"] {
            command(line).write_stdin(text).assert().code(1).stdout("").stderr(message.clone());
        }
    }
    assert_eq!(pipe("dpql -t", "iopq"), b"");
}

#[test]
fn utf16_comments_stay_comments() {
    // U+6F69 is saved as the bytes of `io`.
    let saved: Vec<u8> = "\u{feff}i\u{6f69}o".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(pipe("dpql", saved), [1]);
}

#[test]
fn the_step_limit_is_exact_and_keeps_the_output() {
    for engine in ENGINES {
        assert_eq!(pipe(&format!("{engine} --max-steps 13"), "iiipodq"), [3, 2, 1]);
        for (limit, output) in
            [(12, "\x03\x02\x01"), (11, "\x03\x02\x01"), (10, "\x03\x02"), (0, "")]
        {
            let mut run = command(&format!("{engine} --max-steps {limit}"));
            let stopped = contains(format!("limit of {limit} steps"));
            run.write_stdin("iiipodq").assert().code(1).stdout(output).stderr(stopped);
        }
        assert!(failure(&format!("{engine} --max-steps 1K"), "ipq", 1).contains("1024"));
    }
}

#[test]
fn a_trace_waits_for_a_full_pipe_that_does_not_block() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("program"), "id".repeat(100_000)).unwrap();
    let (mut reader, writer) = std::io::pipe().unwrap();
    rustix::io::ioctl_fionbio(&writer, true).unwrap();
    let mut dpql = crate::common::process("dpql --trace program");
    let mut child = dpql.current_dir(directory.path()).stderr(writer).spawn().unwrap();
    drop(dpql);
    // Small reads keep the pipe full.
    let trace = std::io::BufReader::with_capacity(16, &mut reader);
    assert_eq!(std::io::BufRead::lines(trace).count(), 200_000);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_trace_shows_each_step() {
    let trace = "1 l pointer=9999 cell=0\n2 i pointer=9999 cell=1\n3 p pointer=9999 cell=1\n\
                 4 o pointer=9999 cell=1\n5 r pointer=0 cell=0\n6 q pointer=0 cell=0\n";
    command("dpql --trace").write_stdin("lip or q").assert().success().stdout("\x01").stderr(trace);
}

#[test]
fn flags_for_running_are_refused_when_writing() {
    for flag in ["--trace", "--max-steps 5", "--engine jit"] {
        assert!(failure(&format!("dpql -e {flag}"), "", 2).contains("-e"));
    }
}

#[test]
fn output_shows_before_an_endless_loop() {
    let endless_scan = format!("io{}prq", "ri".repeat(9999));
    for engine in ENGINES {
        for program in ["iopq", "ipopqq", "iopriq", "iopriiipdqlq", &endless_scan] {
            let mut child = start(engine, program);
            assert_eq!(next_byte(&mut child), 1);
            stop(child);
        }
    }
}

#[test]
fn endless_output_ends_when_the_pipe_closes() {
    for engine in ENGINES {
        let mut child = start(engine, "ipoq");
        assert_eq!(next_byte(&mut child), 1);
        drop(child.stdout.take());
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::PIPE.as_raw()));
        let full = format!("echo iopq | {engine} > /dev/full");
        shell(Path::new("."), &full).assert().code(1).stderr(contains("No space left"));
    }
}

#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn compiled_code_is_never_writable() {
    let anonymous_code = |engine| {
        let mut child = start(engine, "ipoq");
        // A loop is compiled only once it has run for a while.
        child.stdout.as_mut().unwrap().read_exact(&mut vec![0; 1 << 20]).unwrap();
        let maps = std::fs::read_to_string(format!("/proc/{}/maps", child.id())).unwrap();
        stop(child);
        assert!(!maps.contains("rwx"), "{maps}");
        maps.lines().filter(|map| map.contains("r-x") && map.trim_end().ends_with(" 0")).count()
    };
    assert_eq!(ENGINES.map(anonymous_code), [1, 1, 0, 0]);
}

#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]
fn the_interpreter_stands_in_where_executable_memory_is_denied() {
    const DENY: &str = "
        #include <errno.h>
        #include <sys/mman.h>
        #include <sys/syscall.h>
        #include <unistd.h>
        int mprotect(void *start, size_t len, int access) {
            if (!(access & PROT_EXEC)) return syscall(SYS_mprotect, start, len, access);
            write(2, \"denied\", 6);
            errno = EACCES;
            return -1;
        }";
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("deny.c"), DENY).unwrap();
    let script = "cc -w -shared -fPIC deny.c -o deny.so
                  echo iiipodq | LD_PRELOAD=./deny.so dpql --engine jit";
    shell(directory.path(), script).assert().success().stdout("\x03\x02\x01").stderr("denied");
}

#[test]
fn a_hundred_thousand_nested_loops_run() {
    const DEPTH: usize = 100_000;
    for (open, close) in [("p", "q"), ("pdirl", "dq")] {
        let program = format!("i{}opdq{}", open.repeat(DEPTH), close.repeat(DEPTH));
        for engine in &ENGINES[1..] {
            assert_eq!(pipe(engine, program.as_str()), [1]);
        }
    }
}

#[test]
fn the_examples_print_what_they_say() {
    for (name, output) in [
        ("nested", "ABCDEFGHIJKLMNOPQRSTUVWXYZ\n".to_owned()),
        ("scan", "OK\n".to_owned()),
        ("counter", format!("{:b}\n", 10_000_000)),
    ] {
        assert_eq!(pipe(&format!("dpql examples/{name}.dpql"), ""), output.as_bytes());
    }
}

#[test]
fn generated_programs_print_their_input_in_both_modes() {
    let ramp: Vec<u8> = (0..=255).collect();
    let runs = [0, 255, 1, 254].iter().flat_map(|&byte| vec![byte; 20_000]).collect();
    let short = (0..12).map(|len| noise(len * len, len as u64));
    let odd =
        [vec![0], vec![0; 300], vec![255; 3], ramp, runs, noise(70_000, 1), prose(1 << 16, 1)];
    for bytes in short.chain(odd) {
        let program = pipe("dpql -e", bytes.clone());
        // A program leaves the tape blank, so the second copy runs as the first did.
        for line in ["dpql", "dpql --wrap --engine reference"] {
            assert!(pipe(line, program.repeat(2)) == bytes.repeat(2), "{bytes:?}");
        }
    }
}

#[test]
fn generated_programs_are_short() {
    for (bytes, most) in
        [(b"Hello world!".to_vec(), 150), (prose(10_000, 1), 50_000), (vec![b'a'; 10_000], 500)]
    {
        let program = pipe("dpql -e", bytes.clone());
        let commands = count_commands(&program);
        assert!(pipe("dpql", program) == bytes);
        assert!(commands <= most, "{commands} > {most}");
    }
}

#[test]
fn generating_starts_before_the_input_ends() {
    let mut child =
        process("dpql -e").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(&prose(1 << 16, 1)).unwrap();
    assert_eq!(next_byte(&mut child), b'i');
    stop(child);
}

#[test]
fn diropqlz_runs_and_is_never_taken_for_a_program() {
    shell(Path::new("."), "echo hi | dpql -e | dpqlz -e | dpql").assert().success().stdout("hi\n");
    let damaged = "DIROPQLZ iiio";
    let wide = format!("\u{feff}{damaged}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let padded = format!("\u{feff}{}\r\n{damaged}", " ".repeat(1000));
    for saved in [damaged.into(), padded.into_bytes(), wide] {
        let run = command("dpql").write_stdin(saved).assert();
        run.code(1).stdout("").stderr(contains("cut short at byte 3"));
    }
    assert_eq!(pipe("dpql", format!("NOT {damaged}")), [3]);
}
