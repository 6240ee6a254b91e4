//! `-a auto`.

use std::io::Write;

use bitmill::huff::{self, Algorithm, Options};
use predicates::prelude::*;
use predicates::str::contains;
use sha2::{Digest, Sha256};

use super::{archive, shares, speech, weights};
use crate::common::{command, failure, noise, pipe, prose, shell};

/// Streams that between them have every kind of segment and every step, in both byte orders.
const STEPS: &[u8] = include_bytes!("../../golden/auto-steps.huff");
/// Streams with every kind of reference and size of word. Their base is the data of [`STEPS`].
const REFERENCES: &[u8] = include_bytes!("../../golden/auto-references.huff");

/// The data of [`REFERENCES`] in codec 6. Its base is the same, in files of 20,000 bytes.
const FILES: &[u8] = include_bytes!("../../golden/auto-files.huff");

/// Streams of codec 6 with trees, both kinds of dictionary, and grids of each arithmetic in one strip
/// and in eight.
const GRIDS: &[u8] = include_bytes!("../../golden/auto-grids.huff");

fn digest(bytes: &[u8]) -> String {
    hex::encode(&Sha256::digest(bytes)[..8])
}

pub(super) fn folder_with(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    folder
}

/// A model, and the same with each weight moved a little, behind a longer header.
pub(super) fn base_and_tuned() -> [Vec<u8>; 2] {
    let (base, mut rng) = (weights(2, 400_000), fastrand::Rng::with_seed(3));
    let moved =
        base.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word).wrapping_add(rng.u16(..8)));
    let tuned = prose(333, 1).into_iter().chain(moved.flat_map(u16::to_le_bytes)).collect();
    [[prose(100, 2), base].concat(), tuned]
}

#[test]
fn the_golden_streams_open() {
    let base = pipe("huff -d", STEPS);
    let folder = folder_with(&[("base", &base)]);
    for level in ["portable", "avx2"] {
        for (stream, expected) in [(STEPS, "e99318be3a77691b"), (REFERENCES, "05683379a7f3ce73")] {
            let mut huff = command("huff -d --base base");
            let run =
                huff.current_dir(&folder).env("BITMILL_CPU", level).write_stdin(stream).assert();
            assert_eq!(digest(&run.success().get_output().stdout), expected);
        }
    }
    let found = String::from_iter(shares(STEPS.to_vec()).into_iter().map(|(name, _)| name));
    for name in [
        "stored",
        "short-blocks",
        "zstd",
        "word-size",
        "differences",
        "mask",
        "decimals",
        "divisor",
    ] {
        assert!(found.contains(name), "{found}");
    }
    let mut listing = command("huff -l -v --base base");
    listing.current_dir(&folder).write_stdin(REFERENCES);
    listing.assert().success().stdout(contains("base=equal").and(contains("base=differences")));
}

#[test]
fn the_golden_stream_of_several_files_opens() {
    let folder =
        folder_with(&[("steps.huff", STEPS), ("files.huff", FILES), ("old.huff", REFERENCES)]);
    let script = "mkdir base; huff -d steps.huff | split -b 20000 - base/
        huff -d --base base files.huff | cmp - <(huff -d --base steps.huff old.huff)
        huff -d --base base files.huff";
    let run = shell(folder.path(), script).assert().success();
    assert_eq!(digest(&run.get_output().stdout), "05683379a7f3ce73");
}

#[test]
fn the_golden_grids_open() {
    for level in ["portable", "avx2"] {
        let run = command("huff -d").env("BITMILL_CPU", level).write_stdin(GRIDS).assert();
        assert_eq!(digest(&run.success().get_output().stdout), "7b1ebfc0d6eedef0");
    }
    let found = String::from_iter(shares(GRIDS.to_vec()).into_iter().map(|(name, _)| name));
    for name in [
        "channels=3",
        "i16be",
        "i24le",
        "i32le",
        "i64le",
        "f32be",
        "f64le",
        "row=",
        "holes",
        "=values",
        "=differences",
        "transform=",
    ] {
        assert!(found.contains(name), "{name}: {found}");
    }
}

#[test]
fn the_last_level_counts_and_only_for_auto() {
    let data = prose(90_000, 1);
    let size = |flags: &str| pipe(&format!("huff {flags}"), &data[..]).len();
    assert!(size("-a auto -9") < size("-a auto -1"));
    assert_eq!(size("-a auto -9 -1"), size("-a auto -1"));
    assert_eq!(size("-1 -a auto -5 -5"), size("-a auto"));
    assert_eq!(size("-a planes -9"), size("-a planes -1"));
}

