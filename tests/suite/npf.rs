//! `npf` as its users run it.

use std::io::Write;
use std::process::Stdio;

use predicates::str::contains;
use tempfile::TempDir;

use crate::common::{failure, noise, pipe, shell};

/// A directory with the file `in`, whose parts are larger than a pipe or a spool's memory.
fn workplace() -> TempDir {
    let directory = tempfile::tempdir().unwrap();
    std::fs::write(directory.path().join("in"), noise(1_500_001, 1)).unwrap();
    directory
}

#[test]
fn golden_streams_are_written_and_read() {
    let streams = [
        (
            "-D 4",
            "0104de21fe1c07d4efafb7d90000070b7b7134dc09d9b7c090c618092077e129030000b7d98007e664f4ee08975ee0",
        ),
        (
            "-D 8",
            "0108de21fe1c06391f6ab7d90000070ad7169dd5419d1ef42a7baec4635549020000b7d980073dc2b699a1f86a5a",
        ),
        (
            "-D 12",
            "010cde21fe1cc69f9f9fb7d90000070c0e1de213cc168b7c2216eb239184805640020000b7d98007f72db08497c0c114",
        ),
        (
            "-D 16",
            "0110de21fe1c45e58f3ab7d90000070c3119bc36d1c461bd952ac6e0b88c520040030000b7d98007abaa3ce0af103482",
        ),
        (
            "-D 20",
            "0114de21fe1c85430fcfb7d90000070b1435cf80a6a196052196236388484864010000b7d9800781778fc686ebb615",
        ),
        (
            "--seed 272",
            "050811771102de21fe1cde0338fcb7d90000070a01d6a185f76864f66162bd7975ebf7010000b7d9800710927e29b33fc831",
        ),
    ];
    for (flags, rest) in streams {
        let stream = hex::decode(format!("89424d4c0110{rest}")).unwrap();
        assert_eq!(pipe(&format!("npf {flags}"), "Hello!!"), stream, "{flags}");
        assert_eq!(pipe(&format!("npf -d {flags}"), stream), b"Hello!!");
    }
}

#[test]
fn a_stream_needs_its_own_permutation() {
    let streams = [4, 12, 4].map(|width| pipe(&format!("npf -D {width} --seed 5"), "ab")).concat();
    assert_eq!(pipe("npf -d --seed 5", streams.clone()), b"ababab");
    assert!(failure("npf -d", streams.clone(), 1).contains("give its --seed"));
    assert!(failure("npf -d --seed 6", streams, 1).contains("another permutation"));
    assert!(failure("npf -d --seed 5", pipe("npf", "ab"), 1).contains("leave out --seed"));
}

#[test]
fn a_printed_permutation_stands_for_its_seed() {
    let directory = workplace();
    let script = "npf -D 12 --seed 5 --print-permutation -o key
        npf -D 12 --permutation key in | npf -d --seed 5 | cmp - in
        npf -D 12 --seed 5 --pl p --di i in; npf -d --permutation key --pl p --di i | cmp - in";
    shell(directory.path(), script).assert().success();
    let refusal = |script| shell(directory.path(), script).assert().code(1);
    refusal("npf --permutation key in").stderr(contains("it fits -D 12"));
    refusal("echo | npf --seed 5 | npf -d --permutation key").stderr(contains("width 8, not 12"));
    assert!(pipe("npf -D 4 --print-permutation", "").ends_with(b"14;14\n15;15\n"));
}

#[test]
fn the_header_is_right_wherever_di_goes() {
    let script = "npf() { command npf -D 12 \"$@\"; }
        npf --pl p --di i in; npf -t --pl p --di i
        npf --pl - --di j < in | cmp - p; cmp i j
        npf --pl /dev/null --di - in | cmp - i
        printf x > j; npf --pl q --di - in >> j; cmp j <(printf x; cat i)
        { printf x; npf --pl q --di - in; printf y; } > j; cmp j <(printf x; cat i; printf y)
        npf -d --pl <(cat p) --di - < <(cat i) | cmp - in";
    shell(workplace().path(), script).assert().success().stderr("");
}

#[test]
fn the_header_is_right_whether_di_is_held_back_or_patched() {
    let script = "for count in 0 9 500000; do
            seq $count > in; npf --pl p --di i in; npf --pl q --di - in | cmp - i
        done; test $(wc -c < i) -gt 300000";
    shell(workplace().path(), script).assert().success().stderr("");
}

#[test]
fn a_fifo_blocks_once_its_writer_has_come() {
    // The write returns only after most of it was read. O_NONBLOCK is 04000.
    let script = "mkfifo a; npf --pl p --di i a & exec 5> a; head -c 3000000 /dev/zero >&5
        descriptor=$(find /proc/$!/fd -lname '*/a' -printf %f)
        flags=$(sed -n 's/^flags:.//p' /proc/$!/fdinfo/$descriptor)
        exec 5>&-; wait $!; test -n \"$flags\"; echo $((flags & 04000))";
    shell(workplace().path(), script).assert().success().stdout("0\n");
}

