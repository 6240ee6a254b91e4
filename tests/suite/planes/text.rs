//! `-a auto` on numbers as text.

use std::fmt::Write;

use sha2::{Digest, Sha256};

use super::shares;
use crate::common::{noise, pipe, prose};

/// Tables with every kind of number, flag and width of list, and with predictors across units.
const GOLDEN: &[u8] = include_bytes!("../../golden/auto-text.huff");

/// Rows of a time, a name, a price, another near it, a count, and an f32 printed as an f64.
fn trades(rows: usize) -> String {
    let (mut rng, mut cents) = (fastrand::Rng::with_seed(1), 123_456);
    let mut text = String::from("time,venue,bid,ask,shares,weight\n");
    for row in 0..rows {
        cents += rng.i32(-9..=9);
        let [bid, ask] = [cents, cents + rng.i32(1..5)].map(|cents| f64::from(cents) / 100.0);
        let (venue, count) = (["Oslo", "New York", ""][rng.usize(..3)], rng.u16(..900));
        let (hour, minute, second) = (row / 3600, row / 60 % 60, row % 60);
        let time = format!("2024-03-01 {hour:02}:{minute:02}:{second:02}");
        writeln!(text, "{time},{venue},{bid},{ask},{count},{}", f64::from(rng.f32())).unwrap();
    }
    text
}

fn encode(data: &[u8], flags: &str) -> Vec<u8> {
    let encoded = pipe(&format!("huff -a auto {flags}"), data);
    assert!(pipe("huff -d", encoded.clone()) == data);
    encoded
}

#[test]
fn the_golden_stream_opens() {
    assert_eq!(hex::encode(&Sha256::digest(pipe("huff -d", GOLDEN))[..8]), "f2540c67ed5fc565");
    assert!(shares(GOLDEN.to_vec()).iter().all(|(name, _)| name.starts_with("text")));
}

#[test]
fn a_table_costs_little_more_than_its_information_and_is_listed_as_text() {
    let text = trades(8000);
    let encoded = encode(text.as_bytes(), "");
    // The random parts of a row have 1.6, 4.2, 2, 9.8 and 24 bits.
    assert!(encoded.len() < 8000 * 46 / 8, "{}", encoded.len());
    assert_eq!(shares(encoded), [("text,columns=11".into(), text.len())]);
}

#[test]
fn a_table_gains_as_much_however_it_was_saved() {
    let text = trades(8000);
    let most = encode(text.as_bytes(), "").len() * 11 / 10;
    let quoted = format!("\"{}", text.replace(',', "\",\"").replace('\n', "\"\n\""));
    let european = text.replace(',', ";").replace('.', ",");
    for (name, saved) in [
        ("tabs", text.replace(',', "\t").into_bytes()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("quotes", quoted.replace('.', ",").into()),
        ("thousands", european.replace(";123", ";1.23").replace(";122", ";1.22").into()),
        ("semicolons", european.into()),
        ("a title", format!("\u{feff}Trades of 1 March\n\n{text}").into()),
        ("a cut line", text[77..].into()),
        ("an archive", [&[0; 512], text.as_bytes(), &[0; 9000]].concat()),
    ] {
        let size = encode(&saved, "").len();
        assert!(size <= most, "{name}: {size} against {most}");
    }
}

#[test]
fn prose_and_level_1_have_no_text_step() {
    let table = trades(2000).into_bytes();
    for (data, flags) in [(prose(99_999, 1), ""), (noise(99_999, 1), "-9"), (table, "-1")] {
        assert!(shares(encode(&data, flags)).iter().all(|(name, _)| !name.starts_with("text")));
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let text = trades(8000).into_bytes();
    assert!(encode(&text, "--block-size 64K -T1") == encode(&text, "--block-size 64K -T3"));
}
