//! Outputs on a file system that ignores case, which `caseless.c` imitates below `stick`.

use assert_cmd::assert::Assert;
use predicates::str::contains;
use tempfile::TempDir;

use crate::common::shell;
use crate::subjects::SUBJECTS;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A folder with the shim, and a `stick` and a `disk` that each have the folder `Été`.
struct Place(TempDir);

impl Place {
    fn new() -> Self {
        let place = Self(tempfile::tempdir().unwrap());
        let source = format!("'{ROOT}/tests/conformance/caseless.c'");
        place.run(&format!("cc -Wall -shared -fPIC -o shim.so {source} -ldl")).success();
        place
            .run(&format!("mkdir -p {{stick,disk}}/Été; cp '{ROOT}/examples/windmill.hus' ."))
            .success();
        place
    }

    fn run(&self, script: &str) -> Assert {
        shell(self.0.path(), script).assert().append_context("script", script.to_owned())
    }

    fn run_shimmed(&self, line: &str) -> Assert {
        self.run(&format!("LD_PRELOAD=$PWD/shim.so {line}"))
    }
}

#[test]
fn no_command_replaces_its_input_under_another_spelling() {
    let place = Place::new();
    for subject in SUBJECTS {
        std::fs::write(place.0.path().join("sample"), (subject.input)(100)).unwrap();
        place.run("cp sample stick/Été/Роза.a; ln -sf stick/Été/РОЗА.A link").success();
        for output in ["stick/Été/Роза.A", "stick/Été/рОЗА.a", "$PWD/stick/éTÉ/Роза.a"]
        {
            for input in ["stick/Été/Роза.a", "stick/ÉTÉ/РОЗА.A", "< stick/Été/Роза.a"]
            {
                let run = place.run_shimmed(&format!("{} {input} -o {output}", subject.job));
                run.code(1).stderr(contains("also an input"));
            }
        }
        let run = place.run_shimmed(&format!("{} stick/Été/Роза.a -o link", subject.job));
        run.code(1).stderr(contains("also an input"));
        place.run("cmp sample stick/Été/Роза.a; ls -A stick/Été").success().stdout("Роза.a\n");
    }
}

#[test]
fn a_folder_converted_into_itself_keeps_its_originals() {
    let place = Place::new();
    place.run("husdump windmill.hus --to pes | tee original > stick/Été/ROSE.PES").success();
    place.run("cp windmill.hus stick/Été").success();
    for folder in ["Été", "éTÉ"] {
        let line = format!("husdump -q -r stick/Été --to pes --output-dir stick/{folder}");
        place.run_shimmed(&line).code(1).stderr(contains("ROSE.pes: the output is also an input"));
        place.run("cmp original stick/Été/ROSE.PES; rm stick/Été/windmill.pes").success();
    }
}

#[test]
fn the_parts_of_a_pair_are_never_one_file() {
    let place = Place::new();
    for (before, after) in [(":", ""), ("echo old > stick/Été/Xü", "Xü:old\n")] {
        place.run(before).success();
        for di in ["Été/xü", "Été/XÜ", "éTÉ/Xü"] {
            let run =
                place.run_shimmed(&format!("npf windmill.hus --pl stick/Été/Xü --di stick/{di}"));
            run.code(2).stderr(contains("name the same file"));
            place.run("cd stick/Été; ls -A | xargs -r grep -H ''").success().stdout(after);
        }
    }
}

#[test]
fn names_too_long_to_try_beforehand_are_caught_at_the_end() {
    let (place, name) = (Place::new(), format!("stick/Été/{}", "n".repeat(250)));
    let run = place.run_shimmed(&format!("npf windmill.hus --pl {name}X --di {name}x"));
    run.code(1).stderr(contains("the same file"));
    place.run("ls -A stick/Été").success().stdout("");
}

#[test]
fn a_design_does_not_replace_an_earlier_one_by_another_name() {
    let place = Place::new();
    place.run("cp windmill.hus a.hus; cp a.hus b.hus; ln -s a.dst disk/b.dst").success();
    let run = place.run("husdump -q a.hus b.hus --to dst --output-dir disk");
    run.code(1).stderr(contains("disk/b.dst: the same file as the output disk/a.dst"));
}

#[test]
fn spellings_stay_apart_where_case_counts() {
    let script = "cd disk; mkdir été; cp -p ../windmill.hus Été/A
        for output in Été/a été/A; do
            cp -p Été/A $output; huff Été/A -o $output; huff -d $output | cmp - Été/A
        done
        for twice in 1 2; do
            npf Été/A --pl X --di x; npf -d --pl X --di x | cmp - ../windmill.hus
            npf Été/A --pl Été/p --di été/p; npf -d --pl Été/p --di été/p | cmp - Été/A
        done
        find . -name '.bitmill*'";
    Place::new().run(script).success().stdout("");
}

#[test]
fn results_that_differ_only_in_case_clash_only_where_it_is_ignored() {
    let place = Place::new();
    place.run("mkdir -p p/d q/D; echo 1 > p/d/ü; echo 2 > q/D/Ü").success();
    for tool in ["huff", "npf"] {
        let run = place.run_shimmed(&format!("{tool} -rf --rm --output-dir stick/new p q"));
        run.code(1).stderr(contains("nothing was done"));
        place.run("cat p/d/ü q/D/Ü; ls -A stick").success().stdout("1\n2\nÉté\n");
        let script = format!("{tool} -r --output-dir disk p q; {tool} -d disk/{{d/ü,D/Ü}}.{tool}");
        place.run(&script).success().stdout("1\n2\n");
    }
}
