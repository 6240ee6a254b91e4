//! Designs for `husdump`, and what it makes of them.

use serde_json::Value;

use super::pipe;

pub const SAMPLE: &[u8] = include_bytes!("../../examples/windmill.hus");

/// A CSV design of `COMMAND,x,y` rows.
pub fn csv(rows: &[&str]) -> String {
    rows.iter().enumerate().map(|(index, row)| format!("*,{index},{row}\n")).collect()
}

/// `format` may be followed by flags.
pub fn convert(file: impl Into<Vec<u8>>, format: &str) -> Vec<u8> {
    pipe(&format!("husdump -q --to {format}"), file)
}

pub fn text(file: impl Into<Vec<u8>>, format: &str) -> String {
    String::from_utf8(convert(file, format)).unwrap()
}

pub fn parsed(file: impl Into<Vec<u8>>) -> Value {
    serde_json::from_slice(&convert(file, "json")).unwrap()
}

/// Each record as `command x y`, with y up.
pub fn records(file: impl Into<Vec<u8>>) -> Vec<String> {
    let describe = |r: &Value| format!("{} {} {}", r["command"].as_str().unwrap(), r["x"], r["y"]);
    parsed(file)["records"].as_array().unwrap().iter().map(describe).collect()
}

pub fn stitches(file: impl Into<Vec<u8>>) -> Vec<String> {
    records(file).into_iter().filter(|record| record.starts_with("stitch")).collect()
}

/// Each thread's `#rrggbb`.
pub fn colours(file: impl Into<Vec<u8>>) -> Vec<String> {
    let colour = |thread: &Value| thread["colour"].as_str().unwrap().to_owned();
    parsed(file)["threads"].as_array().unwrap().iter().map(colour).collect()
}

/// What a command that must succeed says on standard error.
#[track_caller]
pub fn warnings(line: &str, file: impl Into<Vec<u8>>) -> String {
    let run = super::command(line).write_stdin(file).assert().success();
    String::from_utf8(run.get_output().stderr.clone()).unwrap()
}
