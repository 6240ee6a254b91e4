//! Running short of memory and threads.

use super::Case;
use crate::common::is_emulated;

pub fn a_lack_of_memory_is_an_error_that_leaves_the_old_file(case: &Case) {
    // The limit would be the emulator's.
    if is_emulated() {
        return;
    }
    case.write("large", (case.subject.input)(4 << 20));
    let within = |kib: u32, line: &str| case.shell(&format!("ulimit -v {kib}; {line}"));
    let starts = |&kib: &u32| within(kib, "$NAME -V").get_output().status.success();
    let least = (1..).map(|step| step * 256).find(starts).unwrap();
    let mut refusals = 0;
    for kib in (0..6).map(|doublings| least + (256 << doublings)) {
        case.write("out", "old");
        let run = within(kib, "$JOB -T2 large -o out");
        if !run.get_output().status.success() {
            let message = String::from_utf8(run.code(1).get_output().stderr.clone()).unwrap();
            assert!(message.contains("memory") && message.lines().count() == 1, "{message}");
            assert_eq!(case.read("out"), b"old");
            refusals += 1;
        }
        assert_eq!(case.file_count(), 3);
    }
    // Its buffers are smaller than the first margin.
    assert!(refusals > 0 || case.subject.name == "emod");
}

pub fn the_work_is_done_when_no_thread_can_start(case: &Case) {
    case.write_large();
    // No thread can have a stack of an exabyte.
    let script = "$JOB large sample > expected
        RUST_MIN_STACK=$((1 << 60)) $JOB -T4 large sample | cmp - expected";
    case.shell(script).success().stderr("");
}
