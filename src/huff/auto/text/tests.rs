use std::fmt::Write;

use fastrand::Rng;

use super::bare::{decode, encode};
use super::detect;
use super::format::MAX_PATTERNS;
use super::split::TOKENS;
use crate::frame::{BlockDecoder, BlockEncoder};
use crate::huff::auto::{self, Decoder, Encoder, Level};

/// How many cases each property tries.
const ROUNDS: usize = 1500;

/// Numbers and near-numbers that a table may hold.
#[rustfmt::skip]
const ODDITIES: [&str; 42] = [
    "007", "-0", "-0.00", "+0", "1.50", "1e-05", "1E+300", "2.5D-3", "1e+", "+3", ".5", "-.5", "5.",
    "1234567890123456789012345678901234567890", "0.000000000000000000000000000000000000000001",
    "00000000000000000000000000000000000000", "999999999999999999.9", "-9223372036854775808", "NaN",
    "-inf", "1,234.50", "\"1,234,567\"", "1.234.567,8", "1.234.5", "\"1,5\"", "192.168.100.200",
    "999.999.999.999.999.999.999", "5.827000141143799", "-5,3142356872558585", "92.03103637695312",
    "92.03103637695313", "05.827000141143799", "0.000010000000656", "16777216000000.0",
    "--1", "\0", "\r", "12345678-9abc-4def-8123-456789abcdef", "\"0123456789abcdef\"",
    "\"a, b\"", "\"", "                                        7",
];

/// A table with one of many formats in each column. One cell in `odd` is an oddity.
fn table(rows: usize, odd: u32, rng: &mut Rng) -> Vec<u8> {
    let delimiter = rng.choice([",", ";", "\t", " ", ", ", "\",\"", ",\"key\":"]).unwrap();
    let (end, formats) = (rng.choice(["\n", "\r\n", "\r"]).unwrap(), rng.u64(..));
    let (mut text, mut level, columns) = (String::new(), 0.0, rng.u32(1..9));
    for row in 0..rows {
        for column in 0..columns {
            level += rng.f64() - 0.5;
            match (rng.u32(..odd), (formats >> (8 * column)) as u8 % 12) {
                (0, _) => write!(text, "{}", rng.choice(ODDITIES).unwrap()),
                (_, 0) => write!(text, "{row}"),
                (_, 1) => {
                    write!(text, "2024-{:02}-{:02}T{:02}:00", row / 720, row / 24 % 30, row % 24)
                }
                (_, 2) => write!(text, "{level:.2}"),
                (_, 3) => write!(text, "{level:9.3}"),
                (_, 4) => write!(text, "{level:+.5e}"),
                (_, 5) => write!(text, "{}", f64::from(level as f32)),
                (_, 6) => write!(text, "{}", (level * 100.0).round() / 100.0),
                (_, 7) => write!(text, "{level}"),
                (_, 8) => write!(text, "{}", format!("{level:.3}").replace('.', ",")),
                (_, 9) if rng.bool() => write!(text, "{}.{:03}", rng.u8(1..), rng.u16(..1000)),
                (_, 9) => write!(text, "{:7}", rng.u16(..1000)),
                _ => write!(text, "{}", rng.choice(["cash", "credit card", "", "CO2"]).unwrap()),
            }
            .unwrap();
            text += if column + 1 < columns { delimiter } else { end };
        }
    }
    text.into_bytes()
}

fn mutate(bytes: &mut Vec<u8>, alphabet: &[u8], rng: &mut Rng) {
    let (at, byte) = (rng.usize(..bytes.len()), *rng.choice(alphabet).unwrap());
    match rng.u8(..5) {
        0 => bytes.insert(at, byte),
        1 if bytes.len() > 1 => drop(bytes.remove(at)),
        2 => bytes[at] ^= 1 << rng.u8(..8),
        _ => bytes[at] = byte,
    }
}

