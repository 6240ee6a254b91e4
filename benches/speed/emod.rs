//! EncodeMod slices against LEB128 crates, and `emod` against mawk.

use std::hint::black_box;
use std::time::Instant;

use bitmill::emod::Schedule;
use fastrand::Rng;
use integer_encoding::VarInt;

use crate::harness::{Bench, Job, process, row};

/// Too many values for a branch predictor to learn, and few enough to stay in cache.
const SLICE_LEN: usize = 200_000;
const TOTAL: usize = 10_000_000;
/// The values that take one, two and three bytes both at mod 128 and in LEB128.
const RANGES: [std::ops::Range<u64>; 3] = [0..128, 128..16_384, 16_512..1 << 21];
/// Each mix's name, and its share of one-byte values.
pub const MIXES: [(&str, f64); 2] = [("mixed", 1.0 / 3.0), ("95% small", 0.95)];
pub const SCHEDULES: [&str; 3] = ["128", "55", "192,170,127"];

type Leb128 = (&'static str, fn(&[u64], &mut [u8]) -> usize, fn(&[u8], &mut [u64]));

const YARDSTICKS: &[Leb128] = &[
    (
        "integer-encoding",
        |values, bytes| {
            values.iter().fold(0, |len, value| len + value.encode_var(&mut bytes[len..]))
        },
        |bytes, values| decode_each(bytes, values, |rest| u64::decode_var(rest).expect("LEB128")),
    ),
    #[cfg(target_arch = "x86_64")]
    (
        "varint-simd",
        |values, bytes| {
            values.iter().fold(0, |len, &value| {
                let (stored, used) = varint_simd::encode(value);
                bytes[len..len + stored.len()].copy_from_slice(&stored);
                len + usize::from(used)
            })
        },
        |bytes, values| {
            decode_each(bytes, values, |rest| varint_simd::decode(rest).expect("LEB128"))
        },
    ),
];

fn decode_each(mut bytes: &[u8], values: &mut [u64], decode: impl Fn(&[u8]) -> (u64, usize)) {
    for value in values {
        let len;
        (*value, len) = decode(bytes);
        bytes = &bytes[len..];
    }
}

pub fn rows(bench: &Bench) {
    for (mix, small_share) in MIXES {
        let values = draw_values(small_share, TOTAL);
        slices(bench, mix, &values[..SLICE_LEN]);
        text(bench, mix, &values);
    }
}

pub fn draw_values(small_share: f64, count: usize) -> Vec<u64> {
    let mut rng = Rng::with_seed(1);
    let draw = |_| {
        let range = if rng.f64() < small_share { 0 } else { rng.usize(1..3) };
        rng.u64(RANGES[range].clone())
    };
    (0..count).map(draw).collect()
}

fn slices(bench: &Bench, mix: &str, values: &[u64]) {
    let (mut their_encoders, mut their_decoders) = (Vec::new(), Vec::new());
    for &(name, encode, decode) in YARDSTICKS {
        let (mut bytes, mut decoded) = (vec![0; 4 * values.len()], vec![0; values.len()]);
        encode(values, &mut bytes);
        decode(&bytes, &mut decoded);
        assert!(decoded == values);
        let encoded = bytes.clone();
        their_encoders.push((name, passes(move || _ = encode(values, black_box(&mut bytes)))));
        their_decoders.push((name, passes(move || decode(&encoded, black_box(&mut decoded)))));
    }
    let (mut encoders, mut decoders) = (Vec::new(), Vec::new());
    for moduli in SCHEDULES {
        let schedule: Schedule = moduli.parse().expect("a schedule");
        let (mut bytes, mut decoded) = (Vec::new(), Vec::new());
        schedule.encode(values, &mut bytes).expect("small values");
        schedule.decode(&bytes, &mut decoded).expect("our own stream");
        assert!(decoded == values);
        let name = |verb| format!("`emod` slices, {verb}, mod {moduli}, {mix}, in process");
        let (encoded, same_schedule) = (bytes.clone(), schedule.clone());
        let encode = passes(move || {
            bytes.clear();
            schedule.encode(values, black_box(&mut bytes)).expect("checked");
        });
        let decode = passes(move || {
            decoded.clear();
            same_schedule.decode(&encoded, black_box(&mut decoded)).expect("checked");
        });
        encoders.push((name("encode"), None, encode));
        decoders.push((name("decode"), None, decode));
    }
    for (theirs, ours) in [(their_encoders, encoders), (their_decoders, decoders)] {
        let (name, job) = fastest(theirs);
        // Processors disagree on the winner, and the docs find a row by its yardstick's name.
        eprintln!("The faster crate here is {name}.");
        bench.compare("the faster of two crates for LEB128", job, ours);
    }
}

fn passes<'a>(mut pass: impl FnMut() + 'a) -> Job<'a> {
    Box::new(move || (0..TOTAL / SLICE_LEN).for_each(|_| pass()))
}

fn fastest<'a>(mut jobs: Vec<(&'a str, Job<'a>)>) -> (&'a str, Job<'a>) {
    let time = |job: &mut Job<'_>| {
        let start = Instant::now();
        job();
        start.elapsed()
    };
    let least_times = jobs.iter_mut().map(|(_, job)| (0..3).map(|_| time(job)).min());
    let (_, index) = least_times.zip(0..).min().expect("a yardstick");
    jobs.swap_remove(index)
}

fn text(bench: &Bench, mix: &str, values: &[u64]) {
    let text: String = values.iter().map(|value| format!("{value}\n")).collect();
    let plain = [bench.file("numbers", text.as_bytes())];
    let encoded = [bench.output_of("encoded", "emod", &plain[0])];
    let mut rows = vec![
        row("emod -e", None, &plain),
        row("emod -d", None, &encoded),
        row("emod --tune -q", None, &plain),
    ];
    rows.iter_mut().for_each(|(name, ..)| *name += &format!(", ten million lines, {mix}"));
    bench.compare("`mawk '{s+=$1}'`", process("mawk {s+=$1}", &plain), rows);
}
