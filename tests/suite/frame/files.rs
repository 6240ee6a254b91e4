//! `-m`, `-r`, `--output-dir` and `--rm`.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Child;

use assert_cmd::assert::OutputAssertExt;
use predicates::str::contains;
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};

use crate::common::{is_emulated, process, shell, spawn};

/// Runs `script` for each command as `$X`, and compares what it prints, with `X` for that name.
///
/// `fails` wants exit status 1, and `files` lists all that is there.
#[track_caller]
fn check(script: &str, expected: &str) {
    let functions = r#"exec 2>&1; fails() { "$@" && return 1 || test $? = 1; }
                       files() { find . ! -type d | cut -c3- | LC_ALL=C sort | xargs; }"#;
    for tool in ["huff", "npf"] {
        let folder = tempfile::tempdir().unwrap();
        let mut script = shell(folder.path(), &format!("{functions}\n{script}"));
        script.env("X", tool).assert().stdout(expected.replace('X', tool)).success();
    }
}

#[test]
fn each_result_has_its_sources_mode_and_time() {
    check(
        "seq 99 > a; : > b.c; chmod 751 a; chmod 400 b.c; touch -d @1000000000.5 a b.c; umask 077
         $X -m a b.c; files; rm -f a b.c; $X -dm --rm a.$X b.c.$X; files
         seq 99 | cmp - a; stat -c '%a %.1Y' a b.c",
        "a a.X b.c b.c.X\na b.c\n751 1000000000.5\n400 1000000000.5\n",
    );
}

#[test]
fn folders_keep_their_shape_and_only_their_files_are_taken() {
    check(
        "mkdir -p in/sub; seq 9 > in/sub/a; echo b | $X > in/b.$X; ln -s sub/a in/link; mkfifo in/pipe
         fails $X -m in in/pipe in/b.$X
         $X -r in --output-dir out/new; $X -qr --rm in; files
         $X -tr in; $X -lr in | wc -l; $X -dr --rm in; $X --output-dir out in/link; files",
        "X: in: this is a folder; use -r to take the files in it\n\
         X: in/pipe: not a regular file; use -o for it\n\
         X: in/b.X: warning: skipped, as it already ends in .X\n\
         X: in/b.X: warning: not copied, as it already ends in .X\n\
         X: in/link: warning: skipped, as a link is followed only if named\n\
         X: in/pipe: warning: skipped, as it is not a regular file\n\
         in/b.X in/link in/pipe in/sub/a.X out/new/sub/a.X\n3\n\
         in/b in/link in/pipe in/sub/a out/link.X out/new/sub/a.X\n",
    );
}

#[test]
fn odd_names_come_back() {
    check(
        r#"for name in - .$X $'\xff\n'; do
               echo data > "./$name"; $X -m --rm "./$name"; $X -dm --rm -- "$name.$X"
               cat "./$name"; rm "./$name"
           done; files"#,
        "data\ndata\ndata\n\n",
    );
}

#[test]
fn only_force_replaces_and_never_through_a_link() {
    check(
        "echo a > a; echo b > b; ln -s /dev/null a.$X
         fails $X -m --rm a b; files; $X -mf --rm a; $X -d a.$X",
        "X: a.X: the file exists; use -f to replace it\na a.X b.X\na\n",
    );
}

#[test]
fn force_replaces_no_input() {
    check(
        "echo 1 | $X > a.$X; $X a.$X -o a.$X.$X; fails $X -dmf a.$X.$X a.$X; cat a
         echo 2 > b; ln -s c b.$X; echo 3 > c; fails $X -mf b c; cat b.$X",
        "X: a.X: the output is also an input; choose another name\n1\n\
         X: b.X: the output is also an input; choose another name\n3\n",
    );
}

