//! `auto`'s wavelet trees beside the lanes of the last release, `-a planes` and huff0.

use std::path::{Path, PathBuf};
use std::process::Command;

use bitmill::huff::{Algorithm, Level, Options};
use fastrand::Rng;

use crate::harness::{
    Bench, Trial, compare_trials_with, file_len, print_sizes, process, read, succeed,
};
use crate::huff::SILESIA;
use crate::planes::{huff0_driver, warm_trial, weights};

/// The last commit whose `auto` wrote lanes.
const LANES_COMMIT: &str = "80569f6";
const LANES: &str = "version 0.1";

pub fn rows(bench: &Bench) {
    let has_avx512 =
        std::fs::read_to_string("/proc/cpuinfo").is_ok_and(|it| it.contains("avx512_vbmi2"));
    let target =
        |with_avx512: f64, with_avx2: f64| Some(if has_avx512 { with_avx512 } else { with_avx2 });
    let (old, [bf16, _]) = (old_huff(), weights());
    let noise = bench.file("laplace", &laplace(128 << 20));
    for (work, plain, decoding, default) in [
        ("bf16 weights", bf16, target(0.7, 0.85), target(1.15, 1.4)),
        ("8-bit Laplace noise", noise, target(0.5, 0.75), None),
    ] {
        let [ours, theirs] = [("ours", "huff"), ("theirs", &old)]
            .map(|(name, huff)| bench.output_of(name, &format!("{huff} -a auto"), &plain));
        assert!(read(&bench.output_of("decoded", "huff -d", &ours)) == read(&plain), "{work}");
        print_sizes(
            &format!("`huff -a auto`, size of {work}"),
            [file_len(&ours), file_len(&theirs)],
            LANES,
            Some(1.005),
        );
        let name = format!("`huff -d -T1`, {work}, from `auto`");
        let portable = process("BITMILL_CPU=portable huff -d -T1", std::slice::from_ref(&ours));
        bench.compare(
            LANES,
            process(&format!("{old} -d -T1"), std::slice::from_ref(&theirs)),
            vec![(name.clone(), decoding, process("huff -d -T1", &[ours]))],
        );
        bench.compare(
            LANES,
            process(&format!("BITMILL_CPU=portable {old} -d -T1"), &[theirs]),
            vec![(format!("{name}, portable"), Some(3.0), portable)],
        );

        let encoding = |line: &str, target| {
            (format!("`{line}`, {work}"), target, process(line, std::slice::from_ref(&plain)))
        };
        let rows = vec![
            encoding("huff -a auto -1 -T1", target(0.8, 1.15)),
            encoding("huff -a auto -T1", default),
        ];
        bench.compare(
            "`huff -a planes -T1`",
            process("huff -a planes -T1", std::slice::from_ref(&plain)),
            rows,
        );
    }
    against_huff0(bench, target(0.25, 0.45));
}

/// Rounded Laplace noise of scale 2.
pub fn laplace(len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(1);
    let mut value = || (2.0 * (1.0 - rng.f64()).ln()).copysign(rng.f64() - 0.5).round() as i8 as u8;
    (0..len).map(|_| value()).collect()
}

/// Builds `huff` as it was at [`LANES_COMMIT`], and returns its path.
fn old_huff() -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(LANES_COMMIT);
    let huff = folder.join("target/release/huff");
    if !huff.exists() {
        // Cargo and Biome would otherwise take it for a part of this project.
        let script = r#"mkdir -p "$2" && git archive "$1" | tar -xC "$2" && cd "$2" &&
            echo '[workspace]' >> Cargo.toml && rm biome.json &&
            cargo build --quiet --release --locked --bin huff --target-dir target"#;
        succeed(
            Command::new("sh")
                .args(["-c", script, "sh", LANES_COMMIT])
                .arg(&folder)
                .current_dir(env!("CARGO_MANIFEST_DIR")),
        );
    }
    huff.display().to_string()
}

/// The bytes are shuffled within each 32 KiB, which keeps their counts and leaves `auto` only a
/// plane to code.
fn against_huff0(bench: &Bench, target: Option<f64>) {
    let files = SILESIA.map(|name| {
        let (mut bytes, mut rng) = (read(&bench.data("corpus").join(name)), Rng::with_seed(1));
        bytes.chunks_mut(32 << 10).for_each(|block| rng.shuffle(block));
        bytes
    });
    let paths: Vec<PathBuf> =
        SILESIA.iter().zip(&files).map(|(name, bytes)| bench.file(name, bytes)).collect();
    let options = Options::default()
        .with_algorithm(Algorithm::Auto)
        .with_level(Level::new(1).expect("a level"));
    let driver = huff0_driver(bench);
    compare_trials_with(
        "`auto -1` in process, Silesia shuffled",
        || warm_trial(&files, &options),
        "huff0 in 32 KiB blocks",
        || Trial::printed_by(Command::new(&driver).args(&paths)),
        [None, target, None],
    );
}
