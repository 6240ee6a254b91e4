//! The AVX-512 kernels against ChaCha20 and against the AVX2 ones, if the processor can run them.

use std::path::Path;

use crate::harness::{Bench, Job, process};
use crate::npf::{CIPHER, NPF_MODES, cipher, large_noise};
use crate::planes::weights;
use crate::report::AVX512_ROW;

const AVX2: &str = "BITMILL_CPU=avx2";

pub fn rows(bench: &Bench) {
    #[cfg(target_arch = "x86_64")]
    let is_present = is_x86_feature_detected!("avx512vbmi2") && is_x86_feature_detected!("gfni");
    #[cfg(not(target_arch = "x86_64"))]
    let is_present = false;
    if !is_present {
        return eprintln!("This processor cannot run the AVX-512 kernels, so they are not timed.");
    }
    let plain = large_noise(bench);
    against_cipher(bench, &plain);
    for width in [4, 12, 16, 20] {
        let encoded = bench.output_of("encoded", &format!("npf -D {width}"), &plain);
        against_avx2(bench, &format!("npf -D {width} -e -T1"), "", &plain);
        against_avx2(bench, &format!("npf -D {width} -d -T1"), "", &encoded);
    }
    let [bf16, _] = weights();
    against_avx2(bench, "huff -a planes -T1", ", bf16 weights", &bf16);
}

fn against_cipher(bench: &Bench, plain: &Path) {
    for (flags, name) in NPF_MODES {
        let line = format!("npf -D 8 -T1{flags}");
        let encoded = bench.output_of("encoded", &line, plain);
        // The cipher's output is discarded, and so are both parts of a pair.
        let encode = line.replace("--pl pl --di di", "--pl /dev/null --di /dev/null");
        let sides = [("-e", encode, plain), ("-d", line, &encoded)];
        let rows = sides.map(|(flag, line, input)| {
            let job: Job = Box::new(move || bench.run(&format!("{line} {flag}"), input));
            (format!("{AVX512_ROW}`npf -D 8 {flag}`, {name}"), Some(1.0), job)
        });
        bench.compare(CIPHER, cipher(plain), rows.into());
    }
}

fn against_avx2(bench: &Bench, line: &str, work: &str, input: &Path) {
    let input = [input.to_owned()];
    let rows = vec![(format!("{AVX512_ROW}`{line}`{work}"), Some(0.8), process(line, &input))];
    bench.compare(&format!("`{AVX2}`"), process(&format!("{AVX2} {line}"), &input), rows);
}
