//! `dpqlz` as its users run it.

use std::io::Write;
use std::os::unix::fs::FileExt;

use bitmill::dpqlz::is_diropqlz;
use predicates::prelude::*;
use predicates::str::{contains, ends_with};

use crate::common::{command, failure, noise, pipe, shell};

const GOLDEN: [(&str, &str); 2] = [
    ("", "DIROPQLZ00000000012LJ#70000000961000000000000000000"),
    ("iiipodq", "DIROPQLZ00000000031ONa4000000s{a50|Nj90s;U40000008QgS"),
];

fn program(len: usize) -> Vec<u8> {
    noise(len, 1).iter().map(|byte| b"dilor"[usize::from(byte % 5)]).collect()
}

fn text(line: &str, input: impl Into<Vec<u8>>) -> String {
    String::from_utf8(pipe(line, input)).unwrap()
}

#[test]
fn golden_files_are_written_and_read() {
    for (program, file) in GOLDEN {
        assert_eq!(text("dpqlz", program), file);
        assert_eq!(text("dpqlz -e --suffix-sort dc3", program), file);
        assert_eq!(text("dpqlz -d", file), program);
    }
}

#[test]
fn a_large_program_round_trips_on_every_cpu_level() {
    let file = pipe("dpqlz", program(400_000));
    for level in ["portable", "avx2"] {
        let assert = command("dpqlz -d").env("BITMILL_CPU", level).write_stdin(&file[..]).assert();
        assert!(assert.success().get_output().stdout == program(400_000));
    }
}