/// Returns how many segments `text` took.
fn round_trip(text: &[u8], delimiter: u8) -> usize {
    let pieces = decode(&encode(text, delimiter)).unwrap();
    assert!(pieces.concat() == text, "{}", text[..text.len().min(999)].escape_ascii());
    pieces.len()
}

#[test]
fn each_oddity_comes_back_beside_each_other() {
    for (first, second) in ODDITIES.iter().flat_map(|first| ODDITIES.map(|second| (first, second)))
    {
        for (gap, delimiter) in [("", b','), ("\n", b';'), (" ", b' ')] {
            assert_eq!(round_trip(format!("{first}{gap}{second}").as_bytes(), delimiter), 1);
        }
    }
}

#[test]
fn mutated_tables_come_back_under_any_delimiter() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..ROUNDS {
        let mut text = table(rng.usize(1..60), 1 << rng.u8(1..9), rng);
        for _ in 0..rng.u8(..40) {
            mutate(&mut text, b"0000123456789.,,-+eE \t\n\r\":[\0\xff", rng);
        }
        assert_eq!(round_trip(&text, *rng.choice(b",;\t :").unwrap()), 1);
    }
}

#[test]
fn both_decoders_make_the_same_of_damage() {
    let (rng, mut refused) = (&mut Rng::with_seed(2), 0);
    for _ in 0..ROUNDS {
        let text = table(rng.usize(1..12), 4, rng);
        let mut payload = encode(&text, b',');
        mutate(&mut payload, &[0, 1, 2, 4, 8, 9, 19, 24, 32, 33, 127, 128, 255], rng);
        refused += usize::from(decode(&payload).is_none());
    }
    assert!((ROUNDS / 2..ROUNDS).contains(&refused), "{refused}");
}

/// A segment of `len` bytes with one token, which has this style and value, and no literal.
fn one_number(len: u8, style: [u8; 7], value: i64) -> Vec<u8> {
    [&[8, len, 1, 1, 1][..], &style, &[0, 0, 0], &[0, 0, 8], &value.to_le_bytes()].concat()
}

#[test]
fn both_decoders_print_any_value_in_any_style_alike() {
    let (rng, mut printed) = (&mut Rng::with_seed(3), 0);
    for _ in 0..ROUNDS {
        let [blanks, min_whole, scale] = [(); 3].map(|()| rng.u8(..=32) >> rng.u8(..4));
        let (kind, min_decimals) = (rng.u8(1..=2), rng.u8(..=scale));
        let power = rng.i8(..) / rng.choice([1, 50, 127]).unwrap();
        let style = [kind, rng.u8(..32), blanks, min_whole, min_decimals, scale, power as u8];
        // Floats with few bits set have the ties, and the uneven neighbours, that printers differ
        // on.
        let value = match kind {
            1 => (rng.i64(..) >> rng.u8(..64)).wrapping_mul(10i64.pow(rng.u32(..4) * 3)),
            _ => rng.i64(105..180) << 23 | (rng.i64(..) << rng.u8(..24)) & 0x807f_ffff,
        };
        printed +=
            usize::from((1..110).any(|len| decode(&one_number(len, style, value)).is_some()));
    }
    assert!(printed > ROUNDS * 3 / 4, "{printed}");
}

#[test]
fn text_beyond_each_limit_is_cut_into_segments() {
    let literal = |number: usize| {
        format!("{number:05}\n").into_bytes().into_iter().map(|it| match it {
            b'\n' => it,
            digit => digit + 49,
        })
    };
    assert_eq!(round_trip(&Vec::from_iter((0..MAX_PATTERNS + 9).flat_map(literal)), b','), 2);
    assert_eq!(round_trip(&b",".repeat(TOKENS + 9), b','), 2);
    assert_eq!(round_trip(&b"x".repeat(1 << 20), b','), 1);
    // Ten parts in each of many fields of several kinds of line are too many columns.
    let line = |kind: char| format!("\n{kind} {}", "1-2-3-4-5-6-7-8-9-0 ".repeat(330));
    assert_eq!(round_trip(String::from_iter(['a', 'b', 'a'].map(line)).as_bytes(), b' '), 1);
}

