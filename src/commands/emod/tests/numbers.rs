//! Reading and printing numbers.

use fastrand::Rng;

use super::{Pieces, up_to_bits};
use crate::commands::emod::numbers::error::{NumberError, NumberErrorKind};
use crate::commands::emod::numbers::print::print;
use crate::commands::emod::numbers::reader::NumberReader;
use crate::commands::emod::numbers::tokens::{self, Separator};
use crate::commands::emod::numbers::warning::WarningKind;
use crate::cpu;
use crate::emod::Integer;

/// The numbers, and the line and kind of the error that ends them.
type Reading<T> = (Vec<T>, Option<(u64, NumberErrorKind)>);

fn read<T: Integer>(input: impl std::io::Read, separator: Separator) -> Reading<T> {
    let (mut reader, mut values) = (NumberReader::new(input).separator(separator), Vec::new());
    loop {
        match reader.read_batch().map_err(|error| error.downcast::<NumberError>().unwrap()) {
            Ok([]) => return (values, None),
            Ok(batch) => values.extend_from_slice(batch),
            Err(error) => return (values, Some((error.line, error.kind))),
        }
    }
}

fn read_by_reference<T: Integer>(text: &str, separator: Separator) -> Reading<T> {
    let mut values = Vec::new();
    for (place, number) in tokens::numbers(text.as_bytes(), separator) {
        match number {
            Ok(value) => values.push(value),
            Err(kind) => {
                let before = text[..place.start].replace("\r\n", "\n");
                return (values, Some((1 + before.matches(['\r', '\n']).count() as u64, kind)));
            }
        }
    }
    (values, None)
}

/// Numbers of every length, with each power of ten and the limits of both types.
fn awkward(rng: &mut Rng, bits: u32) -> u64 {
    let edge = match rng.u8(..100) {
        0..20 => 10_u64.pow(rng.u32(..20)),
        20 => [0, 1 << 63, 922 * 10_u64.pow(16), 1844 * 10_u64.pow(16)][rng.usize(..4)],
        _ => up_to_bits(rng, bits),
    };
    edge.wrapping_sub(rng.u64(..2)) & u64::MAX >> (64 - bits)
}

fn check_reading<T: Integer>(rng: &mut Rng) {
    const GAPS: [&str; 8] = ["\n", " ", "\r\n", ", ", ";", "\t", "\r", ",\n"];
    const ODD: [&str; 12] =
        ["-", "+", ",", "0x", "0000000000", "9", "/", ":", "\u{a0}", "\x0c", "\x01", "--"];
    let (bits, gaps) = ([3, 20, 30, 60, 63, 64][rng.usize(..6)], rng.usize(1..=GAPS.len()));
    let mut text = String::new();
    for _ in 0..up_to_bits(rng, 11) {
        let sign = if T::SIGNED && rng.bool() { "-" } else { "" };
        text += &format!("{sign}{}{}", awkward(rng, bits), GAPS[rng.usize(..gaps)]);
    }
    text.truncate(text.len().saturating_sub(rng.usize(..2)));
    if rng.bool() {
        text.insert_str(rng.usize(..=text.len()), ODD[rng.usize(..ODD.len())]);
    }
    // A first line with no digit would be a heading.
    text.insert_str(0, "0 ");
    let separator = if rng.bool() { Separator(b',') } else { Separator::default() };
    let expected = read_by_reference::<T>(&text, separator);
    assert_eq!(read(text.as_bytes(), separator), expected, "{text:?}");
    assert_eq!(read(Pieces(text.as_bytes(), rng.fork()), separator), expected, "{text:?}");
}

#[test]
fn optimised_reading_equals_reference() {
    cpu::on_every_level(|| {
        let mut rng = Rng::with_seed(6);
        for _ in 0..1000 {
            check_reading::<u64>(&mut rng);
            check_reading::<i64>(&mut rng);
        }
    });
}