#[test]
fn two_inputs_for_one_name_stop_all_work() {
    let clash =
        "need this name, so nothing was done; rename one, or give each its own --output-dir";
    for (setup, flags, message) in [
        ("touch p/a q/a", "", "out/a.X: both p/a and q/a"),
        ("touch p/a.$X q/a.$X", "-d", "out/a: both p/a.X and q/a.X"),
        ("mkdir -p p/a/b; touch p/a/b/c.$X q/a.$X", "-d", "out/a: both q/a.X and p/a/b/c.X"),
        ("mkdir q/a.$X; touch p/a q/a.$X/b", "", "out/a.X: both p/a and q/a.X/b"),
        ("mkdir p/z; touch p/a p/z/a; ln -s . out/z", "", "out/a.X: both p/a and p/z/a"),
        ("mkdir p/{y,z}; touch p/{y,z}/a; ln -s y out/z", "", "out/y/a.X: both p/y/a and p/z/a"),
    ] {
        check(
            &format!(
                "mkdir p q out; echo 0 > p/0; {setup}; before=$(find .)
                 fails $X {flags} -rf --rm --output-dir out p q; test \"$before\" = \"$(find .)\""
            ),
            &format!("X: {message} {clash}\n"),
        );
    }
    check(
        "touch a; fails $X -m a ./a; files",
        "X: ./a: this is the input a again, so nothing was done; name it once\na\n",
    );
}

#[test]
fn a_new_folder_is_no_more_readable_than_its_sources() {
    check(
        "umask 022; mkdir -p p/{a/b,c,d,e} q/d; touch p/{a/b,c,d,e}/f q/d/g
         chmod 700 p/a q/d; chmod 750 q p/a/b; chmod 555 p/c; chmod 777 p/e
         $X -r --output-dir up/out p q; $X -dr --output-dir back/ up/out; chmod 755 p/c
         stat -c %a up {up/out,back}/{.,a,a/b,c,d,e} | xargs",
        "755 750 700 750 755 700 755 750 700 750 755 700 755\n",
    );
}

#[test]
fn a_temporary_file_is_never_a_source() {
    let warning = "warning: skipped, as it is the temporary file of another run";
    check(
        "mkdir d; mkfifo go; touch d/.bitmill-notes; (seq 9; cat go) | $X -o d/x.$X &
         until ls d/.bitmill-[0-9a-f]* &> /dev/null; do sleep 0.01; done
         { $X -r --rm d; $X -m --rm d/.bitmill-[0-9a-f]*; } 2>&1 | cut -d' ' -f3-
         : > go; wait $!; $X -d d/x.$X | cmp - <(seq 9); files",
        &format!("{warning}\n{warning}\nd/.bitmill-notes.X d/x.X go\n"),
    );
}

#[test]
fn other_hard_links_and_taking_no_file_are_warnings() {
    check(
        "mkdir d; seq 9 > d/a; ln d/a d/b; $X -tr d; $X -r --rm d; $X -r d; $X -qr d; files",
        "X: d: warning: no file with the suffix .X was taken\n\
         X: d/a: warning: removed, but its data stays under another hard link\n\
         X: d: warning: no file without the suffix .X was taken\nd/a.X d/b.X\n",
    );
}

#[test]
fn a_listing_is_not_added_to_its_input() {
    check(
        "echo a | $X > a.$X; fails $X -lr . >> a.$X; $X -d a.$X",
        "X: (stdout): the output is also an input; choose another name\na\n",
    );
}

#[test]
fn decoded_zeros_become_holes() {
    check(
        "truncate -s 3000001 a; seq 999 >> a; truncate -s +3M a; seq 999 >> a; truncate -s +3M a
         $X a -o b.$X; npf --pl p --di d a
         $X -dm b.$X; $X -d b.$X -o c; $X -d b.$X > e; $X --block-size 1K a | $X -d -o f
         npf -d --pl p --di d -o g
         for it in b c e f g; do
             cmp a $it; test $(du -k $it | cut -f1) -le $(($(du -k a | cut -f1) + 400))
         done
         $X -d b.$X b.$X | cmp - <(cat a a); $X -d b.$X -o /dev/null
         echo old > h; $X -d b.$X >> h; cmp h <(echo old; cat a)
         tr '\\0' x < a > i; $X -d b.$X 1<> i; cmp a i",
        "",
    );
}