#[test]
fn whole_blocks_come_back_at_every_level_and_leave_no_trace() {
    let (rng, mut decoder, mut texts) = (&mut Rng::with_seed(4), Decoder::default(), 0);
    for level in (1..=9).map(|level| Level::new(level).unwrap()) {
        let new_encoder = || Encoder::default().with_level(level);
        let mut encoder = new_encoder();
        for _ in 0..3 {
            let data = [table(rng.usize(600..1500), 200, rng), vec![0; 700], table(600, 200, rng)];
            let data = data[..rng.usize(1..=3)].concat();
            let (payload, mut decoded) = (encoder.encode(&data).to_vec(), vec![0; data.len()]);
            decoder.decode(&payload, &mut decoded).unwrap();
            assert!(decoded == data && payload == new_encoder().encode(&data));
            assert!(auto::reference::decode(&payload, data.len(), &[]) == Some(decoded));
            assert!(level.get() > 1 || payload[0] != 8);
            texts += usize::from(payload[0] == 8);
        }
    }
    assert!(texts > 12, "{texts}");
}

#[test]
fn tables_are_found_to_the_byte_among_binary_data() {
    let rows = |delimiter: char| {
        String::from_iter((0..9000).map(|row| format!("{row}{delimiter}1.5\n"))).into_bytes()
    };
    let parts = [vec![0; 512], rows(','), vec![0; 40_000], rows('\t'), vec![0; 9], rows('\t')];
    let place = |part: usize| parts[..part].concat().len()..parts[..=part].concat().len();
    let found = detect::tables(&parts.concat()).into_iter().map(|it| (it.0, it.1.delimiter));
    assert_eq!(Vec::from_iter(found), [(place(1), b','), (place(3), b'\t'), (place(5), b'\t')]);
    assert_eq!(detect::tables(&b"Call me Ishmael. ".repeat(9000)), []);
}

#[test]
fn the_pages_example_decodes_and_each_limit_holds() {
    #[rustfmt::skip]
    let example = [
        8, 13, 2, 2, 1, 2, 1,
        0, 20, 1, 0, 0, 1, 0, 0, 0, 1, 1, 0, 1, 0, 0, 1, 1, 2, 0xfe, 1, 0xff, 0xff,
        0, 2, b',', b'\n',
        0, 14, 0,
        1, 0, 1, 0, 2, 50, 0xf9,
    ];
    let text = b"7,7.5\n7,6.93\n";
    let decode_block = |payload: &[u8], len: usize| {
        let mut data = vec![0; len];
        let result = Decoder::default().decode(payload, &mut data).map(|()| data);
        assert_eq!(result.as_ref().ok(), auto::reference::decode(payload, len, &[]).as_ref());
        result.map_err(|error| error.to_string())
    };
    assert_eq!(decode_block(&example, text.len()).unwrap(), text);
    for (at, byte, said) in [
        (2, 0, "number of columns"),
        (3, 14, "number of tokens"),
        (4, 3, "number of patterns"),
        (7, 8, "a segment's kind"),
        (9, 3, "a number has the unknown kind 3"),
        (11, 33, "a pattern"),
        (16, 13, "length of the literals"),
        (17, 0, "a column's tokens"),
        (17, 2, "a pattern"),
        (19, 2, "a float"),
        (33, 3, "a predictor"),
        (34, 20, "length of the text"),
        (35, 3, "width of a column"),
    ] {
        let mut damaged = example;
        damaged[at] = byte;
        let error = decode_block(&damaged, text.len()).unwrap_err();
        assert!(error.contains(said), "{at}: {error}");
    }
}
