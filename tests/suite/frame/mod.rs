//! The framed stream as `huff` and `npf` users meet it.

mod files;
mod ranges;

use std::io::{Read, Write};

use predicates::str::contains;

use crate::common::{command, failure, noise, pipe, process, prose, shell, spawn};

/// Each codec's encoding and decoding command lines.
const CODECS: &[(&str, &str)] = &[
    ("huff", "huff -d"),
    ("huff -a vitter", "huff -d"),
    ("huff -a fast", "huff -d"),
    ("huff -a planes", "huff -d"),
    ("huff -a auto", "huff -d"),
    ("huff --symbol-bits 16", "huff -d"),
    ("huff -a vitter --symbol-bits 16", "huff -d"),
    ("npf", "npf -d"),
    ("npf -D 12 --seed 5", "npf -d --seed 5"),
];

#[test]
fn every_flip_and_cut_exits_1_and_writes_no_wrong_byte() {
    // A run is about as short as a whole block can get in either tool.
    for (tool, data) in [("huff", vec![b'a'; 1030]), ("npf -D 4", vec![0x66; 1030])] {
        let encoded = pipe(&format!("{tool} --block-size 1K"), data.clone());
        let directory = tempfile::tempdir().unwrap();
        let flips = (0..8 * encoded.len()).map(|bit| {
            let mut flipped = encoded.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            flipped
        });
        let damaged: Vec<_> =
            flips.chain((0..encoded.len()).map(|len| encoded[..len].to_vec())).collect();
        // One process takes many files, and each must get its own error.
        for batch in damaged.chunks(500) {
            let mut decoder = command(&format!("{tool} -d"));
            for (index, bytes) in batch.iter().enumerate() {
                std::fs::write(directory.path().join(index.to_string()), bytes).unwrap();
                decoder.arg(index.to_string());
            }
            let output = decoder.current_dir(&directory).assert().code(1).get_output().clone();
            let errors = String::from_utf8(output.stderr).unwrap();
            assert_eq!(
                errors.lines().filter(|line| line.contains(" at byte ")).count(),
                batch.len()
            );
            assert!(output.stdout.iter().all(|&byte| byte == data[0]));
        }
    }
}

#[test]
fn the_bytes_do_not_depend_on_threads() {
    let data = [prose(70_001, 1), noise(20_000, 2), prose(9_000, 3)].concat();
    for (encode, decode) in CODECS {
        let encoded = pipe(&format!("{encode} --block-size 4K -T1"), data.clone());
        for threads in [2, 7] {
            assert_eq!(
                pipe(&format!("{encode} --block-size 4K -T{threads}"), data.clone()),
                encoded
            );
            assert_eq!(pipe(&format!("{decode} -T{threads}"), encoded.clone()), data);
        }
    }
}

#[test]
fn streams_concatenate_and_may_be_empty() {
    for (encode, decode) in CODECS {
        let empty = pipe(encode, "");
        assert!(empty.len() <= 32);
        let small_blocks = pipe(&format!("{encode} --block-size 1500"), prose(4000, 1));
        let joined = [pipe(encode, "one "), empty, small_blocks].concat();
        assert_eq!(pipe(decode, joined), [b"one ", &prose(4000, 1)[..]].concat());
        assert!(failure(decode, "", 1).contains("not a framed stream"));
    }
    assert_eq!(pipe("npf -d", [pipe("npf -D 4", "a"), pipe("npf -D 20", "b")].concat()), b"ab");
    let mixed = [pipe("huff", "a"), pipe("npf", "b")].concat();
    assert!(failure("huff -d", mixed, 1).contains("npf -d"));
}

#[test]
fn incompressible_data_is_stored_with_little_overhead() {
    let data = noise(10 << 10, 1);
    let encoded = pipe("huff --block-size 1K", data.clone());
    assert!(encoded.len() <= data.len() + 32 + 10 * 16);
    assert!(encoded.windows(1024).any(|window| window == &data[1024..2048]));
}

