//! The commands, and how to give each something to do.

use crate::common::{noise, pipe, prose};

type TextCase = (&'static str, fn() -> String);

pub struct Subject {
    pub name: &'static str,
    /// A typical command line, whose outputs for several inputs can be joined.
    pub job: &'static str,
    /// Valid input for the job, of about this many bytes. Each size gives the same every time.
    pub input: fn(usize) -> Vec<u8>,
    /// Input that `-t` accepts.
    pub sound: fn() -> Vec<u8>,
    /// Input that `-t` refuses.
    pub damaged: fn() -> Vec<u8>,
    /// A command line that takes any bytes at all.
    pub takes_anything: Option<&'static str>,
    /// A command line that writes binary data, given the job's input.
    pub writes_binary: Option<&'static str>,
    /// A command line that reads binary data.
    pub reads_binary: Option<&'static str>,
    /// Whether the job runs in bounded memory, on any number of inputs end to end.
    pub streams: bool,
    /// A command line that reads the file `text`, and valid lines for that file.
    pub reads_text: Option<TextCase>,
}

impl Subject {
    /// Each way to send the job's result for `sample` to a file: the flags, and the file.
    pub fn output_flags(&self) -> Vec<(&'static str, &'static str)> {
        let more: &[_] = match self.name {
            "npf" => &[("--pl out --di other", "out"), ("--pl other --di out", "out")],
            "husdump" => &[("--output-dir .", "sample.json")],
            _ => &[],
        };
        [&[("-o out", "out")], more].concat()
    }
}

fn cut_short(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.pop();
    bytes
}

fn commands(count: usize) -> Vec<u8> {
    noise(count, 1).iter().map(|byte| b"dilor"[usize::from(byte % 5)]).collect()
}

fn numbers(count: usize) -> String {
    (0..count).map(|index| format!("{}\n", index * 7919 % 100_000)).collect()
}

fn stitches(count: usize) -> String {
    (0..count).map(|index| format!("*,{index},STITCH,{},{}\n", index % 97, index % 13)).collect()
}

pub const SUBJECTS: &[Subject] = &[
    Subject {
        name: "huff",
        job: "huff -e",
        input: |len| prose(len, 1),
        sound: || pipe("huff", "sound"),
        damaged: || cut_short(pipe("huff", "sound")),
        takes_anything: Some("huff"),
        writes_binary: Some("huff"),
        reads_binary: Some("huff -d"),
        streams: true,
        reads_text: None,
    },
    Subject {
        name: "npf",
        job: "npf -e",
        input: |len| noise(len, 1),
        sound: || pipe("npf", "sound"),
        damaged: || cut_short(pipe("npf", "sound")),
        takes_anything: Some("npf"),
        writes_binary: Some("npf"),
        reads_binary: Some("npf -d"),
        streams: true,
        reads_text: Some(("npf -D 4 --permutation text sample", || {
            (0..16).map(|index| format!("{index};{}\n", 15 - index)).collect()
        })),
    },
    Subject {
        name: "dpql",
        job: "dpql",
        input: |len| [&b"o"[..], &commands(len)].concat(),
        sound: || "iii p o d q\n".into(),
        damaged: || "iii p o d\n".into(),
        takes_anything: Some("dpql -e"),
        writes_binary: None,
        reads_binary: None,
        streams: false,
        reads_text: Some(("dpql text", || "iii\npod\nq\n".into())),
    },
    Subject {
        name: "dpqlz",
        job: "dpqlz -d",
        input: |len| pipe("dpqlz", commands(len / 4 + 1)),
        sound: || pipe("dpqlz", commands(100)),
        damaged: || cut_short(pipe("dpqlz", commands(100))),
        takes_anything: None,
        writes_binary: None,
        reads_binary: None,
        streams: false,
        reads_text: Some(("dpqlz text", || "iii\npod\nq\n".into())),
    },
    Subject {
        name: "husdump",
        job: "husdump --to json",
        input: |len| stitches(len / 20 + 1).into(),
        sound: || pipe("husdump -q --to hus", stitches(30)),
        damaged: || pipe("husdump -q --to hus", stitches(30))[..50].to_vec(),
        takes_anything: None,
        writes_binary: Some("husdump --to dst"),
        reads_binary: Some("husdump"),
        streams: false,
        reads_text: Some(("husdump text", || stitches(5))),
    },
    Subject {
        name: "emod",
        job: "emod -e",
        input: |len| numbers(len / 6 + 1).into(),
        sound: || pipe("emod", numbers(30)),
        damaged: || cut_short(pipe("emod", numbers(30))),
        takes_anything: Some("emod --ints u8"),
        writes_binary: Some("emod"),
        reads_binary: Some("emod -d"),
        streams: true,
        reads_text: Some(("emod text", || numbers(5))),
    },
];
