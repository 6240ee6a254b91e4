//! What a user chooses by: the size and the speed of `huff` and of the usual compressors.

use std::path::PathBuf;

use crate::chart::Point;
use crate::harness::{Bench, file_len, median_times, process, read};
use crate::planes::weights;
use crate::report;

/// Enough of a model for steady times, and little enough for xz.
const SAMPLE_LEN: usize = 32 << 20;

/// How each compresses and decompresses, on one thread.
const COMPRESSORS: [(&str, &str, &str); 9] = [
    ("huff -a auto", "-T1", "huff -d -T1"),
    ("huff -a planes", "-T1", "huff -d -T1"),
    ("huff -a fast", "-T1", "huff -d -T1"),
    ("huff", "-T1", "huff -d -T1"),
    ("zstd -1", "--single-thread", "zstd -d"),
    ("zstd -9", "--single-thread", "zstd -d"),
    ("pigz -H", "-p1", "pigz -d -p1"),
    ("pigz -6", "-p1", "pigz -d -p1"),
    ("xz -1", "-T1", "xz -d -T1"),
];

/// The data that the chart shows.
const CHARTED: &str = "bf16 weights";

pub fn rows(bench: &Bench) {
    let [bf16, f32] = weights().map(|path| {
        let whole = read(&path);
        whole[(whole.len() - SAMPLE_LEN) / 2..][..SAMPLE_LEN].to_vec()
    });
    let inputs = [
        (CHARTED, bench.file("bf16", &bf16)),
        ("f32 weights", bench.file("f32", &f32)),
        ("MRI scan", bench.data("corpus/mr")),
        ("English text", bench.data("corpus/dickens")),
    ];
    report::print_compressors_head();
    for (data, plain) in inputs {
        let points = measure(bench, plain);
        points.iter().for_each(|point| report::print_compressor(data, point));
        if data == CHARTED {
            report::chart(points);
        }
    }
}

fn measure(bench: &Bench, plain: PathBuf) -> Vec<Point> {
    let (len, plain) = (file_len(&plain) as f64, [plain]);
    // After the seconds that xz takes, a virtual machine has given its free memory back to the host.
    // The first job of a round would pay to get it again, so that one is not counted.
    let (mut sizes, mut jobs) = (Vec::new(), vec![process("huff -a auto -T1", &plain)]);
    for (name, one_thread, decode) in COMPRESSORS {
        let encode = format!("{name} {one_thread}");
        let encoded = [bench.output_of(name, &encode, &plain[0])];
        let decoded = bench.output_of("decoded", decode, &encoded[0]);
        assert!(read(&decoded) == read(&plain[0]), "{name}");
        sizes.push(file_len(&encoded[0]) as f64 / len);
        jobs.extend([process(&encode, &plain), process(decode, &encoded)]);
    }
    let speeds: Vec<f64> =
        median_times(&mut jobs)[1..].iter().map(|time| len / time / 1e6).collect();
    let figures = COMPRESSORS.iter().zip(sizes).zip(speeds.as_chunks().0);
    figures
        .map(|((&(name, ..), size), &[encode, decode])| Point { name, size, encode, decode })
        .collect()
}
