//! `npf` against the output of NPFCoding, and on the corpus.

use std::fs;
use std::path::Path;

use crate::common::{pipe, process};
use crate::data::{self, CPU_LEVELS};

/// Each `BITMILL_CPU` level with the optimised engine, and the tables engine.
fn coders() -> impl Iterator<Item = (&'static str, &'static str)> {
    CPU_LEVELS
        .into_iter()
        .map(|level| (level, "auto"))
        .chain([("avx512", "auto"), ("portable", "tables")])
}

fn run(directory: &Path, (level, engine): (&str, &str), flags: &str) -> Vec<u8> {
    let mut command = process(&format!("npf --engine {engine} {flags}"));
    let output = command.current_dir(directory).env("BITMILL_CPU", level).output().unwrap();
    assert!(output.status.success(), "{level} {engine} {flags}: {output:?}");
    output.stdout
}

#[test]
fn every_vector_matches_in_both_directions() {
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    for row in data::table("npf/vectors.tsv") {
        let [input, pl, di] = ["input_hex", "pl_hex", "di_hex"].map(|column| {
            let bytes = hex::decode(&row[column]).unwrap();
            fs::write(directory.join(column), &bytes).unwrap();
            bytes
        });
        let (width, seed) = (&row["width"], &row["seed"]);
        let seed = if seed == "-" { String::new() } else { format!("--seed {seed}") };
        let parts = [pl, di].concat();
        for coder in coders() {
            let encode = format!("-D {width} {seed} --pl - --di /dev/stderr input_hex");
            let mut command = process(&format!("npf --engine {} {encode}", coder.1));
            let made = command.current_dir(directory).env("BITMILL_CPU", coder.0).output().unwrap();
            assert!(made.status.success(), "{coder:?} {row:?}");
            assert_eq!(parts.split_at(row["pl_hex"].len() / 2), (&*made.stdout, &*made.stderr));
            let decoded = run(directory, coder, &format!("-d {seed} --pl pl_hex --di di_hex"));
            assert_eq!(decoded, input, "{coder:?} {row:?}");
        }
    }
}

#[test]
fn seeds_give_the_originals_permutation_files() {
    for width in [4, 8, 12] {
        let file = format!("npf/permutation-{width}-272.csv");
        let print = format!("npf -D {width} --print-permutation");
        assert_eq!(pipe(&format!("{print} --seed 272"), ""), data::read(&file));
        assert_eq!(pipe(&format!("{print} --permutation -"), data::read(&file)), data::read(&file));
    }
}

#[test]
fn the_corpus_round_trips_through_every_mode() {
    let directory = tempfile::tempdir().unwrap();
    let directory = directory.path();
    for (name, bytes) in data::corpus() {
        fs::write(directory.join("in"), &bytes).unwrap();
        for flags in ["-D 4", "-D 8", "-D 12", "-D 16", "-D 20", "-D 8 --seed 272"] {
            let mut first = None;
            for coder in coders() {
                let run = |mode: &str| run(directory, coder, &format!("{flags} {mode}"));
                run("in -o framed");
                run("in --pl pl --di di");
                assert!(run("-d framed") == bytes, "{name} {flags} {coder:?}");
                assert!(run("-d --pl pl --di di") == bytes, "{name} {flags} {coder:?}");
                let made = ["framed", "pl", "di"].map(|it| fs::read(directory.join(it)).unwrap());
                assert!(*first.get_or_insert_with(|| made.clone()) == made, "{name} {flags}");
            }
        }
    }
}
