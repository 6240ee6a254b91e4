//! `npf` against ChaCha20, and on two threads.

use crate::harness::{Bench, process, row};

/// Each mode's flags, and its targets for encoding and for decoding.
const MODES: [(&str, Option<[f64; 2]>); 10] = [
    ("-D 8", Some([0.55, 0.55])),
    ("-D 8 --seed 272", Some([1.5, 1.5])),
    ("-D 4", Some([3.0, 3.0])),
    ("-D 12", Some([1.2, 1.0])),
    ("-D 16", Some([1.2, 1.0])),
    ("-D 20", Some([1.2, 1.0])),
    ("-D 12 --seed 272", None),
    ("-D 16 --seed 272", None),
    ("-D 20 --seed 272", None),
    ("-D 8 --engine tables", None),
];

pub fn rows(bench: &Bench) {
    let mut random = vec![0; 256 << 20];
    fastrand::Rng::with_seed(1).fill(&mut random);
    let plain = [bench.file("large", &random)];
    let (key, nonce) = ("1".repeat(64), "2".repeat(32));
    let cipher = format!("openssl enc -chacha20 -bufsize 262144 -K {key} -iv {nonce}");
    for (flags, targets) in MODES {
        let encoded = [bench.output_of("encoded", &format!("npf {flags}"), &plain[0])];
        let rows = vec![
            row(&format!("npf {flags} -e -T1"), targets.map(|both| both[0]), &plain),
            row(&format!("npf {flags} -d -T1"), targets.map(|both| both[1]), &encoded),
        ];
        bench.compare("`openssl enc -chacha20`", process(&cipher, &plain), rows);
    }
    let [plain] = plain;
    bench.compare_threads("npf -D 12", plain);
}
