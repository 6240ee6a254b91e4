//! The NEON kernels against the portable code, in instructions.

use std::f64::consts::TAU;

use fastrand::Rng;

use crate::emod::{MIXES, SCHEDULES, draw_values};
use crate::harness::{Bench, read};
use crate::npf::NPF_MODES;
use crate::qemu::Emulator;
use crate::report::print_row;

const NEON_TARGET: f64 = 0.5;

pub fn rows(bench: &Bench) {
    let emulator = Emulator::new();
    shuffles(bench, &emulator);
    transpositions(bench, &emulator);
    trees(bench, &emulator);
    npf(bench, &emulator);
    emod(bench, &emulator);
}

/// Arrays of 1 MiB that make planes choose each word size.
fn shuffles(bench: &Bench, emulator: &Emulator) {
    let rng = &mut Rng::with_seed(1);
    let mut normal = || (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (TAU * rng.f64()).cos() / 50.0;
    let wave = |step: usize, height: f64| (height * (step as f64 / 900.0).sin()) as i64;
    let sample = |value: i64, bytes: usize| value.to_le_bytes()[..bytes].to_vec();
    let arrays = [
        ("bf16 weights", array(|_| (normal() as f32).to_le_bytes()[2..].to_vec())),
        ("f32 weights", array(|_| (normal() as f32).to_le_bytes().to_vec())),
        ("f64 weights", array(|_| normal().to_le_bytes().to_vec())),
        ("8-bit samples", array(|step| sample(wave(9 * step, 120.0), 1))),
        ("16-bit samples", array(|step| sample(wave(step, 9e3), 2))),
        ("24-bit samples", array(|step| sample(wave(step, 2e6), 3))),
        (
            "24-bit stereo",
            array(|step| sample(wave(step, 2e6) << 24 | wave(step + 999, 3e6) & 0xff_ffff, 6)),
        ),
    ];
    for (name, data) in arrays {
        let entries = ["7shuffle5split", "7shuffle4join"];
        let lines = ["huff -T1 -a planes", "huff -T1"];
        let counts = round_trip(bench, emulator, lines, entries.map(Some), &data);
        let [split, join] =
            ["split", "join"].map(|verb| format!("planes' shuffle, {verb}, {name}"));
        print_counts(&split, counts[0]);
        // These are joined by the portable code, which the compiler vectorises as well.
        if !matches!(name, "bf16 weights" | "f32 weights") {
            print_counts(&join, counts[1]);
        }
    }
}

/// Records of smooth 32-bit fields, which `auto` turns into columns and takes differences of.
fn transpositions(bench: &Bench, emulator: &Emulator) {
    for fields in [1, 2, 5] {
        let wave =
            |step: usize| 9e6 * ((step / fields) as f64 / 900.0 + (step % fields) as f64).sin();
        let data = &array(|step| (wave(step) as i32).to_le_bytes().to_vec())[..256 << 10];
        let encoder = format!("huff -T1 -a auto -1 --record-size {}", 4 * fields);
        let entries = [Some("9transpose5split"), Some("9transpose4join")];
        let counts = round_trip(bench, emulator, [&encoder, "huff -T1"], entries, data);
        for (verb, counts) in ["split", "join"].into_iter().zip(counts) {
            print_counts(
                &format!("auto's transposition, {verb}, records of {} bytes", 4 * fields),
                counts,
            );
        }
    }
}

/// The planes of 1 MiB, with the trees of `auto` and with the lanes of `planes`.
fn trees(bench: &Bench, emulator: &Emulator) {
    let noise = crate::trees::laplace(1 << 20);
    let [trees, lanes] = ["huff -T1 -a auto -1", "huff -T1 -a planes"].map(|encoder| {
        let (encoded, encoding) =
            emulator.count(bench, "neon", encoder, &noise, Some("11PlaneWriter5write"));
        let (decoded, decoding) =
            emulator.count(bench, "neon", "huff -T1 -d", &encoded, Some("14decode_symbols"));
        assert!(decoded == noise, "{encoder}");
        [encoding, decoding]
    });
    for (index, verb) in ["encode", "decode"].into_iter().enumerate() {
        let cells = [trees[index], lanes[index]].map(|count| format!("{count} instr."));
        let name = format!("NEON: trees, {verb}, 8-bit Laplace noise");
        print_row(&name, cells, "lanes", trees[index] as f64 / lanes[index] as f64, None);
    }
}

fn array(word: impl FnMut(usize) -> Vec<u8>) -> Vec<u8> {
    (0..).flat_map(word).take(1 << 20).collect()
}

fn npf(bench: &Bench, emulator: &Emulator) {
    let mut noise = vec![0; 128 << 10];
    Rng::with_seed(1).fill(&mut noise);
    for (flags, name) in NPF_MODES {
        let line = format!("npf -D 8 -T1{flags}");
        let [mut counts, start_up] = [&noise[..], &noise[..1]].map(|data| {
            round_trip(bench, emulator, [&line; 2].map(String::as_str), [None; 2], data)
        });
        for (count, start_up) in counts.as_flattened_mut().iter_mut().zip(start_up.as_flattened()) {
            *count -= start_up;
        }
        for (flag, counts) in ["-e", "-d"].into_iter().zip(counts) {
            print_counts(&format!("`npf -D 8 {flag}`, {name}"), counts);
        }
    }
}

fn emod(bench: &Bench, emulator: &Emulator) {
    for (mix, small_share) in MIXES {
        let data: Vec<u8> =
            draw_values(small_share, 20_000).into_iter().flat_map(u64::to_le_bytes).collect();
        for moduli in SCHEDULES {
            let line = format!("emod --ints u64le -m {moduli}");
            let entries = [Some("Schedule$GT$6encode"), Some("Schedule$GT$6decode")];
            let counts = round_trip(bench, emulator, [&line, &line], entries, &data);
            for (verb, counts) in ["encode", "decode"].into_iter().zip(counts) {
                print_counts(&format!("`emod` slices, {verb}, mod {moduli}, {mix}"), counts);
            }
        }
    }
}

/// For encoding and decoding, the counts with NEON and without. Both must write the same bytes.
fn round_trip(
    bench: &Bench,
    emulator: &Emulator,
    [encoder, decoder]: [&str; 2],
    functions: [Option<&str>; 2],
    data: &[u8],
) -> [[u64; 2]; 2] {
    let plain = bench.file("plain", data);
    let expected = read(&bench.output_of("expected", encoder, &plain));
    let [neon, portable] = ["neon", "portable"].map(|level| {
        let (encoded, encoding) = emulator.count(bench, level, encoder, data, functions[0]);
        let (decoded, decoding) =
            emulator.count(bench, level, &format!("{decoder} -d"), &encoded, functions[1]);
        assert!(encoded == expected && decoded == data, "{encoder} on {level}");
        [encoding, decoding]
    });
    [0, 1].map(|direction| [neon[direction], portable[direction]])
}

fn print_counts(name: &str, counts: [u64; 2]) {
    let (cells, ratio) =
        (counts.map(|count| format!("{count} instr.")), counts[0] as f64 / counts[1] as f64);
    print_row(&format!("NEON: {name}"), cells, "portable", ratio, Some(NEON_TARGET));
}