#[test]
fn a_file_reads_the_same_after_mail_or_an_editor() {
    let file = pipe("dpqlz", program(200_000));
    let wrapped = |width, gap| {
        let lines: Vec<_> = file.chunks(width).map(|line| str::from_utf8(line).unwrap()).collect();
        format!("{gap}{}{gap}", lines.join(gap))
    };
    let marked = format!("\u{feff}{}", wrapped(72, "\r\n"));
    let saved = [
        wrapped(72, "\n").into_bytes(),
        wrapped(72, "\r\n \t ").into_bytes(),
        wrapped(3, "\u{a0}\u{200b}\r").into_bytes(),
        [vec![b'\n'; 100_000], file.clone()].concat(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        wrapped(72, "\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into_bytes(),
    ];
    for saved in saved {
        assert!(is_diropqlz(&saved));
        assert!(pipe("dpqlz -d", saved) == program(200_000));
    }
    for other in ["", "DIROPQL", "diropqlz", "i DIROPQLZ"] {
        assert!(!is_diropqlz(other.as_bytes()));
    }
}

/// A file in lines, some of which start with the marks of quoting and of code.
fn awkward_lines() -> Vec<String> {
    let file = text("dpqlz", program(2000));
    assert!(file.contains('>') && file.contains('`'));
    file.replace('>', "\n>").replace('`', "\n`").lines().map(String::from).collect()
}

#[test]
fn a_file_in_mail_or_markdown_decodes_and_runs() {
    let lines = awkward_lines();
    let (bare, quoted) = (lines.concat(), |mark: &str| {
        lines.iter().map(|line| format!("{mark}{line}\r\n")).collect::<String>()
    });
    let (commands, printed) = (pipe("dpqlz -d", &*bare), pipe("dpql", &*bare));
    for message in [
        quoted("> "),
        quoted(">"),
        quoted("> > "),
        format!("On Monday, Ann wrote:\n> Try this:\n{}\nIt works, thanks.\n", quoted("> ")),
        format!("```\n{}```\n", quoted("")),
        format!("Here:\n\n~~~text\n{bare}\n~~~\nEnjoy"),
        format!("> ```\n{}> ```\n", quoted("> ")),
        format!("Run `{bare}` please"),
    ] {
        let wide: Vec<u8> = message.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for saved in [message.clone().into_bytes(), wide] {
            assert!(is_diropqlz(&saved), "{message}");
            assert_eq!(pipe("dpqlz -d", saved.clone()), commands, "{message}");
            assert_eq!(pipe("dpql", saved.clone()), printed, "{message}");
            assert!(failure("dpqlz", saved, 1).contains("'dpqlz -d'"));
        }
    }
}

#[test]
fn a_files_letters_are_never_run_but_a_mention_of_the_word_is_a_comment() {
    let (program, file) = GOLDEN[1];
    for before in ["Hi,\nsee below\n", "iiio\n# ```\n", "iiio\n> "] {
        let (message, line) = (format!("{before}{file}\nBye"), before.matches('\n').count() + 1);
        assert!(failure("dpql", &*message, 1).contains(&format!("line {line} has diropqlz text")));
        assert_eq!(text("dpqlz -d", message), program);
    }
    for line in ["dpql", "dpqlz -d"] {
        assert!(failure(line, format!("\n> {}", &file[..50]), 1).contains("line 2 is cut short"));
        assert!(failure(line, format!("> {file}\n> {file}"), 1).contains("again at line 2"));
    }
    for mention in ["# DIROPQLZ\n", "> DIROPQLZ 2023\n", "`DIROPQLZ` ", "A DIROPQLZ_FILE "] {
        assert_eq!(pipe("dpql", format!("{mention}iiio")), [3]);
    }
}

#[test]
fn a_program_that_changes_while_it_is_read_causes_no_panic() {
    let directory = tempfile::tempdir().unwrap();
    let mut file = std::fs::File::create(directory.path().join("program")).unwrap();
    file.write_all(&[&b"p"[..], &vec![b' '; 2 << 20], b"q"].concat()).unwrap();
    let script = "for round in $(seq 20); do for tool in dpql dpqlz; do
        $tool program >/dev/null || test $? = 1; done; done";
    std::thread::scope(|scope| {
        let runs = scope.spawn(|| drop(shell(directory.path(), script).assert().success()));
        for byte in [b" ", b"q"].iter().cycle().take_while(|_| !runs.is_finished()) {
            file.write_all_at(*byte, 1 + (2 << 20)).unwrap();
        }
    });
}

#[test]
fn comments_are_a_warning_or_with_strict_an_error() {
    let (commented, file) = ("iii\r\n p é!\r\nod q #", GOLDEN[1].1);
    let found = "3 comment characters, from line 2, column 4";
    command("dpqlz").write_stdin(commented).assert().success().stdout(file).stderr(contains(found));
    assert_eq!(text("dpqlz -q", commented), file);
    assert!(failure("dpqlz --strict", commented, 1).contains(found));
    assert_eq!(text("dpqlz --strict", "\u{feff}iii\r\n\tpod\u{a0}q\n"), file);
}

#[test]
fn unmatched_loops_are_stored_with_a_warning() {
    let assert = command("dpqlz --strict").write_stdin("qpqpp").assert().success();
    let assert = assert.stderr(contains("warning: with 2 unmatched p and 1 unmatched q"));
    assert_eq!(text("dpqlz -d", assert.get_output().stdout.clone()), "qpqpp");
}

#[test]
fn encoded_input_is_not_encoded_again() {
    assert!(failure("dpqlz", GOLDEN[1].1, 1).contains("'dpqlz -d'"));
    assert!(failure("dpqlz", pipe("huff", "iiio"), 1).contains("'huff -d'"));
}

#[test]
fn max_size_counts_commands_in_each_direction() {
    let file = pipe("dpqlz --max-size 1K", "i\n".repeat(1024));
    assert_eq!(text("dpqlz -d --max-size 1K", file.clone()), "i".repeat(1024));
    assert!(failure("dpqlz --max-size 1K", "i".repeat(1025), 1).contains("--max-size"));
    for mode in ["-d", "-t", "-l"] {
        let message = failure(&format!("dpqlz {mode} --max-size 1023"), file.clone(), 1);
        assert!(message.contains("limit of 1023 commands"));
    }
    pipe("dpqlz -t --max-size 2G", file);
    assert!(failure("dpqlz --max-size 3G", "", 2).contains("at most 2G"));
}

#[test]
fn endless_input_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    for script in ["yes i | dpqlz", "(echo DIROPQLZ; yes 0) | dpqlz -d"] {
        let assert = shell(directory.path(), &format!("{script} --max-size 64K")).assert();
        assert.code(1).stderr(contains("limit of 65536 commands"));
    }
}

#[test]
fn too_little_memory_is_an_error() {
    if crate::common::is_emulated() {
        return;
    }
    let script = "head -c 30000000 /dev/zero | tr '\\0' i > big; ulimit -v 120000; dpqlz big";
    let directory = tempfile::tempdir().unwrap();
    shell(directory.path(), script).assert().code(1).stderr(contains("out of memory"));
}

#[test]
fn several_files_are_decoded_or_listed_but_not_encoded() {
    let directory = tempfile::tempdir().unwrap();
    let run = |script| shell(directory.path(), script).assert();
    run("echo iiipodq > a; echo ro > b; dpqlz a -o a.z; dpqlz b -o b.z").success();
    run("dpqlz -d a.z b.z").success().stdout("iiipodqro");
    run("dpqlz -t a.z a b.z").code(1).stderr(contains("a: not a diropqlz file"));
    run("dpqlz -l a.z b.z | tr -s ' '").success().stdout(
        " encoded decoded ratio parameters name\n 53 7 757.1% diropqlz,row=2 a.z\n \
         51 2 2550.0% diropqlz,row=2 b.z\n",
    );
    run("dpqlz a b").code(2).stdout("").stderr(contains("one program"));
    run("cat a.z b.z | dpqlz -d").code(1).stdout("").stderr(contains("has text after it"));
    run("dpqlz --explain a b").success().stdout(contains("==> a <==").and(contains("==> b <==")));
}

#[test]
fn explain_shows_each_stage_in_each_direction() {
    let (program, file) = GOLDEN[1];
    let (encoding, decoding) = (text("dpqlz --explain", program), text("dpqlz -d --explain", file));
    for stage in [
        "I = 2 (length 8)\n     0: q o $ i i p i d\n",
        "0: 6 5 2 4 0 6 1 5\n",
        "0: 8 7 4 6 0 8 3 7\n",
        "      7        2       2  00\n",
        "0:  01  00 110 111 100  01 101  00\n",
        "padding bits    04 = 4\n",
        "0: 4d e3 40\n",
    ] {
        assert!(encoding.contains(stage) && decoding.contains(stage), "{stage}");
    }
    assert!(encoding.contains("0: 7 5 0 1 2 4 3 6\n") && encoding.contains("iiipodq$  <- row I"));
    assert!(encoding.ends_with(&format!("\n{file}\n")) && decoding.ends_with("i i i p o d q\n"));
    assert!(text("dpqlz --explain --suffix-sort dc3", program).contains("0: 8 7 5 1 2 4\n"));
}

#[test]
fn explain_shows_a_bad_file_as_far_as_it_goes() {
    let wrong_row = GOLDEN[1].1.replace("0s{a5", "0|Nj6");
    let assert = command("dpqlz -d --explain").write_stdin(wrong_row).assert().code(1);
    assert.stdout(ends_with("q o $ i i p i d\n")).stderr(contains("row 3, but it is at row 2"));
}
