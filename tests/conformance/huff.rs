use crate::common::command;
use crate::data::{self, CPU_LEVELS, sha256};

/// Each table column, and the flag that writes it.
const MODES: [(&str, &str); 2] = [("fgk", "--raw"), ("classic", "--classic")];

fn huff(level: &str, flags: &str, input: &[u8]) -> Vec<u8> {
    let mut huff = command(&format!("huff {flags}"));
    huff.env("BITMILL_CPU", level).write_stdin(input).assert().success().get_output().stdout.clone()
}

#[test]
fn vectors_match_in_both_directions() {
    for row in data::table("huff/vectors.tsv") {
        let input = hex::decode(&row["input_hex"]).unwrap();
        for (level, (column, flag)) in CPU_LEVELS.iter().flat_map(|l| MODES.map(|mode| (l, mode))) {
            let expected = hex::decode(&row[&format!("{column}_hex")]).unwrap();
            let case = format!("{} {column} {level}", row["name"]);
            assert_eq!(huff(level, flag, &input), expected, "{case}");
            assert_eq!(huff(level, &format!("-d {flag}"), &expected), input, "{case}");
        }
    }
}

#[test]
fn bare_corpus_streams_match_in_both_directions() {
    for row in data::table("huff/corpus.tsv") {
        let input = data::read(&format!("corpus/{}", row["file"]));
        for (level, (column, flag)) in CPU_LEVELS.iter().flat_map(|l| MODES.map(|mode| (l, mode))) {
            let case = format!("{} {column} {level}", row["file"]);
            let encoded = huff(level, flag, &input);
            assert_eq!(encoded.len().to_string(), row[&format!("{column}_bytes")], "{case}");
            assert_eq!(sha256(&encoded), row[&format!("{column}_sha256")], "{case}");
            assert!(huff(level, &format!("-d {flag}"), &encoded) == input, "{case}");
        }
    }
}

#[test]
fn the_corpus_round_trips_in_frames() {
    for (name, input) in data::corpus() {
        let encoded = huff("", "-T1", &input);
        for level in CPU_LEVELS {
            assert!(huff(level, "-T2", &input) == encoded, "{name} {level}");
            assert!(huff(level, "-d", &encoded) == input, "{name} {level}");
        }
    }
}
