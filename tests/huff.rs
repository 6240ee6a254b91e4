//! `huff` as users run it.

mod common;

use common::{failure, noise, pipe, prose};

#[test]
fn golden_streams_never_change() {
    let framed = concat!(
        "89424d4c0101010883de94f934d83b63b7d9000023100bc6ca1397246a8d6131",
        "0e48c6c646c8207c8b7cabe45be0b7d980238d948c321615d78c"
    );
    for (mode, data, encoded) in [
        ("", "abracadabra abracadabra abracadabra", framed),
        ("--raw", "", ""),
        ("--raw", "a", "61"),
        ("--raw -a fgk", "aabc", "61988630"),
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
    let (text, random) = (prose(300_000, 1), noise(70_000, 2));
    for (encode, decode) in
        [("", ""), ("--block-size 1K", ""), ("--raw", "--raw"), ("--classic", "--classic")]
    {
        for data in [&text, &random] {
            let encoded = pipe(&format!("huff {encode}"), &data[..]);
            assert!(data == &random || encoded.len() < data.len() * 2 / 3, "{encode}");
            assert!(pipe(&format!("huff -d {decode}"), encoded) == *data, "{encode}");
        }
    }
}

#[test]
fn noise_is_stored() {
    assert!(pipe("huff", noise(100_000, 3)).len() <= 100_000 + 64);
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
    ] {
        failure(&format!("huff {flags}"), "", 2);
    }
}
