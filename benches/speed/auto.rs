//! `huff -a auto` beside zstd, planes, Blosc2 and pcodec, and `--base` on a fine-tuned model.

use std::path::{Path, PathBuf};

use bitmill::huff::{self, Algorithm, Options};

use crate::harness::{Bench, Trial, compare_trials, file_len, process, read, timed};
use crate::planes::{ZSTD, fetch, python, weights};
use crate::report::print_row;

const AUTO: &str = "huff -a auto -T1";
const DECODE: &str = "huff -d -T1";

/// What the peers must be told of each file: its record size, and any type with its header's length.
#[rustfmt::skip]
const FILES: [(&str, &str, Option<[&str; 2]>); 15] = [
    ("lidar.las", "34", None), ("points.bin", "15", None), ("light-curve.fits", "100", None),
    ("mesh.stl", "50", None), ("q4_0.bin", "18", None), ("q8_0.bin", "34", None),
    ("pruned.bf16", "2", Some(["<u2", "0"])), ("departures.npy", "8", Some(["<i8", "128"])),
    ("ticks.npy", "8", Some(["<i8", "128"])), ("weather.npy", "8", Some(["<f8", "128"])),
    ("earth-rotation.npy", "8", Some(["<f8", "128"])), ("delays.npy", "8", Some(["<f8", "128"])),
    ("wind.nc", "2", Some([">i2", "0"])), ("stereo.wav", "4", None), ("scan.tif", "2", Some(["<u2", "0"])),
];

pub fn rows(bench: &Bench) {
    sizes(bench);
    let joined = FILES.map(|(name, ..)| read(&number_file(bench, name))).concat();
    let plain = bench.file("numbers", &joined.repeat(8));
    both_ways(
        bench,
        "numbers joined eight times",
        &plain,
        [AUTO, DECODE],
        [ZSTD, "zstd -d"],
        [1.5, 1.0],
    );
    let [tuned, _] = weights();
    beside_peers(bench);
    given_a_base(bench, &tuned);
}

fn number_file(bench: &Bench, name: &str) -> PathBuf {
    bench.data("numbers").join(name)
}

fn encode(plain: &[u8], algorithm: Algorithm) -> Vec<u8> {
    huff::encode(plain, &Options::default().with_algorithm(algorithm))
}

fn print_share(name: &str, [ours, theirs]: [usize; 2], yardstick: &str, target: f64) {
    print_row(
        name,
        [ours, theirs].map(|size| format!("{size} B")),
        yardstick,
        ours as f64 / theirs as f64,
        Some(target),
    );
}

fn blosc2(path: &Path, record_size: &str) -> Trial {
    Trial::printed_by(python("time_peers.py").arg(path).args(["blosc2", record_size]))
}

pub fn pcodec(path: &Path, words: [&str; 2]) -> Trial {
    Trial::printed_by(python("time_peers.py").arg(path).arg("pcodec").args(words))
}

fn sizes(bench: &Bench) {
    let table = String::from_utf8(read(&number_file(bench, "sizes.tsv"))).expect("text");
    let (mut logs, mut joined, mut apart) = ([0.0; 3], Vec::new(), 0);
    for (name, record_size, number_type) in FILES {
        let path = number_file(bench, name);
        let (plain, zstd) = (read(&path), file_len(&bench.output_of("encoded", ZSTD, &path)));
        let ours = encode(&plain, Algorithm::Auto).len();
        let (blosc2, pcodec) =
            (blosc2(&path, record_size).size, number_type.map(|it| pcodec(&path, it).size));
        let share = |size: usize| size as f64 / plain.len() as f64;
        let peers = format!(
            "`zstd -1` {:.3}, Blosc2 {:.3}, pcodec {}",
            share(zstd),
            share(blosc2),
            pcodec.map_or("-".into(), |size| format!("{:.3}", share(size)))
        );
        let target = table
            .lines()
            .find(|line| line.starts_with(name))
            .and_then(|line| line.rsplit('\t').next());
        let target = target.expect("a row").parse().expect("a share");
        print_row(
            &format!("`huff -a auto`, size of {name}"),
            [format!("{ours} B"), peers],
            "the input",
            share(ours),
            Some(target),
        );
        if name != "ticks.npy" {
            let sizes = [ours, zstd, blosc2.min(pcodec.unwrap_or(blosc2)).min(zstd)];
            logs.iter_mut().zip(sizes).for_each(|(sum, size)| *sum += share(size).ln());
        }
        apart += ours;
        joined.extend(plain);
    }
    let [ours, zstd, best] = logs.map(|sum| (sum / (FILES.len() - 1) as f64).exp());
    let values =
        [format!("{ours:.3}"), format!("`zstd -1` {zstd:.3}, the best peer for each {best:.3}")];
    print_row(
        "`huff -a auto`, geometric mean of the records but ticks.npy",
        values,
        "the input",
        ours,
        Some(0.242),
    );
    print_share(
        "`huff -a auto`, size of those joined",
        [encode(&joined, Algorithm::Auto).len(), apart],
        "coding them apart",
        1.1,
    );

    let corpus =
        bench.data("corpus").read_dir().expect("the corpus").flatten().map(|entry| entry.path());
    let sizes = corpus.map(|path| {
        let (plain, zstd) = (read(&path), file_len(&bench.output_of("encoded", ZSTD, &path)));
        [
            encode(&plain, Algorithm::Auto).len().saturating_sub(128),
            zstd.min(encode(&plain, Algorithm::Planes).len()),
        ]
    });
    let worst = sizes.max_by_key(|[ours, best]| (ours << 16) / best).expect("the corpus has files");
    print_share(
        "`huff -a auto`, size less 128 B of the corpus's worst",
        worst,
        "the smaller of `zstd -1` and planes",
        1.05,
    );
}