#[test]
fn a_kind_from_a_later_version_is_unsupported_and_not_corrupt() {
    // A header of 16 bytes, a block's of 16 that ends in two checksums, and its payload.
    let mut stream = pipe("huff -a auto", prose(999, 1));
    let (end, crc) = (stream.len() - 13, |start, bytes: &[u8]| {
        let mut hasher = crc32fast::Hasher::new_with_initial(start);
        hasher.update(bytes);
        hasher.finalize().to_le_bytes()
    });
    let (tag, payload) = (u32::from_le_bytes(stream[12..16].try_into().unwrap()), 32);
    stream[payload] = 200;
    let payload_crc = crc(0, &stream[payload..end]);
    stream[payload - 8..payload - 4].copy_from_slice(&payload_crc);
    let check = crc(tag, &stream[16..payload - 4]);
    stream[payload - 4..payload].copy_from_slice(&check);
    for flags in ["-d", "-l -v", "-d --recover"] {
        let said =
            contains("unsupported").and(contains("unknown kind 200; a newer bitmill may read it"));
        command(&format!("huff {flags}"))
            .write_stdin(&stream[..])
            .assert()
            .code(1)
            .stderr(said.and(contains("corrupt").not()));
    }
}

#[test]
fn the_bytes_are_the_same_on_every_processor_and_thread_count() {
    let [base, tuned] = base_and_tuned();
    let data = [pipe("huff -d", STEPS), archive(), tuned].concat();
    let folder = folder_with(&[("base", &base), ("data", &data)]);
    for flags in ["-a auto", "--base base"] {
        let mut first = None;
        for (level, threads) in [("portable", 3), ("avx2", 1), ("avx512", 2)] {
            let script = format!(
                "export BITMILL_CPU={level}; huff {flags} --block-size 700K -T{threads} < data > encoded
                huff -d {flags} encoded | cmp - data; cat encoded"
            );
            let run = shell(folder.path(), &script).assert().success();
            let found = digest(&run.get_output().stdout);
            assert_eq!(*first.get_or_insert(found.clone()), found, "{flags} {level}");
        }
    }
}

#[test]
fn a_record_size_replaces_detection() {
    let data = speech(30_000);
    assert_eq!(shares(pipe("huff -a auto", &data[..]))[0].0, "record-size=2,steps=differences");
    for size in [4, 6, 10] {
        let encoded = pipe(&format!("huff -a auto --record-size {size}"), &data[..]);
        assert_eq!(pipe("huff -d", &encoded[..]), data);
        assert!(shares(encoded)[0].0.starts_with(&format!("record-size={size},")));
    }
    for size in ["0", "1025", "x"] {
        assert!(
            failure(&format!("huff -a auto --record-size {size}"), "", 2).contains("1 to 1024")
        );
    }
    assert!(failure("huff --record-size 2", "", 2).contains("needs -a auto"));
    for flags in [
        "-a auto --raw",
        "-a auto --symbol-bits 16",
        "-a auto --word-size 2",
        "-a fast --base x",
        "--base -",
    ] {
        failure(&format!("huff {flags}"), "", 2);
    }
}

#[test]
fn flushed_lines_shrink_among_other_blocks() {
    let mut encoder =
        huff::encoder(Vec::new(), &Options::default().with_algorithm(Algorithm::Auto));
    let mut data = Vec::new();
    for seed in 0..100 {
        let before = encoder.get_ref().len();
        let piece = match seed % 20 {
            3 => noise(40, seed),
            5 => vec![b'-'; 500],
            7 => weights(2, 1500),
            _ => prose(80, seed),
        };
        encoder.write_all(&piece).and_then(|()| encoder.flush()).unwrap();
        assert!(seed % 20 != 19 || encoder.get_ref().len() - before < 75, "line {seed}");
        data.extend(piece);
    }
    assert_eq!(pipe("huff -d -T3", encoder.finish().unwrap()), data);
}

#[test]
fn verbose_advises_auto_only_where_it_would_help_much() {
    let advice = || contains("-a auto would shrink this to about ");
    for flags in ["", "-a fast", "--raw", "-a vitter -T2 --block-size 8K"] {
        for data in [weights(2, 150_000), speech(20_000), prose(100_000, 1)] {
            let quiet = pipe(&format!("huff {flags}"), &data[..]);
            let verbose = command(&format!("huff -v {flags}")).write_stdin(data).assert();
            verbose.success().stdout(quiet).stderr(advice().count(1));
        }
    }
    let unadvised = [
        ("", noise(50_000, 1)),
        ("", Vec::new()),
        ("", vec![0; 100]),
        ("-a planes", weights(2, 50_000)),
        ("-a auto", speech(9000)),
    ];
    for (flags, data) in unadvised {
        let summary = contains(format!(": {} -> ", data.len()));
        command(&format!("huff -v {flags}"))
            .write_stdin(data)
            .assert()
            .success()
            .stderr(summary.and(advice().not()));
    }
}

#[test]
fn a_lack_of_memory_for_zstd_is_an_error() {
    if crate::common::is_emulated() {
        return;
    }
    let folder = folder_with(&[("text", &prose(900_000, 1))]);
    let script = "huff -a auto text -o text.huff; refused=0
        for kib in $(seq 4000 200 16000); do
            (ulimit -v $kib; exec huff -V) &> /dev/null || continue
            for job in '-a auto text' '-d text.huff'; do
                (ulimit -v $((kib + 256)); exec huff -T1 $job -o out) 2> said && continue || test $? = 1
                grep -q 'out of memory' said; refused=1
            done
        done 2> /dev/null; test $refused = 1";
    shell(folder.path(), script).assert().success();
}
