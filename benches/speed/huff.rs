//! `huff` against `pigz -H`, its 16-bit symbols against its 8-bit ones, and on two threads.

use std::fs;
use std::path::PathBuf;

use crate::harness::{Bench, file_len, print_sizes, process, row};

pub const SILESIA: [&str; 4] = ["dickens", "mr", "osdb", "xml"];
const PIGZ: &str = "pigz -H -p1";
const UNPIGZ: &str = "pigz -d -p1";

const CODERS: [&str; 5] =
    ["-a fgk", "-a vitter", "-a fast", "-a fgk --symbol-bits 16", "-a vitter --symbol-bits 16"];

pub fn rows(bench: &Bench) {
    let plain = SILESIA.map(|name| bench.data(&format!("corpus/{name}")));
    against_pigz(bench, &plain);
    pairs_against_bytes(bench);

    let files = plain.iter().flat_map(|path| fs::read(path).expect("a corpus file"));
    let large: Vec<u8> = files.collect::<Vec<_>>().into_iter().cycle().take(256 << 20).collect();
    bench.compare_threads("huff", bench.file("large", &large));
}

fn against_pigz(bench: &Bench, plain: &[PathBuf]) {
    let yardstick = format!("`{PIGZ}`");
    let theirs = outputs(bench, PIGZ, plain);
    let encoded = CODERS.map(|flags| outputs(bench, &format!("huff {flags}"), plain));
    let rows = CODERS.iter().zip(&encoded).flat_map(|(flags, encoded)| {
        [("-e", plain), ("-d", encoded)]
            .map(|(direction, inputs)| row(&format!("huff {direction} {flags} -T1"), None, inputs))
    });
    bench.compare(&yardstick, process(PIGZ, plain), rows.collect());
    let decoders = CODERS.iter().zip(&encoded);
    let rows = decoders.map(|(flags, files)| row(&format!("huff -d {flags} -T1"), None, files));
    bench.compare(&format!("`{UNPIGZ}`"), process(UNPIGZ, &theirs), rows.collect());
    for (flags, ours) in CODERS.into_iter().zip(&encoded) {
        print_total_sizes(&format!("`huff {flags}`, size"), [ours, &theirs], &yardstick);
    }
}

fn pairs_against_bytes(bench: &Bench) {
    const YARDSTICK: &str = "its own 8-bit symbols";
    let text = fs::read_to_string(bench.data("corpus/alice29.txt")).expect("a corpus file");
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut random = vec![0; 8 << 20];
    fastrand::Rng::with_seed(1).fill(&mut random);
    let (utf16, random) = ([bench.file("utf16", &utf16)], [bench.file("random", &random)]);

    for algorithm in ["fgk", "vitter"] {
        let bytes = format!("huff -e -a {algorithm} -T1");
        let pairs = format!("huff -e -a {algorithm} --symbol-bits 16 -T1");
        let name = format!("`{pairs}`, random bytes");
        let rows = vec![(name, None, process(&pairs, &random))];
        bench.compare(YARDSTICK, process(&bytes, &random), rows);

        let name = format!("`huff -a {algorithm} --symbol-bits 16`, size of alice29.txt in UTF-16");
        let [ours, theirs] = [pairs, bytes].map(|line| outputs(bench, &line, &utf16));
        print_total_sizes(&name, [&ours, &theirs], YARDSTICK);
    }
}

/// What `line` makes of each of `inputs`.
fn outputs(bench: &Bench, line: &str, inputs: &[PathBuf]) -> Vec<PathBuf> {
    let output = |(index, input): (usize, &PathBuf)| {
        bench.output_of(&format!("{line} {index}"), line, input)
    };
    inputs.iter().enumerate().map(output).collect()
}

fn print_total_sizes(name: &str, files: [&[PathBuf]; 2], yardstick: &str) {
    let sizes = files.map(|paths| paths.iter().map(|path| file_len(path)).sum());
    print_sizes(name, sizes, yardstick, None);
}