/// Times an encoder and its decoder beside another pair.
pub fn both_ways(
    bench: &Bench,
    work: &str,
    plain: &Path,
    ours: [&str; 2],
    theirs: [&str; 2],
    targets: [f64; 2],
) {
    let encoded = [("ours", ours), ("theirs", theirs)]
        .map(|(name, lines)| bench.output_of(name, lines[0], plain));
    assert!(read(&bench.output_of("decoded", ours[1], &encoded[0])) == read(plain), "{work}");
    let inputs = [[plain.to_owned(), plain.to_owned()], encoded];
    for (index, [our_input, their_input]) in inputs.into_iter().enumerate() {
        // A path would differ from one machine to the next.
        let words = |line: &str| {
            Vec::from_iter(line.split(' ').filter(|word| !word.starts_with('/'))).join(" ")
        };
        let name = format!("`{}`, {work}{}", words(ours[index]), ["", ", from `auto`"][index]);
        let rows = vec![(name, Some(targets[index]), process(ours[index], &[our_input]))];
        let yardstick = format!(
            "`{}`{}",
            theirs[index],
            if theirs[index] == DECODE { " from planes" } else { "" }
        );
        bench.compare(&yardstick, process(theirs[index], &[their_input]), rows);
    }
}

/// Times the files that both peers can take, in process.
fn beside_peers(bench: &Bench) {
    let total = |trial: &dyn Fn(&Path, &str, [&str; 2]) -> Trial| {
        let trials = FILES.iter().filter_map(|&(name, size, words)| {
            Some(trial(&number_file(bench, name), size, words?))
        });
        trials.fold(Trial::default(), |sum, trial| Trial {
            size: sum.size + trial.size,
            encode_seconds: sum.encode_seconds + trial.encode_seconds,
            decode_seconds: sum.decode_seconds + trial.decode_seconds,
        })
    };
    let ours = || {
        total(&|path, _, _| {
            let plain = read(path);
            let (encoded, encode_seconds) = timed(|| encode(&plain, Algorithm::Auto));
            let (decoded, decode_seconds) =
                timed(|| huff::decode(&encoded).expect("our own stream"));
            assert!(decoded == plain);
            Trial { size: encoded.len(), encode_seconds, decode_seconds }
        })
    };
    let name = "`auto` in process, the eight arrays";
    compare_trials(name, ours, "Blosc2", || total(&|path, size, _| blosc2(path, size)));
    compare_trials(name, ours, "pcodec", || total(&|path, _, words| pcodec(path, words)));
}

fn given_a_base(bench: &Bench, tuned: &Path) {
    let base = fetch("HuggingFaceTB/SmolLM2-135M");
    let [encode, decode] =
        ["-T1", "-d -T1"].map(|flags| format!("huff {flags} --base {}", base.display()));
    let size_of =
        |path: &Path| [file_len(&bench.output_of("encoded", &encode, path)), file_len(path)];
    print_share("`huff --base`, size of the tuned bf16 model", size_of(tuned), "the input", 0.47);

    let plain = read(tuned);
    let mut pieces = Vec::from_iter(plain.chunks(3_000_001));
    fastrand::Rng::with_seed(1).shuffle(&mut pieces);
    let shuffled = bench.file("shuffled", &pieces.concat());
    print_share(
        "`huff --base`, size of it in shuffled pieces of 3 MB",
        size_of(&shuffled),
        "the input",
        0.49,
    );
    both_ways(
        bench,
        "the tuned bf16 model",
        tuned,
        [&encode, &decode],
        [ZSTD, "zstd -d"],
        [1.0, 1.5],
    );
}