#[test]
fn block_sizes_have_limits() {
    for size in ["1023", "4097K", "0", "1G", "big"] {
        assert!(failure(&format!("huff --block-size {size}"), "", 2).contains("--block-size"));
    }
    let data = vec![0xff; 4 << 20];
    assert_eq!(pipe("npf -d", pipe("npf -D 20 --block-size 4MiB", data.clone())), data);
}

#[test]
fn a_listing_gives_sizes_and_parameters() {
    let one = pipe("npf -D 12 --seed 1 --block-size 1K", noise(2500, 1));
    let other = pipe("npf", "");
    let listing = String::from_utf8(pipe("npf -l", [&one[..], &one, &other].concat())).unwrap();
    let rows: Vec<Vec<_>> = listing.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0], ["encoded", "decoded", "ratio", "parameters", "name"]);
    let (encoded, ratio) =
        ((2 * one.len()).to_string(), format!("{:.1}%", one.len() as f64 / 25.0));
    assert_eq!(rows[1][..3], [&encoded, "5000", &ratio]);
    assert!(rows[1][3].contains("12") && rows[1][3].ends_with("blocks=6x1024"), "{listing}");
    assert_eq!((rows.len(), rows[2][1], rows[2][4]), (3, "0", "(stdin)"));
}

#[test]
fn a_listing_has_no_summary() {
    for tool in ["huff", "npf", "dpqlz"] {
        assert!(!pipe(&format!("{tool} -l -v"), pipe(tool, "iiio")).is_empty());
    }
}

#[test]
fn recovery_reports_the_range_and_keeps_the_salvage() {
    let data = prose(5 << 10, 1);
    for (encode, decode) in CODECS {
        let mut encoded = pipe(&format!("{encode} --block-size 1K"), data.clone());
        assert_eq!(pipe(&format!("{decode} --recover"), encoded.clone()), data);
        let middle = encoded.len() / 2;
        encoded.drain(middle..middle + 7);
        let directory = tempfile::tempdir().unwrap();
        let mut recover = shell(directory.path(), &format!("{decode} --recover -o out"));
        recover.write_stdin(encoded).assert().code(1).stderr(contains("lost bytes 2048-3071"));
        let salvaged = std::fs::read(directory.path().join("out")).unwrap();
        assert_eq!(salvaged, [&data[..2048], &data[3072..]].concat());
    }
}

#[test]
fn recovery_does_not_unpack_a_stream_inside_a_stored_block() {
    let inner = pipe("huff", "inner secret");
    let archive = [noise(1100, 1), inner, noise(2000, 2)].concat();
    let mut outer = pipe("huff --block-size 1K", archive.clone());
    outer[1050..1100].fill(0);
    let expected = archive[2048..].to_vec();
    command("huff -d --recover").write_stdin(outer).assert().code(1).stdout(expected);
}

#[test]
fn a_live_pipe_keeps_up_line_by_line() {
    for (encode, decode) in CODECS {
        let mut encoder = spawn(&mut process(&format!("{encode} --flush-timeout 5 -T2")));
        let mut decoder = process(decode);
        decoder.stdin(encoder.stdout.take().unwrap()).stdout(std::process::Stdio::piped());
        let mut decoder = decoder.spawn().unwrap();
        for line in [prose(41, 1), noise(9, 2), prose(1, 3), prose(301, 4), prose(900, 5)] {
            encoder.stdin.as_mut().unwrap().write_all(&line).unwrap();
            let mut echoed = vec![0; line.len()];
            decoder.stdout.as_mut().unwrap().read_exact(&mut echoed).unwrap();
            assert_eq!(echoed, line);
        }
        assert!(encoder.wait().unwrap().success() && decoder.wait().unwrap().success());
    }
}

