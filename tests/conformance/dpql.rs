//! `dpql` against the reference data.

use crate::common::{failure, pipe};
use crate::data;

const ENGINES: [&str; 4] = ["", "--engine jit", "--engine interpreter", "--engine reference"];

#[test]
fn every_case_holds_on_every_engine() {
    for row in data::table("dpql/cases.tsv") {
        let columns = [("", &row["output_hex"]), ("--wrap", &row["output_hex_with_wrap"])];
        for (flag, expected) in columns.into_iter().filter(|(_, expected)| *expected != "-") {
            // Only what is inside a loop gets compiled, so each case also runs inside one.
            let (there, program) = ("r".repeat(5000), &row["program"]);
            let enclosed = format!("ipd{there}{program}{there}q");
            for (engine, text) in ENGINES.iter().flat_map(|e| [(e, program), (e, &enclosed)]) {
                let output = pipe(&format!("dpql {engine} {flag}"), text.as_str());
                assert_eq!(&hex::encode(output), expected, "{} {engine} {flag}", row["name"]);
            }
        }
    }
}

#[test]
fn generated_programs_print_the_corpus() {
    for (name, bytes) in data::corpus() {
        let program = pipe("dpql -e", bytes.clone());
        if name == "alice29.txt" {
            assert!(program.len() <= 6 * bytes.len(), "{} bytes", program.len());
        }
        assert!(pipe("dpql", program.clone()) == bytes, "{name}");
        assert!(pipe("dpql --wrap", program) == bytes, "{name}");
    }
}

#[test]
fn diropqlz_files_run_or_are_refused() {
    let mut greetings = 0;
    for row in data::table("dpqlz/vectors.tsv") {
        let file = row["file"].as_str();
        if row["expect"] == "refuse" && file.starts_with("DIROPQLZ") {
            failure("dpql", file, 1);
        } else if row["name"].contains("course") {
            assert_eq!(pipe("dpql", file), b"Hello world!");
            greetings += 1;
        }
    }
    assert!(greetings > 0);
}
