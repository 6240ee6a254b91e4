use crate::common::{command, failure, pipe};
use crate::data::{self, CPU_LEVELS};

/// What the error for each refused vector names.
const REFUSALS: [(&str, &str); 5] = [
    ("two-cycles", "not one cycle"),
    ("group-overflow", "above 2^32-1"),
    ("huge-run", "more than the limit"),
    ("length-times-64", "gives a length"),
    ("cut-short", "cut short"),
];

#[test]
fn vectors_do_what_they_expect() {
    for row in data::table("dpqlz/vectors.tsv") {
        let [name, expect, program, file] =
            ["name", "expect", "program", "file"].map(|column| &row[column][..]);
        println!("checking {name}");
        for (sort, level) in ["sais", "dc3"].into_iter().zip(CPU_LEVELS) {
            let decode = format!("dpqlz -d --suffix-sort {sort}");
            if expect == "refuse" {
                let (_, reason) = REFUSALS.iter().find(|(known, _)| *known == name).unwrap();
                let message = failure(&decode, file, 1);
                assert!(message.contains(reason), "{message}");
                continue;
            }
            let decoded = command(&decode).env("BITMILL_CPU", level).write_stdin(file).assert();
            decoded.success().stdout(program.to_owned());
            if expect == "both" {
                assert_eq!(
                    pipe(&format!("dpqlz -q --suffix-sort {sort}"), program),
                    file.as_bytes()
                );
            }
        }
    }
}

#[test]
fn programs_made_from_the_corpus_round_trip() {
    for (name, bytes) in data::corpus() {
        let command_for = |&byte: &u8| b"diropql"[usize::from(byte) % 7];
        let program: Vec<u8> = bytes.iter().take(300_000).map(command_for).collect();
        let file = pipe("dpqlz -q", program.clone());
        assert!(pipe("dpqlz -q --suffix-sort dc3", program.clone()) == file, "{name}");
        assert!(pipe("dpqlz -d", file) == program, "{name}");
    }
}
