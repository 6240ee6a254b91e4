//! Whole jobs that need GNU parallel, GNU time or bsdtar.

use crate::common::installation::Installation;
use crate::common::{examples, shell};

#[test]
fn pieces_that_parallel_compresses_read_as_one() {
    let all = examples::all().into_iter().flat_map(|(_, examples)| examples);
    let chosen: Vec<_> = all.filter(|example| examples::needs_more(example)).collect();
    assert!(!chosen.is_empty());
    let installed = Installation::new();
    for example in chosen {
        installed.shell(&example).success().stdout("900000\n");
    }
}

#[test]
fn the_examples_for_tar_also_run_with_that_of_macos() {
    let all = examples::all().into_iter().flat_map(|(_, examples)| examples);
    let chosen: Vec<_> = all.filter(|example| example.contains("\ntar ")).collect();
    assert!(!chosen.is_empty());
    for example in chosen {
        Installation::new().shell(&example.replace("\ntar ", "\nbsdtar ")).success().stderr("");
    }
}

#[test]
fn the_number_of_files_does_not_raise_the_memory() {
    // Long paths stand in for many files, which would take minutes. These have 30 MB in all.
    let script =
        "long=$(printf %0250d/ {1..12}); mkdir -p $long; (cd $long; seq 10000 | xargs touch)
        for flags in '' -f -t; do
            /usr/bin/time -o peak -f %M huff -T2 -a fast -r $flags 0*; test $(cat peak) -lt 24576
        done
        ls $long | wc -l";
    shell(tempfile::tempdir().unwrap().path(), script).assert().success().stdout("20000\n");
}