#[test]
fn a_damaged_source_stays() {
    check(
        "seq 9000 | $X --block-size 1K > a.$X; cp a.$X b.$X; truncate -s -20 a.$X
         fails $X -dm --rm a.$X b.$X 2> /dev/null; files
         fails $X -dm --rm --recover a.$X 2> /dev/null; files; cmp -n 40000 a b",
        "a.X b\na a.X b\n",
    );
}

#[test]
fn a_source_stays_if_there_is_no_room_for_its_result() {
    // An emulator writes files of its own as it starts.
    if !is_emulated() {
        check(
            "seq 90000 > a; seq 9 > b; (ulimit -f 8; fails $X -m --rm a b); files",
            "X: a.X: File too large\na b.X\n",
        );
    }
}

#[test]
fn the_key_is_not_removed() {
    let script = "npf --seed 3 --print-permutation > key; echo data > a
                  npf -r --rm --permutation key .; npf -d --permutation key a.npf; ls";
    let run = shell(tempfile::tempdir().unwrap().path(), script).assert();
    run.success().stdout("data\na.npf\nkey\n").stderr(contains("needed for decoding"));
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<_> = entries.map(|name| name.into_string().unwrap()).collect();
    names.sort();
    names
}

/// Starts to replace a long file `a`, and stops the command in the middle.
fn stopped_in(folder: &Path) -> Child {
    std::fs::File::create(folder.join("a")).unwrap().set_len(64 << 20).unwrap();
    let mut child = spawn(process("huff -T1 -m --rm a").current_dir(folder));
    while names_in(folder).len() == 1 {
        assert_eq!(child.try_wait().unwrap(), None);
    }
    kill_process(Pid::from_child(&child), Signal::STOP).unwrap();
    waitpid(Some(Pid::from_child(&child)), WaitOptions::UNTRACED).unwrap();
    assert!(names_in(folder)[0].starts_with(".bitmill"));
    child
}

fn resume(child: Child) -> std::process::Output {
    kill_process(Pid::from_child(&child), Signal::CONT).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn a_signal_leaves_only_the_source() {
    let folder = tempfile::tempdir().unwrap();
    let child = stopped_in(folder.path());
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(resume(child).status.signal(), Some(Signal::TERM.as_raw()));
    assert_eq!(names_in(folder.path()), ["a"]);
}

#[test]
fn an_edit_that_puts_the_time_back_keeps_the_source() {
    let folder = tempfile::tempdir().unwrap();
    let child = stopped_in(folder.path());
    // The change time moves in ticks, so the edit is repeated until it shows.
    let script = "touch -r a time; before=$(stat -c %z a)
        while [ \"$(stat -c %z a)\" = \"$before\" ]; do echo new 1<> a; touch -r time a; done";
    shell(folder.path(), script).assert().success();
    resume(child).assert().code(1).stderr(contains("not removed, as it changed"));
    assert_eq!(names_in(folder.path()), ["a", "a.huff", "time"]);
}

#[test]
fn what_another_program_writes_meanwhile_is_kept() {
    for (script, name, message) in
        [("echo new > b; mv b a", "a", "changed"), ("echo new > a.huff", "a.huff", "exists")]
    {
        let folder = tempfile::tempdir().unwrap();
        let child = stopped_in(folder.path());
        shell(folder.path(), script).assert().success();
        resume(child).assert().code(1).stderr(contains(message));
        assert_eq!(names_in(folder.path()), ["a", "a.huff"]);
        assert_eq!(std::fs::read(folder.path().join(name)).unwrap(), b"new\n");
    }
}
