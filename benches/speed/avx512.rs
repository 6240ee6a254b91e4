//! The AVX-512 kernels against ChaCha20 and against the AVX2 ones, if the processor can run them.

use std::path::Path;

use crate::harness::{Bench, Job, process};
use crate::npf::{CIPHER, NPF_MODES, cipher_line, large_noise};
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
    let job = |line: String, input: &Path| -> Job {
        let input = input.to_owned();
        Box::new(move || bench.run(&line, &input))
    };
    for (flags, name) in NPF_MODES {
        let line = format!("npf -D 8 -T1{flags}");
        let encoded = bench.output_of("encoded", &line, plain);
        for (flag, input) in [("-e", plain), ("-d", &encoded)] {
            // A pair is written to files, so then the cipher writes to a file as well.
            let (out, to) = match flag == "-e" && flags.contains("--pl") {
                true => (" -out ciphertext", " to a file"),
                false => ("", ""),
            };
            let name = format!("{AVX512_ROW}`npf -D 8 {flag}`, {name}");
            let rows = vec![(name, Some(1.0), job(format!("{line} {flag}"), input))];
            bench.compare(&format!("{CIPHER}{to}"), job(cipher_line() + out, plain), rows);
        }
    }
}

fn against_avx2(bench: &Bench, line: &str, work: &str, input: &Path) {
    let input = [input.to_owned()];
    let rows = vec![(format!("{AVX512_ROW}`{line}`{work}"), Some(0.8), process(line, &input))];
    bench.compare(&format!("`{AVX2}`"), process(&format!("{AVX2} {line}"), &input), rows);
}
