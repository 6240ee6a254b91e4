//! `huff -a planes` against zstd and ZipNN on model weights and huff0 on Silesia, and its sizes.

use std::hint::black_box;
use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use bitmill::huff::{self, Algorithm, Options};

use crate::harness::{
    Bench, Trial, compare_trials, file_len, print_sizes, process, read, succeed, timed,
};
use crate::huff::SILESIA;

const PLANES: &str = "huff -a planes";
pub const ZSTD: &str = "zstd -1 --single-thread";
const SPEECH_DIRECTORY: &str = "/usr/share/sounds/alsa";
/// What planes may add to any file before it is compared with `-a fast`.
const ALLOWANCE: usize = 64;

struct Model {
    repository: &'static str,
    number_type: &'static str,
}

const MODELS: [Model; 2] = [
    Model { repository: "HuggingFaceTB/SmolLM2-135M-Instruct", number_type: "bf16" },
    Model { repository: "sentence-transformers/all-MiniLM-L6-v2", number_type: "f32" },
];

/// The files of the bf16 model and the f32 one.
pub fn weights() -> [PathBuf; 2] {
    MODELS.map(|model| fetch(model.repository))
}

pub fn rows(bench: &Bench) {
    let weights = weights();
    for (model, path) in MODELS.iter().zip(&weights) {
        let work = format!("{} weights", model.number_type);
        against_zstd(bench, &work, path);
        size_against_input(bench, &work, path);
        against_zipnn(&work, path, model.number_type);
    }
    against_huff0(bench);

    let [mr, geo, text] = ["mr", "geo", "dickens"].map(|name| bench.data("corpus").join(name));
    let speech = bench.file("speech", &speech());
    size_against_input(bench, "mr", &mr);
    size_against_input(bench, "geo", &geo);
    size_against_input(bench, "speech", &speech);
    worst_size_against_fast(bench);
    let [bf16, f32] = weights;
    mix_against_parts(&[bf16, mr, text, f32, speech]);
}

fn against_zstd(bench: &Bench, work: &str, plain: &Path) {
    let encode = format!("{PLANES} -T1");
    let ours = bench.output_of("ours", &encode, plain);
    let theirs = bench.output_of("theirs", ZSTD, plain);
    assert!(read(&bench.output_of("decoded", "huff -d", &ours)) == read(plain), "{work}");
    let encoding = [(encode.as_str(), plain), (ZSTD, plain)];
    let decoding = [("huff -d -T1", ours.as_path()), ("zstd -d", &theirs)];
    for sides in [encoding, decoding] {
        let [our_line, their_line] = sides.map(|(line, _)| format!("`{line}`"));
        let [our_job, their_job] = sides.map(|(line, input)| process(line, &[input.to_owned()]));
        let rows = vec![(format!("{our_line}, {work}"), None, our_job)];
        bench.compare(&their_line, their_job, rows);
    }
}

/// Both sides allocate their output, since ZipNN cannot be given a buffer.
fn against_zipnn(work: &str, path: &Path, number_type: &str) {
    let plain = read(path);
    let ours = || {
        let (encoded, encode_seconds) = timed(|| huff::encode(&plain, &options(Algorithm::Planes)));
        let (decoded, decode_seconds) = timed(|| huff::decode(&encoded).expect("our own stream"));
        assert!(decoded == plain, "{work}");
        Trial { size: encoded.len(), encode_seconds, decode_seconds }
    };
    let theirs = || Trial::printed_by(python("time_zipnn.py").arg(number_type).arg(path));
    compare_trials(&format!("Planes in process, {work}"), ours, "ZipNN's C core", theirs);
}

pub fn huff0_driver(bench: &Bench) -> PathBuf {
    let driver = bench.file("time_huff0", &[]);
    let mut gcc = Command::new("gcc");
    succeed(gcc.arg("-O2").arg(source("time_huff0.c")).args(["-l:libzstd.a", "-o"]).arg(&driver));
    driver
}

fn against_huff0(bench: &Bench) {
    let driver = huff0_driver(bench);
    let paths = SILESIA.map(|name| bench.data("corpus").join(name));
    let files = paths.each_ref().map(|path| read(path));
    compare_trials(
        "Planes in process, Silesia",
        || warm_trial(&files, &options(Algorithm::Planes)),
        "huff0 in 32 KiB blocks",
        || Trial::printed_by(Command::new(&driver).args(&paths)),
    );
}

