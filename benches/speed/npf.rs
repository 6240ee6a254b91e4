//! `npf` against ChaCha20, and on two threads.

use std::path::{Path, PathBuf};

use crate::harness::{Bench, Job, process, row};

pub const CIPHER: &str = "`openssl enc -chacha20`";
/// The flags of `npf` at D=8, by container and permutation, and what the rows call them.
pub const NPF_MODES: [(&str, &str); 4] = [
    ("", "frames"),
    (" --seed 272", "frames, permuted"),
    (" --pl pl --di di", "a pair of files"),
    (" --pl pl --di di --seed 272", "a pair of files, permuted"),
];
const MODES: [&str; 10] = [
    "-D 8",
    "-D 8 --seed 272",
    "-D 4",
    "-D 12",
    "-D 16",
    "-D 20",
    "-D 12 --seed 272",
    "-D 16 --seed 272",
    "-D 20 --seed 272",
    "-D 8 --engine tables",
];

pub fn rows(bench: &Bench) {
    let plain = [large_noise(bench)];
    for flags in MODES {
        let encoded = [bench.output_of("encoded", &format!("npf {flags}"), &plain[0])];
        let rows = vec![
            row(&format!("npf {flags} -e -T1"), None, &plain),
            row(&format!("npf {flags} -d -T1"), None, &encoded),
        ];
        bench.compare(CIPHER, cipher(&plain[0]), rows);
    }
    let [plain] = plain;
    bench.compare_threads("npf -D 12", plain);
}

pub fn large_noise(bench: &Bench) -> PathBuf {
    let mut noise = vec![0; 256 << 20];
    fastrand::Rng::with_seed(1).fill(&mut noise);
    bench.file("large", &noise)
}

pub fn cipher<'a>(input: &Path) -> Job<'a> {
    let (key, nonce) = ("1".repeat(64), "2".repeat(32));
    let line = format!("openssl enc -chacha20 -bufsize 262144 -K {key} -iv {nonce}");
    process(&line, &[input.to_owned()])
}