fn check_printing<T: Integer>(bits: &[u64]) {
    let (values, mut text): (Vec<_>, _) = (bits.iter().map(|&b| T::from_bits(b)).collect(), vec![]);
    print(&values, &mut text);
    let expected: String = values.iter().map(|value| format!("{value}\n")).collect();
    assert_eq!(str::from_utf8(&text).unwrap(), expected);
    assert_eq!(read(&text[..], Separator::default()), (values, None));
}

#[test]
fn optimised_printing_equals_reference() {
    cpu::on_every_level(|| {
        let mut rng = Rng::with_seed(7);
        for bits in 1..=64 {
            let values: Vec<_> = (0..rng.usize(..3000)).map(|_| awkward(&mut rng, bits)).collect();
            check_printing::<u64>(&values);
            let signs =
                values.iter().map(|&bits| if rng.bool() { bits.wrapping_neg() } else { bits });
            check_printing::<i64>(&signs.collect::<Vec<_>>());
        }
        // Every pattern of four digits, in each half of an element.
        check_printing::<u64>(
            &(0..10_000).flat_map(|n| [n, n * 10_000, n * 10_000 + 9999]).collect::<Vec<_>>(),
        );
    });
}

#[test]
fn lists_are_read_as_people_write_them() {
    let lists: [(&str, &[i64]); 9] = [
        ("12.0 -3.00 1.2E+01 1e+06 1.5e3 120e-1 0e-9", &[12, -3, 12, 1_000_000, 1500, 12, 0]),
        ("9.007199254740993000e+15", &[9_007_199_254_740_993]),
        ("1, 2,\n3;4;;\t5,", &[1, 2, 3, 4, 5]),
        ("+7 -0 007 0x1f -0XfF", &[7, 0, 7, 31, -255]),
        ("1 , 2,,\n,,\n3", &[1, 2, 3]),
        ("\"1\";\"\";\"-2\"", &[1, -2]),
        ("\u{2212}5 \u{a0}6\u{a0}", &[-5, 6]),
        ("1\n\u{feff}2\n\x1a", &[1, 2]),
        ("-9223372036854775808 9223372036854775807", &[i64::MIN, i64::MAX]),
    ];
    for (text, values) in lists {
        assert_eq!(read(text.as_bytes(), Separator::default()), (values.to_vec(), None), "{text}");
    }
}

#[test]
fn each_kind_of_error_is_told_apart() {
    let (zeros, row) = ("0".repeat(100_000), "1,".repeat(100_000));
    let errors: [(NumberErrorKind, &[&str]); 7] = [
        (
            NumberErrorKind::Malformed,
            &["1.000", "1.", "1.0e", "1.25e+1", "5e-1", "e+1", "0x1.0", "1.é"],
        ),
        (
            NumberErrorKind::Malformed,
            &["1.5", "1e3", "0x", "-", "1-2", "+-1", "0x-1", "1\u{a0}000", "\"1"],
        ),
        (NumberErrorKind::Comma, &["1,000", ",5", "1,-2", "\"1,5\"", &row]),
        (NumberErrorKind::Negative, &["-1", "-99999999999999999999999"]),
        (
            NumberErrorKind::Overflow,
            &["18446744073709551616", "0x10000000000000000", "1e+20", "1e+999"],
        ),
        (NumberErrorKind::TooLong, &[&zeros, &zeros[..1025]]),
        (NumberErrorKind::Binary, &["1\x002"]),
    ];
    for (kind, tokens) in errors {
        for token in tokens {
            let text = format!("1\r\n2\r{token}\n4");
            let reading = read::<u64>(text.as_bytes(), Separator::default());
            assert_eq!(reading, (vec![1, 2], Some((3, kind))), "{token}");
        }
    }
    let past_i64 = read::<i64>(&b"9223372036854775808"[..], Separator::default());
    assert_eq!(past_i64, (vec![], Some((1, NumberErrorKind::OutOfSignedRange))));
}

