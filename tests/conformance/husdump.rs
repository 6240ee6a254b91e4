//! `husdump` against real HUS and VIP designs, and pyembroidery.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use crate::common::pipe;
use crate::data::{self, sha256};

fn designs() -> impl Iterator<Item = (HashMap<String, String>, Vec<u8>)> {
    let rows = data::table("hus/expected.tsv");
    assert_eq!(rows.len(), 39);
    rows.into_iter()
        .map(|row| (data::read(&format!("hus/{}", row["file"])), row))
        .map(|(file, row)| (row, file))
}

fn convert(file: &[u8], format: &str) -> Vec<u8> {
    pipe(&format!("husdump -q --to {format}"), file)
}

fn json(file: &[u8]) -> Value {
    serde_json::from_slice(&convert(file, "json")).unwrap()
}

fn column(design: &Value, list: &str, key: &str) -> Vec<Value> {
    design[list].as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

/// Needle points as `x,y`, and `change` for each colour change.
fn sewing(design: &Value) -> Vec<String> {
    let events = design["records"].as_array().unwrap().iter().filter_map(|record| {
        match record["command"].as_str().unwrap() {
            "stitch" => Some(format!("{},{}", record["x"], record["y"])),
            "colour_change" => Some("change".into()),
            _ => None,
        }
    });
    events.collect()
}

#[test]
fn every_design_reads_as_expected() {
    for (row, file) in designs() {
        println!("{}", row["file"]);
        for stream in ["attr", "x", "y"] {
            let raw = pipe(&format!("husdump --stream {stream}"), file.clone());
            assert_eq!(sha256(&raw), row[&format!("sha256_{stream}")]);
        }
        let design = json(&file);
        for (key, heading) in [("format", "format"), ("label", "label"), ("name", "vip_name")] {
            assert_eq!(design[key], row[heading]);
        }
        for key in ["min_x", "max_x", "min_y", "max_y"] {
            assert_eq!(design["extents"][key].to_string(), row[key]);
        }
        assert_eq!(design["counts"]["records"].to_string(), row["records"]);
        let commands = column(&design, "records", "command");
        let kinds = [
            ("80", "stitch"),
            ("81", "jump"),
            ("84", "colour_change"),
            ("88", "trim"),
            ("90", "end"),
        ];
        let counts = kinds
            .map(|(byte, name)| (byte, commands.iter().filter(|&found| found == name).count()));
        let counts = counts
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|(byte, count)| format!("{byte}:{count}"));
        assert_eq!(Vec::from_iter(counts).join(","), row["attr_counts"]);
        let colours = column(
            &design,
            "threads",
            if row["format"] == "HUS" { "palette_index" } else { "colour" },
        );
        let colours: Vec<_> =
            colours.iter().map(|colour| colour.to_string().replace(['"', '#'], "")).collect();
        assert_eq!(
            (&colours.len().to_string(), &colours.join(",")),
            (&row["colours"], &row["colour_list"])
        );
    }
}

#[test]
fn the_palette_is_the_known_one() {
    let palette = data::table("hus/palette.tsv");
    let rows = palette.iter().map(|row| format!("$,{},{}\n", row["index"], row["rgb"]));
    let design = json(&convert(String::from_iter(rows).as_bytes(), "hus"));
    for (key, heading) in [("colour", "rgb"), ("name", "name"), ("catalogue", "catalogue")] {
        assert_eq!(
            column(&design, "threads", key),
            Vec::from_iter(palette.iter().map(|row| &*row[heading]))
        );
    }
}

#[test]
fn rewriting_keeps_everything_in_no_more_bytes() {
    let stream_bytes = |file: &[u8]| {
        file.len() - u32::from_le_bytes(file[0x14..0x18].try_into().unwrap()) as usize
    };
    for (row, file) in designs() {
        let (design, rewritten) = (json(&file), convert(&file, &row["format"]));
        assert_eq!(json(&rewritten), design, "{}", row["file"]);
        assert!(stream_bytes(&rewritten) <= stream_bytes(&file), "{}", row["file"]);
        if row["format"] == "HUS" {
            assert_eq!(json(&convert(&convert(&file, "vip"), "hus")), design);
        }
    }
}

#[test]
fn sibling_dst_files_have_the_same_needle_points() {
    let points = |file: &[u8]| {
        let mut points = sewing(&json(file));
        points.retain(|point| point != "change");
        points.dedup();
        points
    };
    for (row, file) in designs().filter(|(row, _)| row["sibling_match"] == "exact") {
        let sibling = data::read(&format!("hus/{}", row["sibling"]));
        assert_eq!(points(&sibling), points(&file), "{}", row["file"]);
    }
}

#[test]
fn pyembroidery_reads_what_we_write() {
    let directory = tempfile::tempdir().unwrap();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance/sewing.py");
    let mut python = assert_cmd::Command::new("python3");
    python.arg(script).current_dir(&directory);
    let mut expected = String::new();
    for (row, file) in designs() {
        for format in ["dst", "csv", "hus"] {
            let name = format!("{}.{format}", row["file"]);
            std::fs::write(directory.path().join(&name), convert(&file, format)).unwrap();
            expected += &format!("{name} {}\n", sewing(&json(&file)).join(" "));
            python.arg(name);
        }
    }
    python.assert().success().stdout(expected);
}
