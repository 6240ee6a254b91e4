//! Flags, exit codes and messages.

use predicates::prelude::*;
use predicates::str::{contains, starts_with};

use super::{Case, SUBJECTS};
use crate::common::{command, failure, noise, pipe};

pub fn help_ends_with_examples(case: &Case) {
    let name = case.subject.name;
    for flag in ["-h", "--help"] {
        let help = String::from_utf8(pipe(&format!("{name} {flag}"), "")).unwrap();
        let (_, examples) = help.split_once("\nExamples:\n").expect("an Examples section");
        assert!(examples.contains(name) && !examples.contains("Options:"));
    }
    let version = format!("{name} {}\n", env!("CARGO_PKG_VERSION"));
    for flag in ["-V", "--version"] {
        assert_eq!(pipe(&format!("{name} {flag}"), ""), version.as_bytes());
    }
}

pub fn usage_errors_exit_2_on_one_line(case: &Case) {
    let name = case.subject.name;
    for arguments in ["--no-such-flag", "-T many", "-o", "--verbos"] {
        assert!(failure(&format!("{name} {arguments}"), "", 2).contains("--help"));
    }
    command(name).env("BITMILL_CPU", "z80").assert().code(2).stderr(contains("BITMILL_CPU"));
}

pub fn bad_data_exits_1_on_one_line(case: &Case) {
    let (name, check) = (case.subject.name, format!("{} -t", case.subject.name));
    let message = failure(&check, (case.subject.damaged)(), 1);
    assert!(message.starts_with(&format!("{name}: (stdin): ")), "{message}");
    assert!(message.contains(|c: char| c.is_ascii_digit()), "no place in: {message}");
    case.shell("$JOB missing")
        .code(1)
        .stderr(format!("{name}: missing: No such file or directory\n"));
    case.shell("$JOB .").code(1).stderr(format!("{name}: .: Is a directory\n"));
    for seed in 0..20 {
        let mut input = (case.subject.sound)();
        let at = seed * input.len() / 20;
        input.splice(at..=at, noise(3, seed as u64));
        command(&check).write_stdin(input).assert().code(predicate::in_iter([0, 1]));
    }
}

pub fn test_checks_and_writes_nothing(case: &Case) {
    case.write("sound", (case.subject.sound)());
    case.shell("$NAME -t sound; $NAME --test < sound").success().stdout("").stderr("");
}

pub fn habits_threads_and_verbosity_leave_the_output_alone(case: &Case) {
    for flags in ["-c -k", "-q", "-f", "-T1", "--threads 3", "-o -"] {
        let output = pipe(&format!("{} {flags}", case.subject.job), case.sample.clone());
        assert_eq!(output, case.expected, "{flags}");
    }
    let summary = format!("{}: sample: {} -> ", case.subject.name, case.sample.len());
    case.shell("$JOB -v sample")
        .success()
        .stdout(case.expected.clone())
        .stderr(starts_with(summary));
    assert_eq!(case.read("sample"), case.sample);
}

pub fn a_siblings_input_is_named(case: &Case) {
    // Programs and bare integers have no signature, and dpql runs the files of dpqlz.
    let signed = SUBJECTS.iter().filter(|other| !["dpql", "emod"].contains(&other.name));
    for other in signed.filter(|other| other.name != case.subject.name) {
        let line = match (case.subject.name, other.name) {
            ("dpql", "dpqlz") => continue,
            // Nearly any bytes are valid integers, but few are valid text.
            ("emod", _) => "emod -e".to_owned(),
            (name, _) => format!("{name} -d"),
        };
        let message = failure(&line, (other.sound)(), 1);
        assert!(message.contains(&format!("'{}", other.name)), "{message}");
    }
}

pub fn file_names_cannot_drive_a_terminal(case: &Case) {
    let escaped = contains(r"\u{1b}[2Ja\nb").and(contains("\x1b").not());
    case.shell(r"$JOB $'\e[2Ja\nb'").code(1).stderr(escaped);
}