#[test]
fn fifos_do_not_deadlock() {
    let script = "mkfifo a b; npf -D 4 --pl p --di i in
        npf -D 4 --pl a --di b in & npf -d --pl a --di b | cmp - in; wait $!
        npf -D 4 --pl - --di b in | npf -d --pl - --di b | cmp - in
        npf -D 4 --pl a --di - in | npf -d --pl a --di - | cmp - in
        npf -D 4 --pl a --di b in & cat a b | cmp - <(cat p i); wait $!
        npf -D 4 --pl a --di b in & { cmp - p <&4; cmp - i <&3; } 3<b 4<a; wait $!
        npf -D 4 --pl - --di b in | { cmp - p; cmp b i; }
        npf -D 4 --pl a --di - in | { cmp - i; cmp a p; }
        npf -D 4 --pl a --di b in & cat b a | cmp - <(cat i p); wait $!
        RUST_MIN_STACK=$((1 << 60)) npf -D 4 --pl a --di b in & cat a b | cmp - <(cat p i); wait $!
        { cat p > a; cat i > b; } & npf -d --pl a --di b | cmp - in; wait $!
        { cat i > b; cat p > a; } & npf -d --pl a --di b | cmp - in; wait $!";
    shell(workplace().path(), script).assert().success().stderr("");
}

#[test]
fn a_failure_leaves_the_old_files_and_names_the_culprit() {
    let directory = workplace();
    let run = |script| shell(directory.path(), script).assert();
    run("printf old > old; npf --pl p --di i in; truncate -s 9 p").success();
    let full = "npf: /dev/full: No space left on device\n";
    run("npf --pl old --di /dev/full in").code(1).stderr(full);
    run("npf --pl /dev/full --di old in").code(1).stderr(full);
    run("npf --pl old --di in in").code(1).stderr(contains("also an input"));
    run("npf -d --pl p --di i -o old").code(1).stderr(contains("p: PL is corrupt at byte 9"));
    run("npf -d --pl p --di i -o i").code(1).stderr(contains("also an input"));
    run("ln -s new link; npf --pl link --di ./new in").code(2).stderr(contains("same file"));
    run("cat old; ls -A").stdout("oldi\nin\nlink\nold\np\n");
}

#[test]
fn an_error_in_one_part_does_not_wait_for_the_other() {
    let directory = workplace();
    shell(directory.path(), "mkfifo idle; mkdir folder").assert().success();
    for parts in ["--pl folder --di idle", "--pl idle --di folder"] {
        for line in [format!("npf -d {parts}"), format!("npf {parts} in")] {
            shell(directory.path(), &line).assert().code(1).stderr("npf: folder: Is a directory\n");
        }
    }
}

#[test]
fn a_pair_is_replaced_whole_or_not_at_all() {
    for (blocked, other) in [("p", "i"), ("i", "p")] {
        // Once the input has been taken in, one part's name is found to be a folder's.
        let script = format!(
            "printf old > {other}
             {{ cat in; mkdir {blocked}; }} | npf --pl p --di i || echo $?; cat {other}; ls -A"
        );
        shell(workplace().path(), &script).assert().success().stdout("1\noldi\nin\np\n");
    }
}

#[test]
fn a_part_cannot_be_a_descriptor_of_the_commands_own() {
    let directory = workplace();
    for number in 3..7 {
        for parts in ["--pl $FD --di out", "--pl out --di $FD"] {
            let script =
                format!("FD=/dev/fd/{number}; exec {number}>&-; npf {parts} in || echo $?; ls -A");
            shell(directory.path(), &script)
                .assert()
                .success()
                .stdout("1\nin\n")
                .stderr(contains("/dev/fd/"));
        }
    }
}

#[test]
fn the_tables_engine_stays_under_64_mib_on_two_threads() {
    if crate::common::is_emulated() {
        return;
    }
    let line = "npf -T2 -D 4 --seed 1 --engine tables --block-size 4M";
    let mut command = crate::common::process(line);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    for piece in [vec![0; 12 << 20], noise(12 << 20, 1)] {
        child.stdin.as_mut().unwrap().write_all(&piece).unwrap();
    }
    let peak = crate::common::peak_kib(&child);
    assert!(child.wait().unwrap().success() && peak < 64 << 10, "{peak} KiB");
}

#[test]
fn flags_that_make_no_sense_are_usage_errors() {
    let lines = [
        "-D 7",
        "--pl p",
        "--pl - --di -",
        "--pl p --di i a b",
        "--pl p --di i -o x",
        "--pl p --di i --recover",
        "-d --pl p --di i a",
        "--seed 2147483648",
        "--seed 1 --permutation key",
        "--permutation -",
        "--engine steam",
    ];
    for flags in lines {
        failure(&format!("npf {flags}"), "", 2);
    }
}

#[test]
fn value_first_headings_keep_their_reading_and_get_a_warning() {
    let rows: String = (0..16).map(|index| format!("{index},{}\n", (index + 1) % 16)).collect();
    let (line, table) = ("npf -D 4 --permutation - --print-permutation", rows.replace(',', ";"));
    assert_eq!(pipe(line, format!("index,value\n{rows}")), table.as_bytes());
    let run = crate::common::command(line).write_stdin(format!("value,index\n{rows}")).assert();
    run.success()
        .stdout(table)
        .stderr(contains("warning: line 1: the headings put the value first"));
    assert!(failure(line, rows.replacen('0', "O", 1), 1).contains("line 1: expected index;value"));
}
