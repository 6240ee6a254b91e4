//! `huff` against `pigz -H`, and on two threads.

use std::path::PathBuf;

use crate::harness::{Bench, process, row};

const SILESIA: [&str; 4] = ["dickens", "mr", "osdb", "xml"];

pub fn rows(bench: &Bench) {
    let plain = SILESIA.map(|name| bench.data(&format!("corpus/{name}")));
    let encoded: Vec<PathBuf> = SILESIA
        .iter()
        .zip(&plain)
        .map(|(name, path)| bench.output_of(name, "huff", path))
        .collect();
    let rows =
        vec![row("huff -e -T1", Some(0.55), &plain), row("huff -d -T1", Some(0.55), &encoded)];
    bench.compare("`pigz -H -p1`", process("pigz -H -p1", &plain), rows);

    let files = plain.iter().flat_map(|path| std::fs::read(path).expect("a corpus file"));
    let large: Vec<u8> = files.collect::<Vec<_>>().into_iter().cycle().take(256 << 20).collect();
    bench.compare_threads("huff", bench.file("large", &large));
}
