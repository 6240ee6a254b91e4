//! `--base`.

use predicates::prelude::*;
use predicates::str::contains;

use super::auto::{base_and_tuned, folder_with};
use crate::common::{noise, prose, shell};

/// Runs `script` beside the files `base`, `tuned`, `noise` and `prose`.
fn run(script: &str) -> assert_cmd::assert::Assert {
    let [base, tuned] = base_and_tuned();
    let (noise, prose) = (noise(300_000, 1), prose(300_000, 9));
    let folder =
        folder_with(&[("base", &base), ("tuned", &tuned), ("noise", &noise), ("prose", &prose)]);
    shell(folder.path(), script).assert()
}

#[test]
fn a_base_serves_every_way_of_reading() {
    let [base, tuned] = base_and_tuned();
    let folder = folder_with(&[("base", &base), ("tuned", &tuned)]);
    let script = "cat tuned | huff --base base --block-size 100K -o t.huff; test $(wc -c < t.huff) -lt 190000
        huff -t --base base t.huff
        huff -d --base base --range 500K:9999 t.huff | cmp - <(tail -c +512001 tuned | head -c 9999)
        printf oops | dd of=t.huff bs=1 seek=500 conv=notrunc status=none
        huff -d --recover --base base t.huff -o salvaged && exit 9 || test $? = 1
        cmp salvaged <(tail -c +102401 tuned)
        huff --base base tuned | huff -l";
    let run = shell(folder.path(), script).assert().success();
    run.stdout(contains("auto,base=800100:")).stderr(contains("lost bytes 0-102399"));
}

#[test]
fn a_wrong_changed_or_missing_base_is_an_error_that_says_so() {
    let [base, tuned] = base_and_tuned();
    let mut changed = base.clone();
    changed[5000] ^= 1;
    let folder = folder_with(&[("base", &base), ("tuned", &tuned), ("changed", &changed)]);
    shell(folder.path(), "huff --base base tuned -o t.huff; mkfifo pipe").assert().success();
    for (flags, said) in [
        ("", "needs its base, of 800100 bytes"),
        ("--recover", "name that file with --base"),
        ("--base tuned", "the base is wrong or has changed"),
        ("--base changed", "the base is not the one"),
        ("--base nowhere", "the base: nowhere: No such file"),
        ("--base pipe", "a file that can seek"),
        ("--base base -o base", "also an input"),
    ] {
        let run = shell(folder.path(), &format!("huff -d t.huff {flags}")).assert();
        run.code(1).stdout("").stderr(contains(said));
    }
}

#[test]
fn a_base_that_is_cut_short_meanwhile_leaves_no_stream() {
    let [base, tuned] = base_and_tuned();
    let folder = folder_with(&[("base", &base), ("tuned", &tuned)]);
    // The first copy is more than a pipe holds, so the base is open by the time it is written.
    let script = "{ cat tuned tuned; : > base; cat tuned; } | huff --base base -o t.huff";
    shell(folder.path(), script).assert().code(1).stderr(contains("the base base was cut short"));
    assert!(!folder.path().join("t.huff").exists());
}

#[test]
fn rm_never_removes_the_base() {
    let [base, tuned] = base_and_tuned();
    let folder = folder_with(&[("base", &base), ("tuned", &tuned)]);
    let script = "huff -r --base base --rm .; ls; huff -d --base base tuned.huff | wc -c";
    shell(folder.path(), script)
        .assert()
        .success()
        .stdout(format!("base\ntuned.huff\n{}\n", tuned.len()));
}