/// As in `time_huff0.c`, each file has a checked pass that warms the buffers, then a timed one.
pub fn warm_trial(files: &[Vec<u8>], options: &Options) -> Trial {
    let (mut trial, mut encoded) = (Trial::default(), Vec::new());
    for plain in files {
        encode_into(plain, options, &mut encoded);
        let mut expected = plain.as_slice();
        decode_in_pieces(&encoded, |piece| {
            expected = expected.strip_prefix(piece).expect("the same data");
        });
        assert!(expected.is_empty());

        trial.encode_seconds += timed(|| encode_into(plain, options, &mut encoded)).1;
        trial.decode_seconds +=
            timed(|| decode_in_pieces(&encoded, |piece| _ = black_box(piece))).1;
        trial.size += encoded.len();
    }
    trial
}

fn encode_into(plain: &[u8], options: &Options, encoded: &mut Vec<u8>) {
    encoded.clear();
    let mut encoder = huff::encoder(encoded, options);
    encoder.write_all(plain).expect("room in memory");
    encoder.finish().expect("room in memory");
}

fn decode_in_pieces(encoded: &[u8], mut receive: impl FnMut(&[u8])) {
    let mut decoder = huff::decoder(encoded);
    while let piece @ [_, ..] = decoder.fill_buf().expect("our own stream") {
        receive(piece);
        let len = piece.len();
        decoder.consume(len);
    }
}

fn size_against_input(bench: &Bench, work: &str, plain: &Path) {
    let [ours, zstd] =
        [PLANES, ZSTD].map(|line| file_len(&bench.output_of("encoded", line, plain)));
    let yardstick = format!("the input (`zstd -1`: {:.3})", zstd as f64 / file_len(plain) as f64);
    let name = format!("`{PLANES}`, size of {work}");
    print_sizes(&name, [ours, file_len(plain)], &yardstick, None);
}

fn worst_size_against_fast(bench: &Bench) {
    let sizes_of = |path: PathBuf| {
        let plain = read(&path);
        let ours = encoded_len(&plain, Algorithm::Planes).saturating_sub(ALLOWANCE);
        (path, [ours, encoded_len(&plain, Algorithm::Fast)])
    };
    let ratio = |[ours, fast]: [usize; 2]| ours as f64 / fast as f64;
    let files = files_in(&bench.data("corpus")).filter(|path| !path.ends_with("SOURCES.tsv"));
    let worst = files.map(sizes_of).max_by(|a, b| ratio(a.1).total_cmp(&ratio(b.1)));
    let (path, sizes) = worst.expect("the corpus has files");
    let file = path.file_name().expect("a file").display();
    let name = format!("`{PLANES}`, size less {ALLOWANCE} B of the corpus's worst, {file}");
    print_sizes(&name, sizes, "`huff -a fast`", None);
}

fn mix_against_parts(sources: &[PathBuf]) {
    let part_of = |(index, path): (usize, &PathBuf)| {
        // Odd lengths put each part out of step with the words and the segments before it.
        let (whole, len) = (read(path), 1_000_001 + 24_690 * index);
        whole[(whole.len() - len) / 2..][..len].to_vec()
    };
    let parts: Vec<Vec<u8>> = sources.iter().enumerate().map(part_of).collect();
    let apart = parts.iter().map(|part| encoded_len(part, Algorithm::Planes)).sum();
    let together = encoded_len(&parts.concat(), Algorithm::Planes);
    let name = format!("`{PLANES}`, size of a mix of weights, mr, text and speech");
    print_sizes(&name, [together, apart], "its parts, coded apart", None);
}

fn encoded_len(plain: &[u8], algorithm: Algorithm) -> usize {
    huff::encode(plain, &options(algorithm)).len()
}

fn options(algorithm: Algorithm) -> Options {
    let mut options = Options::default();
    options.algorithm = algorithm;
    options
}

/// The recordings of alsa-utils, joined.
fn speech() -> Vec<u8> {
    let is_wav = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "wav");
    files_in(Path::new(SPEECH_DIRECTORY)).filter(is_wav).flat_map(|path| read(&path)).collect()
}

/// In name order.
fn files_in(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = directory.read_dir();
    let entries = entries.unwrap_or_else(|error| panic!("{}: {error}", directory.display()));
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("a readable entry").path()).collect();
    paths.sort();
    paths.into_iter()
}

pub fn fetch(repository: &str) -> PathBuf {
    let printed = succeed(python("fetch_model.py").arg(repository));
    String::from_utf8(printed).expect("a path in UTF-8").trim_end().into()
}

pub fn python(script: &str) -> Command {
    let interpreter = std::env::var_os("BITMILL_BENCH_PYTHON");
    let mut command = Command::new(interpreter.expect("`make bench` sets BITMILL_BENCH_PYTHON"));
    command.arg(source(script));
    command
}

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed").join(name)
}
