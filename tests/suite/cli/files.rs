//! Where output goes, and what a failure leaves behind.

use std::os::unix::process::ExitStatusExt;
use std::time::Duration;

use predicates::str::contains;
use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process, setrlimit};

use super::Case;
use crate::common::{is_emulated, spawn};

pub fn a_closed_pipe_ends_it_silently(case: &Case) {
    case.write_large();
    let (_, unread) = std::io::pipe().unwrap();
    let output = case.job("large large large").stdout(unread).output().unwrap();
    assert_eq!((output.status.signal(), output.stderr), (Some(Signal::PIPE.as_raw()), vec![]));
}

pub fn a_full_disk_is_an_error(case: &Case) {
    let name = case.subject.name;
    case.write("tiny", (case.subject.input)(1));
    case.write_large();
    for script in ["$JOB tiny > /dev/full", "$JOB large > /dev/full", "$NAME -V > /dev/full"] {
        case.shell(script).code(1).stderr(format!("{name}: (stdout): No space left on device\n"));
    }
    let message = format!("{name}: /dev/full: No space left on device\n");
    case.shell("$JOB tiny -o /dev/full").code(1).stderr(message);
}

pub fn a_failure_leaves_the_old_file(case: &Case) {
    case.write("out", "old");
    case.write_large();
    // An emulator writes files of its own as it starts.
    let too_large = (!is_emulated()).then_some("ulimit -f 1; $JOB large -o out");
    for script in ["$JOB sample missing sample -o out"].into_iter().chain(too_large) {
        case.shell(script).code(1);
        assert_eq!((case.read("out"), case.file_count()), (b"old".to_vec(), 3));
    }
    case.shell("$JOB missing -o new").code(1);
    assert_eq!(case.file_count(), 3);
}

pub fn a_signal_leaves_the_old_file(case: &Case) {
    case.write("out", "old");
    // A shell's background job, such as a test run, passes these on as ignored.
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
    let ignored = u64::from_str_radix(ignored.trim(), 16).unwrap();
    let usual = [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT, Signal::PIPE];
    let rare = [Signal::USR1, Signal::USR2, Signal::ALARM, Signal::XCPU, Signal::ABORT];
    let no_core = Rlimit { current: Some(0), maximum: Some(0) };
    setrlimit(Resource::Core, no_core).unwrap();
    // Rust ignores SIGPIPE here, but not for children.
    let ignored = ignored & !(1 << (Signal::PIPE.as_raw() - 1));
    for signal in usual.into_iter().chain(rare) {
        let mut child = spawn(&mut case.job("-o out"));
        while case.file_count() == 2 {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(2));
        }
        let _open = child.stdin.take();
        kill_process(Pid::from_child(&child), signal).unwrap();
        let fatal = if ignored >> (signal.as_raw() - 1) & 1 == 0 { signal } else { Signal::TERM };
        kill_process(Pid::from_child(&child), fatal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(fatal.as_raw()));
        assert_eq!((case.read("out"), case.file_count()), (b"old".to_vec(), 2));
    }
}

pub fn the_result_has_the_old_mode_or_the_umasks(case: &Case) {
    let script = "umask 027; $JOB sample -o new; touch old; chmod 604 old; $JOB sample -o old";
    case.shell(&format!("{script}; stat -c %a new old")).success().stdout("640\n604\n");
    assert_eq!([case.read("new"), case.read("old")], [&case.expected[..]; 2]);
}

pub fn a_new_file_is_no_more_readable_than_its_input(case: &Case) {
    for (flags, target) in case.subject.output_flags() {
        let script = format!(
            "umask 022
             for mode in 600 640 755; do
                 rm -f {target}; chmod $mode sample; $JOB sample {flags}; stat -c %a {target}
             done"
        );
        case.shell(&script).success().stdout("600\n640\n644\n");
    }
    let script = "chmod 600 sample; $JOB -o new < sample; stat -c %a new";
    case.shell(script).success().stdout("600\n");
}

pub fn special_outputs_are_written_through(case: &Case) {
    case.shell(
        "mkfifo fifo; cat fifo > from-fifo & $JOB sample -o fifo; wait; test -p fifo
         $JOB sample -o >(cat > from-substitution); wait $!
         mkdir sub; echo old > target; ln -s ../target sub/link; $JOB sample -o sub/link
         ln -s created dangling; $JOB sample -o dangling; test -L sub/link -a -L dangling
         $JOB sample -o /dev/stdout > from-stdout
         printf old > appended; $JOB sample -o /dev/fd/5 5>> appended
         $JOB sample -o /dev/null; test -c /dev/null",
    )
    .success();
    for name in ["from-fifo", "from-substitution", "target", "created", "from-stdout"] {
        assert_eq!(case.read(name), case.expected, "{name}");
    }
    assert_eq!(case.read("appended"), [b"old", &case.expected[..]].concat());
}

pub fn an_output_that_is_an_input_is_refused(case: &Case) {
    case.shell("ln sample hard; ln -s sample soft; cp sample other").success();
    let lines =
        ["sample -o ./sample", "sample -o hard", "other soft -o sample", "-o soft < sample"];
    for line in lines.into_iter().chain(["sample >> sample"]) {
        case.shell(&format!("$JOB {line}")).code(1).stderr(contains("also an input"));
        assert_eq!(case.read("sample"), case.sample);
    }
}
