//! `--range` and `--pass-through`, and the library's seeking and buffers.

use std::io::{Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use bitmill::frame::{BlockSize, Error};
use bitmill::huff::{self, Algorithm};
use bitmill::npf::{
    self,
    Width::{D4, D8, D12, D16, D20},
};
use predicates::str::contains;

use super::CODECS;
use crate::common::{command, failure, noise, pipe, prose, shell};

fn options(algorithm: Algorithm, block_size: usize) -> huff::Options {
    let mut options = huff::Options::default();
    (options.algorithm, options.block_size) = (algorithm, BlockSize::new(block_size));
    options
}

/// Data, and its streams: of each coder, flushed or not, with stored blocks, and padded at the end.
fn mixture() -> (Vec<u8>, Vec<u8>) {
    let (mut data, mut streams) = (Vec::new(), Vec::new());
    let mut rng = fastrand::Rng::with_seed(1);
    for algorithm in [Algorithm::Fgk, Algorithm::Planes, Algorithm::Fast, Algorithm::Vitter16] {
        for (pieces, flushes) in [(40, true), (0, false), (40, false)] {
            let mut encoder = huff::encoder(&mut streams, &options(algorithm, 1500));
            for seed in 0..pieces {
                let piece = if seed % 5 == 3 { noise } else { prose }(rng.usize(1..900), seed);
                encoder.write_all(&piece).unwrap();
                if flushes {
                    encoder.flush().unwrap();
                }
                data.extend(piece);
            }
            encoder.finish().unwrap();
        }
    }
    streams.extend([0; 700]);
    (data, streams)
}

#[test]
fn any_range_of_any_streams_is_exact() {
    let (data, streams) = mixture();
    let (mut rng, len) = (fastrand::Rng::with_seed(2), data.len());
    assert_eq!(huff::unpacker().decoded_len(Cursor::new(&streams)).unwrap(), len as u64);
    for round in 0..200 {
        let start = if round % 10 == 0 { len - 2 + rng.usize(..5) } else { rng.usize(..len) };
        let end = start + (rng.usize(..9000) >> rng.u32(..14));
        let (unpacker, mut part) = (huff::unpacker().threads(1 + round % 3), Vec::new());
        let limited = unpacker.max_size((end - start) as u64);
        match limited.decode_range(Cursor::new(&streams), start as u64..end as u64, &mut part) {
            Ok(()) => assert!(end <= len),
            Err(Error::PastEnd { len: found, .. }) => assert!(end > len && found == len as u64),
            Err(error) => panic!("{start}..{end}: {error}"),
        }
        assert!(part == data[start.min(len)..end.min(len)], "{start}..{end}");
    }
}

#[test]
fn a_decoder_seeks_as_a_cursor_does() {
    let (data, streams) = mixture();
    let mut input = Cursor::new([b"before", &streams[..]].concat());
    input.set_position(6);
    let (mut decoder, mut cursor) = (huff::decoder(input), Cursor::new(&data));
    let (mut rng, len) = (fastrand::Rng::with_seed(3), data.len() as i64);
    for _ in 0..600 {
        let count = rng.u64(..6000) >> rng.u32(..14);
        let read = |reader: &mut dyn Read| {
            let mut bytes = Vec::new();
            reader.take(count).read_to_end(&mut bytes).map(|_| bytes).unwrap()
        };
        assert!(read(&mut decoder) == read(&mut cursor));
        let target = match rng.u8(..3) {
            0 => SeekFrom::Start(rng.u64(..len as u64 + 5000)),
            1 => SeekFrom::Current(rng.i64(-9000..9000) >> rng.u32(..14)),
            _ => SeekFrom::End(rng.i64(-len - 9000..5000)),
        };
        assert_eq!(decoder.seek(target).ok(), cursor.seek(target).ok());
    }
}

#[test]
fn a_seek_passes_a_damaged_payload_and_a_cut_end() {
    let data = prose(9000, 1);
    let mut stream =
        npf::encode(&data, &npf::Options::default().block_size(BlockSize::new(1024).unwrap()));
    stream[100] ^= 1;
    stream.truncate(stream.len() - 100);
    let (mut decoder, mut part) =
        (npf::decoder(Cursor::new(stream), &npf::Options::default()), [0; 9]);
    assert_eq!(decoder.read(&mut part).unwrap_err().kind(), ErrorKind::InvalidData);
    decoder.seek(SeekFrom::Start(5000)).unwrap();
    assert_eq!(decoder.seek(SeekFrom::End(0)).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    decoder.read_exact(&mut part).unwrap();
    assert_eq!(part, data[5000..5009]);
}

#[test]
fn damage_fails_a_range_only_through_the_model_that_it_continues() {
    let (data, mut ends) = (prose(4096, 1), Vec::new());
    let mut encoder = huff::encoder(Vec::new(), &options(Algorithm::Fgk, 1024));
    for piece in data.chunks(256) {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
        ends.push(encoder.get_ref().len());
    }
    let mut stream = encoder.finish().unwrap();
    stream[ends[5] - 1] ^= 1;
    for (index, piece) in (0..).zip(data.chunks(256)) {
        let (range, mut part) = (256 * index..256 * (index + 1), Vec::new());
        match huff::unpacker().threads(2).decode_range(Cursor::new(&stream), range, &mut part) {
            Ok(()) => assert!(part == piece && !(5..8).contains(&index)),
            Err(Error::Corrupt { offset, .. }) => {
                assert!(offset == ends[4] as u64 && (5..8).contains(&index) && part.is_empty());
            }
            Err(error) => panic!("{error}"),
        }
    }
}

#[test]
fn the_callers_buffer_takes_what_fits() {
    let (data, streams) = mixture();
    let mut buffer = vec![0; data.len() + 1];
    for threads in [1, 3] {
        buffer.fill(7);
        let len = huff::unpacker().threads(threads).decode_into(&streams, &mut buffer).unwrap();
        assert!(buffer[..len] == data && buffer[len..] == [7]);
    }
    let too_short = huff::decode_into(&streams, &mut buffer[2..]);
    assert!(matches!(too_short, Err(Error::TooLarge { .. })));
    let cut = huff::decode_into(&streams[..5000], &mut buffer);
    assert!(matches!(cut, Err(Error::Truncated { offset: 5000, .. })));
}

#[test]
fn any_data_encodes_within_the_bound() {
    let size = BlockSize::new(1024).unwrap();
    let of_npf = [D4, D8, D12, D16, D20]
        .map(|it| npf::packer(&npf::Options::default().width(it).block_size(size)));
    let of_huff = [Algorithm::Fgk16, Algorithm::Planes].map(|it| huff::packer(&options(it, 1024)));
    for packer in of_npf.into_iter().chain(of_huff) {
        for data in
            [0, 1, 7, 1024, 5000].into_iter().flat_map(|len| [noise(len, 1), vec![0xff; len]])
        {
            let (mut buffer, mut stream) =
                (vec![0; packer.max_encoded_len(data.len())], Vec::new());
            let len = packer.clone().threads(2).encode_into(&data, &mut buffer).unwrap();
            packer.encode(&data[..], &mut stream).unwrap();
            assert_eq!(buffer[..len], stream);
            let error = packer.encode_into(&data, &mut buffer[..len - 1]).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::WriteZero);
        }
    }
}

#[test]
fn the_bound_holds_for_data_that_contains_a_stream_with_the_same_tag() {
    let (options, first) = (options(Algorithm::Planes, 1024), noise(1024, 1));
    let mut inner = huff::encoder(Vec::new(), &options);
    for piece in [&first[..]].into_iter().chain(noise(9000, 2).chunks(200)) {
        inner.write_all(piece).and_then(|()| inner.flush()).unwrap();
    }
    let data = [first, inner.finish().unwrap()].concat();
    let mut buffer = vec![0; huff::max_encoded_len(data.len(), &options)];
    assert!(huff::encode(&data, &options).len() > buffer.len());
    let len = huff::encode_into(&data, &mut buffer, &options).unwrap();
    assert!(huff::decode(&buffer[..len]).unwrap() == data);
}

#[test]
fn a_range_is_the_same_from_a_file_and_a_pipe_and_skips_other_payloads() {
    let (folder, data) = (tempfile::tempdir().unwrap(), prose(300_000, 1));
    for (encode, decode) in CODECS {
        let mut stream = pipe(&format!("{encode} --block-size 16K"), data.clone());
        stream[1000] ^= 1;
        std::fs::write(folder.path().join("a"), stream).unwrap();
        let ranges = [
            ("100K:1k", 102_400..103_424),
            ("299999:", 299_999..300_000),
            ("300000:", 0..0),
            (":0", 0..0),
        ];
        for (range, part) in ranges {
            let script = format!("{decode} --range {range} a; {decode} --range {range} <(cat a)");
            shell(folder.path(), &script).assert().success().stdout(data[part].repeat(2));
        }
        let past = shell(folder.path(), &format!("{decode} --range 299990:11 a")).assert().code(1);
        past.stdout(data[299_990..].to_vec()).stderr(contains("which has 300000 bytes"));
        shell(folder.path(), &format!("{decode} --range :9 a")).assert().code(1).stdout("");
        let cut = format!("head -c 50000 a > b; {decode} --range 290K: b");
        shell(folder.path(), &cut).assert().code(1).stderr(contains("cut short at byte 50000"));
    }
}

#[test]
fn a_range_needs_only_the_key_of_its_own_stream() {
    let joined =
        [pipe("npf --seed 1", "one"), pipe("npf", "two"), pipe("npf --seed 2", "x")].concat();
    assert_eq!(pipe("npf -d --range 3:3", joined.clone()), b"two");
    assert!(failure("npf -d --range 2:3", joined, 1).contains("permutation"));
}

#[test]
fn only_what_is_no_stream_passes_through() {
    for (tool, other) in [("huff", "npf"), ("npf", "huff")] {
        let (line, stream) = (format!("{tool} -d --pass-through"), pipe(tool, "data"));
        for plain in [&b""[..], b"a", b"\x89PNG\r\n", b"xBML\x01", &noise(300_000, 1)] {
            assert_eq!(pipe(&line, plain), plain);
        }
        assert_eq!(pipe(&line, stream.clone()), b"data");
        for at in 0..stream.len() {
            let mut flipped = stream.clone();
            flipped[at] ^= 4;
            failure(&line, flipped, 1);
            failure(&line, &stream[..at.max(1)], 1);
        }
        assert!(failure(&line, pipe(other, "data"), 1).contains(other));
        command(&format!("{line} --range 3:9")).write_stdin("plain").assert().code(1).stdout("in");
        let script = format!("echo data | {tool} > a; echo text > b; {line} --range 1:2 a b");
        shell(tempfile::tempdir().unwrap().path(), &script).assert().success().stdout("atex");
    }
}

#[test]
fn only_a_commands_own_stream_passes_through_its_encoder() {
    for (tool, other) in [("huff", "npf"), ("npf", "huff")] {
        let (line, stream) = (format!("{tool} --pass-through"), pipe(tool, noise(300_000, 1)));
        assert_eq!(pipe(&line, stream.clone()), stream);
        let magic_alone = [&stream[..5], &noise(900, 2)].concat();
        for plain in [&[], &stream[..1], &stream[..4], &magic_alone, &pipe(other, "data")[..]] {
            assert_eq!(pipe(&format!("{line} -d"), pipe(&line, plain)), plain);
        }
        let script = format!(
            "seq 99 > a; {tool} a > b
             for input in a b; do dd if=$input bs=1 status=none | {line} | cmp - b; done
             {line} -m a b; cmp a.{tool} b; cmp b.{tool} b"
        );
        shell(tempfile::tempdir().unwrap().path(), &script).assert().success();
    }
}

#[test]
fn the_flags_of_gzip_are_understood() {
    for tool in ["huff", "npf"] {
        for level in 1..=9 {
            let stream = pipe(&format!("{tool} -d --compress -{level}"), "data");
            assert_eq!(pipe(&format!("{tool} --decompress -{level}"), stream), b"data");
        }
    }
}

#[test]
fn flags_that_contradict_each_other_are_usage_errors() {
    let lines = [
        "--range 1:2",
        "-d --range 5",
        "-d --range 1:x",
        "-d --range 1:18446744073709551615",
        "-l --range 1:",
        "-dm --range 1: a",
        "-t --pass-through",
        "--rm a",
        "-m",
        "-m a -",
        "-m a -o b",
        "-mc a",
        "-mk --rm a",
        "-tm --rm a",
        "-lm --rm a",
    ];
    for line in lines {
        failure(&format!("huff {line}"), "", 2);
        failure(&format!("npf {line}"), "", 2);
    }
    failure("huff --raw -m a", "", 2);
    failure("npf --pl p --di d -m a", "", 2);
}