#[test]
fn zeros_may_follow_only_the_last_stream() {
    for (encode, decode) in [CODECS[0], CODECS[7]] {
        let stream = pipe(encode, "data");
        for len in [1, 3, 10_240] {
            let padded = [&stream[..], &stream, &vec![0; len]].concat();
            for flags in ["-T1", "-T2", "--recover"] {
                assert_eq!(pipe(&format!("{decode} {flags}"), padded.clone()), b"datadata");
            }
            pipe(&format!("{decode} -t"), padded.clone());
            let listing = String::from_utf8(pipe(&format!("{decode} -l"), padded.clone())).unwrap();
            assert!(listing.contains(&format!(" {} ", padded.len())), "{listing}");

            let garbage = format!("at byte {}: trailing garbage", 2 * stream.len());
            for after in [&b"junk"[..], &stream] {
                let followed = [&padded[..], after].concat();
                assert!(failure(decode, followed.clone(), 1).contains(&garbage));
                let lost = failure(&format!("{decode} --recover"), followed, 1);
                assert!(lost.contains("an unknown amount from byte 8"), "{lost}");
            }
            let mut after_damage = command(&format!("{decode} --recover"));
            after_damage.write_stdin([b"junk", &padded[..]].concat());
            after_damage.assert().code(1).stdout("datadata");
        }
        let unended = [&stream[..stream.len() - 12], &[0; 100]].concat();
        for flags in ["", "--recover"] {
            failure(&format!("{decode} {flags}"), unended.clone(), 1);
            failure(&format!("{decode} {flags}"), [0; 100], 1);
        }
    }
}

/// The message of a command that must fail though its input stays open after `input`.
#[track_caller]
fn failure_on_live_pipe(script: &str, input: &[u8]) -> String {
    let mut command = std::process::Command::new("sh");
    let mut child = spawn(command.args(["-c", script]).env("PATH", crate::common::search_path()));
    let mut open_input = child.stdin.take().unwrap();
    open_input.write_all(input).unwrap();
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(child.wait_with_output().unwrap()));
    let output = receiver.recv_timeout(std::time::Duration::from_secs(60)).expect(script);
    assert_eq!(output.status.code(), Some(1), "{script}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_error_does_not_wait_for_more_input() {
    for (tool, threads) in [("huff", 1), ("huff", 2), ("npf", 2), ("npf", 5)] {
        let fails = |flags: &str, input: &[u8], message: &str| {
            let said = failure_on_live_pipe(&format!("{tool} -T{threads} {flags}"), input);
            assert!(said.contains(message), "{tool} {flags}: {said}");
        };
        let sound = pipe(tool, prose(30_000, 1));
        let mut damaged = sound.clone();
        damaged[5000] ^= 1;
        // The input stalls between two streams, and inside a payload.
        for input in [damaged.clone(), [&damaged[..], &sound[..3000]].concat()] {
            for mode in ["-d", "-t", "-l"] {
                fails(mode, &input, "fails its checksum");
            }
        }
        if cfg!(target_os = "linux") {
            const FULL: &str = "No space left";
            fails("-d >/dev/full", &sound, FULL);
            fails("-d --recover >/dev/full", &sound, FULL);
            fails("-d --recover >/dev/full", &pipe(tool, "short"), FULL);
            fails("--block-size 30K >/dev/full", &prose(40_000, 1), FULL);
            fails("--block-size 30K --flush-timeout 999999 >/dev/full", &prose(40_000, 1), FULL);
            fails("--flush-timeout 1 >/dev/full", b"line\n", FULL);
        }
    }
}

#[test]
fn the_work_is_done_when_no_thread_can_start() {
    let data = prose(20_000, 1);
    for tool in ["huff", "npf"] {
        // No system has room for such a stack.
        let run = |flags: &str, input: &[u8]| {
            let mut command = command(&format!("{tool} -T4 {flags}"));
            command.env("RUST_MIN_STACK", (1_u64 << 60).to_string()).write_stdin(input);
            command.assert().success().stderr("").get_output().stdout.clone()
        };
        let encoded = run("--block-size 1K", &data);
        assert_eq!(run("-d", &encoded), data);
        assert_eq!(run("-d --recover", &encoded), data);
    }
}
