//! `huff -a auto` on numbers as text, beside zstd, xz and Parquet.

use std::path::{Path, PathBuf};

use crate::harness::{Bench, file_len, process, read, succeed};
use crate::planes::python;
use crate::report::print_row;

const DECODE: &str = "huff -d -T1";
const XZ: &str = "xz -6 -T1";

struct Level {
    encode: &'static str,
    /// The column of `sizes.tsv` with its targets, and the target for their geometric mean.
    column: &'static str,
    mean: f64,
    /// The encoder and the decoder that it is timed beside, each with its target.
    yardsticks: [(&'static str, f64); 2],
}

const LEVELS: [Level; 2] = [
    Level {
        encode: "huff -a auto -T1",
        column: "at_most",
        mean: 0.125,
        yardsticks: [("zstd -3 --single-thread", 3.0), ("zstd -d", 4.0)],
    },
    Level {
        encode: "huff -a auto -9 -T1",
        column: "at_most_9",
        mean: 0.105,
        yardsticks: [(XZ, 0.1), ("xz -d -T1", 1.0)],
    },
];

/// A file, and the shares of it that the peers leave.
struct File {
    name: String,
    path: PathBuf,
    xz: f64,
    parquet: Option<f64>,
}

pub fn rows(bench: &Bench) {
    let table = String::from_utf8(read(&bench.data("text/sizes.tsv"))).expect("text");
    let table = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split('\t'))));
    let column = |name: &str| {
        let index = table[0].iter().position(|&heading| heading == name).expect("a column");
        table[1..].iter().map(move |row| row[index])
    };
    let files = Vec::from_iter(column("file").map(|name| {
        let path = bench.data("text").join(name);
        let parquet = name.ends_with(".csv").then(|| parquet_share(&path));
        File { name: name.into(), xz: share(bench, XZ, &path), parquet, path }
    }));
    let joined = bench.file("text", &Vec::from_iter(files.iter().flat_map(|it| read(&it.path))));
    for level in &LEVELS {
        let targets = column(level.column).map(|cell| cell.parse().expect("a share"));
        sizes(bench, level, files.iter().zip(targets));
        times(bench, level, &joined);
    }
}

fn share(bench: &Bench, line: &str, path: &Path) -> f64 {
    file_len(&bench.output_of("encoded", line, path)) as f64 / file_len(path) as f64
}

fn parquet_share(path: &Path) -> f64 {
    let size = String::from_utf8(succeed(python("parquet_size.py").arg(path))).expect("text");
    size.trim().parse::<f64>().expect("a size") / file_len(path) as f64
}

fn sizes<'a>(bench: &Bench, level: &Level, files: impl Iterator<Item = (&'a File, f64)>) {
    let print = |work: &str, ours: f64, peers: String, target: f64| {
        let name = format!("`{}`, {work}", level.encode);
        print_row(&name, [format!("{ours:.4}"), peers], "the input", ours, Some(target));
    };
    let shares = Vec::from_iter(files.map(|(file, target)| {
        let ours = share(bench, level.encode, &file.path);
        let parquet = file.parquet.map_or("-".into(), |share| format!("{share:.4}"));
        let peers = format!("`xz -6` {:.4}, Parquet {parquet}", file.xz);
        print(&format!("size of {}", file.name), ours, peers, target);
        [ours, file.xz]
    }));
    let [ours, xz] = [0, 1].map(|index| {
        (shares.iter().map(|pair| pair[index].ln()).sum::<f64>() / shares.len() as f64).exp()
    });
    print("geometric mean of the text", ours, format!("`xz -6` {xz:.4}"), level.mean);
}

fn times(bench: &Bench, level: &Level, plain: &Path) {
    let ours = bench.output_of("ours", level.encode, plain);
    let theirs = bench.output_of("theirs", level.yardsticks[0].0, plain);
    assert!(read(&bench.output_of("decoded", DECODE, &ours)) == read(plain));
    let from = format!("`{DECODE}`, text joined, from `{}`", level.encode);
    let works = [
        (format!("`{}`, text joined", level.encode), level.encode, [plain.into(), plain.into()]),
        (from, DECODE, [ours, theirs]),
    ];
    for ((name, line, [ours, theirs]), (yardstick, target)) in
        works.into_iter().zip(level.yardsticks)
    {
        let rows = vec![(name, Some(target), process(line, &[ours]))];
        bench.compare(&format!("`{yardstick}`"), process(yardstick, &[theirs]), rows);
    }
}
