//! A range of the bf16 weights, and all of them in process, against the command that decodes all.

use std::hint::black_box;

use bitmill::huff;

use crate::harness::{Bench, Job, process, read};
use crate::planes::weights;

const DECODE: &str = "huff -d -T1";

pub fn rows(bench: &Bench) {
    let [path, _] = weights();
    let files = [bench.output_of("encoded", "huff -a planes", &path)];
    let (plain, encoded) = (read(&path), read(&files[0]));

    let start = plain.len() - 3_000_000;
    let ranged = format!("{DECODE} --range {start}:1M");
    assert!(read(&bench.output_of("range", &ranged, &files[0])) == plain[start..][..1 << 20]);
    let mut buffer = vec![0; plain.len()];
    let decode_into = |buffer: &mut [u8]| huff::decode_into(&encoded, buffer).expect("our stream");
    assert!(decode_into(&mut buffer) == plain.len() && buffer == plain);

    let range = process(&ranged, &files);
    let into_buffer: Job = Box::new(|| _ = decode_into(black_box(&mut buffer)));
    let into_vector: Job =
        Box::new(|| drop(black_box(huff::decode(&encoded).expect("our stream"))));
    let rows = vec![
        ("`huff -d --range`, 1 MiB near the end of the bf16 weights".into(), Some(0.1), range),
        (
            "Planes in process, bf16 weights, into the caller's buffer".into(),
            Some(1.0),
            into_buffer,
        ),
        ("Planes in process, bf16 weights, into a new `Vec`".into(), None, into_vector),
    ];
    bench.compare(&format!("`{DECODE}` of it all"), process(DECODE, &files), rows);
}