#[test]
fn a_folder_is_known_by_content() {
    run("mkdir -p blobs b/deep t; split -b 8001 base blobs/; split -b 300001 tuned t/
        for blob in blobs/*; do ln -s ../../$blob b/deep; done
        ulimit -n 64; huff -r --base b --output-dir kept t; test $(cat kept/* | wc -c) -lt 230000
        mv b/deep/aa b/zz.old; ln -sf ../blobs/aa b/zz.old; cp noise b; ln -s nowhere b/broken
        huff -q -d -r --base b --output-dir back kept; diff -r t back
        rm b/deep/ab; huff -q -d --base b kept/aa.huff -o lost || test $? = 1; test ! -e lost")
    .success()
    .stderr(contains("no file of 8001 bytes").count(1).and(contains("warning").not()));
}

#[test]
fn recovery_gives_what_the_remaining_files_allow() {
    run("mkdir b; split -b 100K noise b/; huff --base b --block-size 100K noise -o n.huff; rm b/aa
        huff -d --recover --base b n.huff -o rest || test $? = 1; cmp rest <(tail -c +102401 noise)")
    .success()
    .stderr(contains("lost bytes 0-102399"));
}

#[test]
fn a_compressed_base_stands_for_its_data_unless_the_input_is_one_too() {
    run("huff -a auto --block-size 90K base -o b.huff; huff --base b.huff tuned -o t.huff
        test $(wc -c < t.huff) -lt 190000
        for name in base b.huff; do huff -d --base $name t.huff | cmp - tuned; done
        cat b.huff b.huff | huff --base b.huff > twice; test $(wc -c < twice) -lt 999
        huff -d --base b.huff twice | cmp - <(cat b.huff b.huff)")
    .success()
    .stderr("");
}

#[test]
fn a_base_that_needs_a_base_is_refused_or_left_out() {
    run("huff --base base tuned -o t.huff; huff --base t.huff tuned -o again || test $? = 1
        test ! -e again; mkdir b; mv base t.huff b; huff --base b tuned | huff -d --base b/base | cmp - tuned")
    .success()
    .stderr(contains("t.huff: it needs a base of its own; decode it first").and(contains("left out")));
}

#[test]
fn a_file_of_the_base_is_never_coded_as_itself() {
    for base in ["ck/base", "ck", "link"] {
        run(&format!(
            "mkdir ck; cp base tuned ck; ln ck/base link; huff -r --base {base} --output-dir backup ck
            rm -r ck link; huff -d backup/base.huff | cmp - base
            huff -d -r --base backup --output-dir ck backup; cmp ck/tuned tuned"
        ))
        .success()
        .stderr(contains("ck/base: warning: coded without the base"));
    }
    run("mkdir ck; cp base tuned ck; huff --base ck < ck/tuned > ck/t.huff; rm ck/tuned
        huff -d --base ck ck/t.huff | cmp - tuned")
    .success();
    run("huff --base base base -o b.huff").success().stderr(contains("it is its own base"));
}

#[test]
fn a_base_that_saves_little_is_a_warning() {
    run("huff --base noise prose -o p.huff; huff -d p.huff | cmp - prose; huff -l p.huff")
        .success()
        .stdout(contains("base=").not())
        .stderr(contains("it saved nothing, and decoding does not need it"));
    run("head -c 600 noise > b; huff --base b noise | huff -d | cmp - noise").success();
    run("head -c 2000 noise > b; huff --base b --block-size 4K noise -o n.huff")
        .success()
        .stderr(contains("saved under 1%, yet decoding needs it"));
    run("huff -m --base base tuned prose").success().stderr("");
}

#[test]
fn a_glob_for_a_base_is_a_warning() {
    run("huff --base noise --base base tuned | huff -d --base base | cmp - tuned")
        .success()
        .stderr(contains("the base noise: warning: not used").and(contains("folder")));
    run("huff --base base tuned prose -o joined")
        .success()
        .stderr(contains("joined into one output"));
}

#[test]
fn a_base_that_is_replaced_or_edited_meanwhile_leaves_no_stream() {
    for change in ["mv noise base", "cp -p base old; printf x 1<> base; touch -r old base"] {
        run(&format!(
            "{{ cat tuned tuned; {change}; }} | huff --base base -o t.huff || test $? = 1; test ! -e t.huff"
        ))
        .success()
        .stderr(contains("changed or replaced"));
    }
}

#[test]
fn a_file_of_the_base_that_cannot_serve_is_named() {
    run("mkdir b; huff base > whole; head -c 9999 whole > b/cut; ln -s gone b/link; huff --base b tuned -o t")
        .success()
        .stderr(contains("b/cut: warning: it is a cut").and(contains("b/link: No such file")));
    run("huff --base base tuned -o t.huff; huff --base tuned base -o b.huff; huff -t --base b.huff t.huff")
        .code(1)
        .stderr(contains("no file of 800100 bytes").and(contains("decode such files first")));
}

#[test]
fn a_backup_that_is_its_own_base_is_restored_and_kept() {
    run("mkdir ck; cp base tuned ck; huff prose -o ck/old.huff; huff -r --base ck/base --output-dir kept ck
        huff -d -r --rm --base kept --output-dir back kept; cmp back/tuned tuned; test -e kept/base.huff")
    .success()
    .stderr(contains("old.huff: warning: not copied").and(contains("base.huff: warning: not removed")));
}
