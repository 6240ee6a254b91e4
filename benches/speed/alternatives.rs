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

/// Each compressor has its runs in a row. In turns, the same one always follows the seconds that
/// xz takes, and can then be twice as slow as it is alone.
fn measure(bench: &Bench, plain: PathBuf) -> Vec<Point> {
    let (len, plain) = (file_len(&plain) as f64, [plain]);
    let points = COMPRESSORS.map(|(name, one_thread, decode)| {
        let encode = format!("{name} {one_thread}");
        let encoded = [bench.output_of(name, &encode, &plain[0])];
        let decoded = bench.output_of("decoded", decode, &encoded[0]);
        assert!(read(&decoded) == read(&plain[0]), "{name}");
        let times = median_times(&mut [process(&encode, &plain), process(decode, &encoded)]);
        let [encode, decode] = [0, 1].map(|side| len / times[side] / 1e6);
        Point { name, size: file_len(&encoded[0]) as f64 / len, encode, decode }
    });
    points.into()
}
