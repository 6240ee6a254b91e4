//! The coders for numbers, `huff -a planes` and `-a auto`, as users run them.

mod auto;
mod base;
mod text;

use std::io::{BufRead, Write};

use bitmill::huff::{self, Algorithm, Options, WordSize};
use sha2::{Digest, Sha256};

use crate::common::{command, failure, noise, pipe, prose};

/// Floats like a model's, cut to their top `width` bytes.
fn weights(width: usize, count: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut weight = || (rng.f32() + rng.f32() + rng.f32() - 1.5) * 0.0371;
    (0..count).flat_map(|_| weight().to_le_bytes()[4 - width..].to_vec()).collect()
}

fn speech(count: usize) -> Vec<u8> {
    let (mut rng, mut level) = (fastrand::Rng::with_seed(2), 0i16);
    let samples = (0..count).flat_map(|_| {
        level = level.wrapping_add(rng.i16(-20..=20));
        level.to_be_bytes()
    });
    samples.collect()
}

fn archive() -> Vec<u8> {
    let zeros = vec![0; 100_003];
    [
        prose(1001, 1),
        weights(2, 300_000),
        zeros,
        speech(200_000),
        weights(4, 99_999),
        noise(77_777, 2),
    ]
    .concat()
}

/// The rows that `-l -v` adds: each way of coding, and its bytes.
fn shares(encoded: Vec<u8>) -> Vec<(String, usize)> {
    let listing = command("huff -l -v").write_stdin(encoded).assert().success();
    let listing = String::from_utf8(listing.get_output().stdout.clone()).unwrap();
    let rows = listing.lines().skip(2).map(|row| row.split_whitespace().collect::<Vec<_>>());
    rows.map(|cells| (cells[2].to_owned(), cells[0].parse().unwrap())).collect()
}

#[test]
fn the_golden_stream_of_every_layout_and_kind_of_plane_opens() {
    let golden = include_bytes!("../../golden/planes-layouts.huff");
    let byte =
        |at: usize| if at.is_multiple_of(97) { 200 } else { at * at / 7 % 5 + [128, 0, 0][at % 3] };
    let segment: Vec<u8> = (0..515).map(|at| byte(at) as u8).collect();
    for level in ["portable", "avx2"] {
        let mut huff = command("huff -d");
        huff.env("BITMILL_CPU", level)
            .write_stdin(golden)
            .assert()
            .success()
            .stdout(segment.repeat(24));
    }
    let layouts = shares(golden.to_vec());
    assert!(layouts.len() == 24 && layouts.iter().all(|&(_, bytes)| bytes == 515), "{layouts:?}");
}

#[test]
fn a_golden_short_block_opens() {
    let (data, golden) = (
        "abracadabra abracadabra abracadabra",
        "89424d4c0104010883de94f993f70331b7d9000023100bc6ca131bc8c47961310e48c6c646c8207c8b7cabe45be0b7d98023a813afbf687166e1",
    );
    assert_eq!(hex::encode(pipe("huff -a planes", data)), golden);
    assert_eq!(pipe("huff -d", hex::decode(golden).unwrap()), data.as_bytes());
}

#[test]
fn the_bytes_are_the_same_on_every_processor_and_thread_count() {
    let data = archive();
    for (level, threads) in [("portable", 1), ("avx2", 1), ("portable", 3), ("avx512", 2)] {
        let run = |flags: &str, input: &[u8]| {
            let mut huff = command(&format!("huff {flags} -T{threads}"));
            huff.env("BITMILL_CPU", level)
                .write_stdin(input)
                .assert()
                .success()
                .get_output()
                .clone()
        };
        let encoded = run("-a planes", &data).stdout;
        assert_eq!(hex::encode(&Sha256::digest(&encoded)[..8]), "9951d2408d0a1e83");
        assert!(run("-d", &encoded).stdout == data);
    }
}

#[test]
fn empty_short_and_odd_inputs_round_trip() {
    let data = weights(4, 13_000);
    for len in [0, 1, 2, 3, 511, 512, 513, 519, 1023, 1025, 1535, 49_153, 51_999] {
        for flags in ["", "--word-size 3", "--word-size 8 --block-size 1K"] {
            let encoded = pipe(&format!("huff -a planes {flags}"), &data[..len]);
            assert_eq!(pipe("huff -d", encoded), data[..len], "{len} {flags}");
        }
    }
}