#[test]
fn a_comma_is_a_separator_only_before_space_or_when_named() {
    let mut reader = NumberReader::<_, i64>::new(&b"7, -0x10;3\n1,000\n"[..]);
    assert_eq!(reader.read_batch().unwrap(), [7, -16, 3]);
    assert!(reader.read_batch().unwrap_err().to_string().starts_with("line 2: '1,000'"));

    let mut reader = NumberReader::<_, u64>::new(&b"1,000\n"[..]).separator(Separator(b','));
    assert_eq!(reader.read_batch().unwrap(), [1, 0]);
    assert!(reader.read_batch().unwrap().is_empty());
}

/// The line and kind of each warning about a list that is sound.
fn warnings(input: impl std::io::Read, separator: Separator) -> Vec<(u64, WarningKind)> {
    let (mut reader, mut found) = (NumberReader::<_, i64>::new(input).separator(separator), vec![]);
    loop {
        let ended = reader.read_batch().unwrap().is_empty();
        found.extend(reader.take_warning().map(|warning| (warning.line, warning.kind)));
        if ended {
            return found;
        }
    }
}

#[test]
fn what_was_probably_not_meant_gets_one_warning_wherever_it_stands() {
    let skipped_row: [(Option<WarningKind>, &[&str]); 4] = [
        (
            Some(WarningKind::Groups),
            &["1 000 000", "12 345", "-1 234 567 ", "5 1 000 7", "7;12 345;8"],
        ),
        (Some(WarningKind::Rounded), &["1.23457E+11", "\"1.23457E+11\"", "1E+15", "4 1.23457e+07"]),
        (
            Some(WarningKind::EmptyCell),
            &["1;;3", "1; ;3", "1\t\t3", "1, , 3", "1;\"\";3", "1;;;;3"],
        ),
        (None, &["100 200 300", "1 2 3", "1;2;;", ";;", "1e+06", "1.2e+01", "0x1E5", "1   3"]),
    ];
    let mut rng = Rng::with_seed(8);
    for (kind, lines) in skipped_row {
        for line in lines {
            for before in (0..70).chain([40_000]) {
                let end = ["", "\n", "\r\n7\r\n", &format!("\n{line}\n")][before % 4].to_owned();
                let text = format!("{}{line}{end}", "7\n".repeat(before));
                let expected = Vec::from_iter(kind.map(|kind| (before as u64 + 1, kind)));
                assert_eq!(warnings(text.as_bytes(), Separator::default()), expected, "{line}");
                let pieces = Pieces(text.as_bytes(), rng.fork());
                assert_eq!(warnings(pieces, Separator::default()), expected, "{line}");
            }
        }
    }
    assert_eq!(warnings(&b"1,000,000"[..], Separator(b',')), [(1, WarningKind::Groups)]);
    assert_eq!(warnings(&b"1,,3"[..], Separator(b',')), [(1, WarningKind::EmptyCell)]);
    assert_eq!(warnings(&b"1,200,300"[..], Separator(b',')), []);
}

#[test]
fn only_a_first_line_with_no_digit_is_a_heading() {
    let mut rng = Rng::with_seed(9);
    for top in ["count\n", "\u{feff}\r\n\r\nSize in bytes; größe\r\n", "\"n\"\r"] {
        for _ in 0..20 {
            let text = format!("{top}5\n7");
            let pieces = Pieces(text.as_bytes(), rng.fork());
            assert_eq!(read::<u64>(pieces, Separator::default()), (vec![5, 7], None), "{top}");
        }
    }
    for (text, line) in [("a\nb\n5", 2), ("5\ncount", 2), ("l2\n5", 1)] {
        let (_, kind) = read::<u64>(text.as_bytes(), Separator::default());
        assert_eq!(kind, Some((line, NumberErrorKind::Malformed)), "{text}");
    }
    assert_eq!(warnings(&b"\ncount\n"[..], Separator::default()), [(2, WarningKind::OnlyHeading)]);
    assert_eq!(warnings(&b"NaN\n5\n"[..], Separator::default()), [(1, WarningKind::SkippedRow)]);
}
