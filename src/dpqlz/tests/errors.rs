//! Files built by hand: each kind of damage, and each variant that other programs write.

use crate::dpqlz::{self, Error, MAX_SIZE, Options, file, payload};

fn decode(file: &[u8]) -> Result<Vec<u8>, Error> {
    dpqlz::decode(file, &Options::default())
}

/// A file of these symbols, after `edit` has had its header and payload.
fn built(symbols: &[u8], row: usize, edit: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let (header, payload) = payload::encode(symbols, row);
    let mut packed = header.join(&payload);
    edit(&mut packed);
    file::write(&packed)
}

/// The program `iiir`, whose transform is `r$iii` and whose payload is 10 01 11 00.
fn edited(edit: impl FnOnce(&mut Vec<u8>)) -> Result<Vec<u8>, Error> {
    decode(&built(&[9, 3, 5, 1], 1, edit))
}

#[test]
fn other_programs_variants_are_read() {
    let length_in_bits = edited(|packed| packed[7] = 8);
    let a_byte_of_padding = edited(|packed| {
        packed[7..9].copy_from_slice(&[2, 8]);
        packed.push(0);
    });
    let single_zeros = decode(&built(&[9, 3, 5, 2, 2], 1, |_| ()));
    let digit_then_zero = decode(&built(&[9, 3, 5, 0, 2], 1, |_| ()));
    for result in [edited(|_| ()), length_in_bits, a_byte_of_padding, single_zeros, digit_then_zero]
    {
        assert_eq!(result.unwrap(), b"iiir");
    }
}

#[test]
fn bad_text_is_named() {
    assert_eq!(decode(b""), Err(Error::NotDiropqlz));
    assert_eq!(decode(b"DIROPQL"), Err(Error::NotDiropqlz));
    assert_eq!(decode(b"DIROPQLZ000"), Err(Error::ShortHeader { len: 2 }));
    assert_eq!(decode(b"DIROPQLZ000000"), Err(Error::LoneDigit { group: 2 }));
    assert_eq!(
        decode(b"DIROPQLZ|NsC0|NsC1"),
        Err(Error::GroupOverflow { group: 2, value: 1 << 32 })
    );
    let quoted = decode("DIROPQLZ\r\n\u{a0}00“".as_bytes());
    assert_eq!(quoted, Err(Error::Character { character: '“', line: 2, column: 4 }));
}

#[test]
fn bad_headers_are_named() {
    assert_eq!(edited(|packed| packed[7] = 2), Err(Error::Length { declared: 2, actual: 1 }));
    assert_eq!(edited(|packed| packed.push(0)), Err(Error::Length { declared: 1, actual: 2 }));
    let bits_with_padding = edited(|packed| packed[7..9].copy_from_slice(&[8, 2]));
    assert_eq!(bits_with_padding, Err(Error::Length { declared: 8, actual: 1 }));
    for bits in [8, 9, 255] {
        assert_eq!(edited(|packed| packed[8] = bits), Err(Error::Padding { bits }));
    }
    assert_eq!(decode(&built(&[], 0, |packed| packed[8] = 1)), Err(Error::Padding { bits: 1 }));
    assert_eq!(edited(|packed| packed[27] = 3), Err(Error::Reserved { offset: 27, value: 3 }));
}

#[test]
fn bad_codes_are_named() {
    let lengths = [9, 2, 0, 2, 0, 2, 0, 0, 0, 2];
    assert_eq!(edited(|packed| packed[17] = 9), Err(Error::OverSubscribed { lengths }));
    assert_eq!(edited(|packed| packed[18] = 17), Err(Error::CodeLength { symbol: 1, len: 17 }));
    assert_eq!(edited(|packed| packed[26] = 0), Err(Error::UnassignedWord { bit: 0 }));
    assert_eq!(edited(|packed| packed[8] = 1), Err(Error::CutWord { bit: 6 }));
    let in_fast_loop = decode(&built(&[3; 400], 0, |packed| packed[33 + 20] = 0x10));
    assert_eq!(in_fast_loop, Err(Error::UnassignedWord { bit: 163 }));
}

#[test]
fn bad_transforms_are_named() {
    let of = |symbols: &[u8], row| decode(&built(symbols, row, |_| ()));
    assert_eq!(of(&[], 0), Err(Error::RowOutOfRange { row: 0, rows: 0 }));
    assert_eq!(of(&[3, 3], 2), Err(Error::RowOutOfRange { row: 2, rows: 2 }));
    assert_eq!(of(&[3, 0], 0), Err(Error::NulCount { count: 0, row: 0 }));
    assert_eq!(of(&[3, 3, 0], 1), Err(Error::NulCount { count: 2, row: 1 }));
    assert_eq!(of(&[3, 3], 0), Err(Error::NulMisplaced { row: 0, found: 1 }));
    assert_eq!(of(&[0, 3], 0), Err(Error::NotOneCycle { reached: 1, rows: 2 }));
}

#[test]
fn runs_that_would_overflow_any_sum_are_too_large() {
    let options = Options { max_size: u64::MAX, ..Options::default() };
    for digits in [31, 32, 62, 63, 64, 65, 128, 5000] {
        for digit in [0, 1] {
            let run = [vec![3], vec![digit; digits]].concat();
            let file = built(&run.repeat(4), 0, |_| ());
            assert_eq!(dpqlz::decode(&file, &options), Err(Error::TooLarge { limit: MAX_SIZE }));
        }
    }
}

#[test]
fn no_damage_causes_a_panic_or_yields_a_comment() {
    let options = Options { max_size: 10_000, ..Options::default() };
    let file = dpqlz::encode(&b"iiiipriiiiiiiildqroddo".repeat(3), &options).unwrap();
    for at in 0..file.len() {
        assert!(decode(&file[..at]).is_err());
        for byte in *b"01Uz~" {
            let damaged = [&file[..at], &[byte], &file[at + 1..]].concat();
            let program = dpqlz::decode(&damaged, &options).unwrap_or_default();
            assert!(program.iter().all(|byte| b"diropql".contains(byte)));
        }
    }
}