#[test]
fn a_verbose_listing_shows_what_was_found() {
    let data = archive();
    let found = shares(pipe("huff -a planes", &data[..]));
    assert_eq!(found.iter().map(|(_, bytes)| bytes).sum::<usize>(), data.len());
    assert_eq!(found[0].0, "word-size=2,transform=shift-le");
    for (layout, least) in [("2,transform=delta", 350_000), ("4,transform=shift-le", 300_000)] {
        assert!(
            found.iter().any(|(name, bytes)| name.ends_with(layout) && *bytes > least),
            "{found:?}"
        );
    }
    assert_eq!(shares(pipe("huff -a planes", noise(5000, 1))), [("stored".into(), 5000)]);
    assert_eq!(shares(pipe("huff -a planes", prose(200, 1))), [("short-blocks".into(), 200)]);
    assert_eq!(shares(pipe("huff -a fast", prose(5000, 1))), []);
}

#[test]
fn a_word_size_replaces_detection() {
    let data = weights(2, 50_000);
    for size in [1, 2, 3, 4, 8] {
        let encoded = pipe(&format!("huff -a planes --word-size {size}"), &data[..]);
        let mut options = Options::default();
        (options.algorithm, options.word_size) = (Algorithm::Planes, WordSize::new(size));
        assert_eq!(huff::encode(&data, &options), encoded);
        assert_eq!(pipe(&format!("huff -d -a planes --word-size {size}"), &encoded[..]), data);
        assert!(shares(encoded)[0].0.starts_with(&format!("word-size={size},")));
    }
    for flags in ["--word-size 0", "--word-size 5", "--word-size 16", "--word-size x"] {
        assert!(failure(&format!("huff -a planes {flags}"), "", 2).contains("1, 2, 3, 4 or 8"));
    }
    assert!(failure("huff --word-size 2", "", 2).contains("needs -a planes"));
    for flags in ["--raw", "--symbol-bits 16", "--classic"] {
        failure(&format!("huff -a planes {flags}"), "", 2);
    }
}

#[test]
fn flushed_lines_shrink_among_stored_and_long_blocks() {
    let mut options = Options::default();
    options.algorithm = Algorithm::Planes;
    let (mut encoder, mut pieces) = (huff::encoder(Vec::new(), &options), Vec::new());
    for seed in 0..100 {
        let before = encoder.get_ref().len();
        pieces.push(match seed % 20 {
            3 => noise(40, seed),
            5 => noise(600, seed),
            7 => weights(2, 1500),
            _ => prose(80, seed),
        });
        encoder.write_all(pieces.last().unwrap()).and_then(|()| encoder.flush()).unwrap();
        assert!(seed % 20 != 19 || encoder.get_ref().len() - before < 70, "line {seed}");
    }
    let encoded = encoder.finish().unwrap();
    assert_eq!(huff::decoder(&encoded[..]).fill_buf().unwrap(), pieces[0]);
    assert_eq!(pipe("huff -d -T3", encoded), pieces.concat());
}

#[test]
fn damage_under_mended_checksums_is_named() {
    let mut encoded = pipe("huff -a planes", vec![0; 600]);
    let (tag, block, payload) = (12..16, 16..23, 31..38);
    encoded[payload.start] = 0x07;
    let payload_crc = crc32fast::hash(&encoded[payload]);
    encoded[block.end..][..4].copy_from_slice(&payload_crc.to_le_bytes());
    let mut check =
        crc32fast::Hasher::new_with_initial(u32::from_le_bytes(encoded[tag].try_into().unwrap()));
    check.update(&encoded[block.start..block.end + 4]);
    encoded[block.end + 4..][..4].copy_from_slice(&check.finalize().to_le_bytes());
    for flags in ["-d", "-l -v"] {
        let message = failure(&format!("huff {flags}"), &encoded[..], 1);
        assert!(message.contains("at byte 16: a segment has the unknown layout 0x07"), "{message}");
    }
}
