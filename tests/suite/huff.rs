//! `huff` as users run it.

use crate::common::{failure, noise, pipe, prose};

/// The flags of each framed stream, and how a listing names it.
const FRAMED: [(&str, &str); 6] = [
    ("", "fgk,symbol-bits=8"),
    ("-a vitter", "vitter,symbol-bits=8"),
    ("-a fast", "fast,symbol-bits=8"),
    ("-a planes", "planes"),
    ("--symbol-bits 16", "fgk,symbol-bits=16"),
    ("--algorithm vitter --symbol-bits 16", "vitter,symbol-bits=16"),
];

#[test]
fn golden_framed_streams_never_change() {
    let spell = "abracadabra abracadabra abracadabra";
    let run = "a".repeat(600) + "bra";
    let lane = "61".repeat(32) + "ffffffffff";
    let fast = format!(
        "89424d4c01030108380c763abce3ffdeb7d90000db04ca02d38640d60c551bd6{}{}\
         {lane}e46272b7d980db04843063c7fcf9bcc2",
        "000026".repeat(8),
        format!("{lane}e0").repeat(7)
    );
    for (flags, data, encoded) in [
        (
            "",
            spell,
            "89424d4c0101010883de94f934d83b63b7d9000023100bc6ca1397246a8d6131\
             0e48c6c646c8207c8b7cabe45be0b7d980238d948c321615d78c",
        ),
        (
            "-a vitter",
            spell,
            "89424d4c0102010883de94f9a9c2d352b7d900002311df7d4e721d65f7e66131\
             4e5e63e3235e881af6a6aab55a9a80b7d98023a269bfdf71db37f2",
        ),
        (
            "--symbol-bits 16",
            spell,
            "89424d4c0101011083de94f97704ab33b7d900002313aba1d7ecbe4abc936162\
             39308c6c319184313963090636b29f5610b7d98023e9cd9280b5f8d444",
        ),
        (
            "-a vitter --symbol-bits 16",
            spell,
            "89424d4c0102011083de94f9ea1e4302b7d900002313347a33afdb1c1e716162\
             3930cc6c23230e62728c2407d649f58c20b7d98023e5c56e36c4c4678b",
        ),
        ("-a fast", &run, &fast),
    ] {
        assert_eq!(hex::encode(pipe(&format!("huff -e {flags}"), data)), encoded);
        assert_eq!(pipe("huff -d", hex::decode(encoded).unwrap()), data.as_bytes());
    }
}

#[test]
fn golden_bare_streams_never_change() {
    for (mode, data, encoded) in [
        ("--raw", "", ""),
        ("--raw", "a", "61"),
        ("--raw -a fgk", "aabc", "61988630"),
        ("--raw -a vitter", "abb", "613160"),
        ("--classic", "aabc", "61988638"),
    ] {
        assert_eq!(hex::encode(pipe(&format!("huff -e {mode}"), data)), encoded);
        assert_eq!(
            pipe(&format!("huff -d {mode}"), hex::decode(encoded).unwrap()),
            data.as_bytes()
        );
    }
}

#[test]
fn every_mode_round_trips_and_shrinks_text() {
    let (text, random) = (prose(300_001, 1), noise(70_000, 2));
    let framed = FRAMED.iter().flat_map(|(flags, _)| {
        [(flags.to_string(), ""), (format!("{flags} --block-size 4097"), "")]
    });
    let bare = ["--raw", "--raw -a vitter", "--classic"].map(|flags| (flags.to_owned(), flags));
    for (encode, decode) in framed.chain(bare) {
        for data in [&text, &random] {
            let encoded = pipe(&format!("huff {encode}"), &data[..]);
            assert!(data == &random || encoded.len() < data.len() * 2 / 3, "{encode}");
            assert!(pipe(&format!("huff -d {decode}"), encoded) == *data, "{encode}");
        }
    }
}

#[test]
fn pairs_shrink_utf16_and_keep_an_odd_byte() {
    let utf16: Vec<u8> = prose(20_000, 4).into_iter().flat_map(|byte| [byte, 0]).collect();
    for name in ["fgk", "vitter"] {
        let encode =
            |bits, data: &[u8]| pipe(&format!("huff -a {name} --symbol-bits {bits}"), data);
        assert!(4 * encode(16, &utf16).len() < 3 * encode(8, &utf16).len());
        for len in [0, 1, 2, 3, 1001] {
            assert_eq!(pipe("huff -d", encode(16, &utf16[..len])), utf16[..len]);
        }
    }
}

#[test]
fn streams_of_all_kinds_join_and_are_listed() {
    let text = prose(3001, 5);
    let joined = FRAMED.map(|(flags, _)| pipe(&format!("huff {flags}"), &text[..])).concat();
    assert_eq!(pipe("huff -d", &joined[..]), text.repeat(FRAMED.len()));
    let listing = String::from_utf8(pipe("huff -l", joined)).unwrap();
    let listed: Vec<_> = listing.lines().filter_map(|row| row.split_whitespace().nth(3)).collect();
    assert_eq!(listed[1..], FRAMED.map(|(_, name)| format!("{name},blocks=1x3001")));
}

#[test]
fn noise_is_stored() {
    for (flags, _) in FRAMED {
        assert!(pipe(&format!("huff {flags}"), noise(100_000, 3)).len() <= 100_000 + 64);
    }
}

#[test]
fn unframed_input_names_the_bare_modes() {
    let message = failure("huff -d", pipe("huff --raw", "hello world"), 1);
    assert!(message.contains("--raw") && message.contains("--classic"), "{message}");
}

#[test]
fn a_bad_bare_stream_is_reported_with_its_offset() {
    assert!(failure("huff -t --raw", [0x61, 0xc1], 1).contains("ends wrongly at byte 1"));
    assert!(failure("huff -d --classic", [0x61, 0x30, 0x80], 1).contains("0x61 is sent as new"));
}

#[test]
fn flags_that_cannot_apply_are_usage_errors() {
    for flags in [
        "--raw --classic",
        "--classic -a fgk",
        "--raw -l",
        "--raw --block-size 4K",
        "--classic --flush-timeout 5",
        "-d --raw --recover",
        "--raw - -",
        "-a lzw",
        "-a fast --raw",
        "-d -a fast --raw",
        "-a fast --symbol-bits 16",
        "--raw --symbol-bits 16",
        "--classic --symbol-bits 16",
        "--symbol-bits 12",
    ] {
        failure(&format!("huff {flags}"), "", 2);
    }
}

#[test]
fn gzip_levels_are_accepted_and_change_nothing() {
    let encoded = pipe("huff", prose(500, 1));
    let levels = (1..=9).map(|level| format!("-{level}"));
    for flags in levels.chain(["-9c", "-c9", "-1 -9", "-k6fT2"].map(String::from)) {
        assert_eq!(pipe(&format!("huff {flags}"), prose(500, 1)), encoded, "{flags}");
    }
    assert_eq!(pipe("huff -9dc", encoded), prose(500, 1));
    assert!(failure("huff -0", "", 2).contains("'-0'"));
}
