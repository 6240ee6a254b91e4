//! Compares each optimised stage with its reference implementation.

use std::iter::repeat_n;

use fastrand::Rng;

use crate::bits::BitWriter;
use crate::cpu;
use crate::dpqlz::alphabet::ALPHABET;
use crate::dpqlz::header::Header;
use crate::dpqlz::program::{self, Comments};
use crate::dpqlz::text_input::Pieces;
use crate::dpqlz::{self, Options, SuffixSort};
use crate::dpqlz::{
    base85, bwt, inverse_bwt, move_to_front, payload, suffix_array, tally, zero_runs,
};
use crate::huffman;

/// Programs of this length: of one letter, periodic, self-similar, random and of long runs.
fn programs(len: usize, rng: &mut Rng) -> [Vec<u8>; 5] {
    let letters = &ALPHABET[1..rng.usize(3..=8)];
    let mut letter = {
        let mut rng = rng.fork();
        move || letters[rng.usize(..letters.len())]
    };
    let period: Vec<u8> = (0..rng.usize(2..9)).map(|_| letter()).collect();
    [
        vec![letter(); len],
        period.into_iter().cycle().take(len).collect(),
        (0..len).map(|index| b"di"[index.count_ones() as usize % 2]).collect(),
        (0..len).map(|_| letter()).collect(),
        (0..).flat_map(|_| repeat_n(letter(), rng.usize(..600) >> rng.u8(..8))).take(len).collect(),
    ]
}

fn cases(lengths: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Vec<u8>> {
    let mut rng = Rng::with_seed(1);
    lengths.into_iter().flat_map(move |len| programs(len, &mut rng))
}

#[test]
fn dc3_libsais_and_a_naive_sort_agree() {
    for text in cases((0..200).chain([728, 729, 730, 5000])) {
        let mut naive: Vec<u32> = (0..text.len() as u32).collect();
        naive.sort_by_key(|&start| &text[start as usize..]);
        assert_eq!(suffix_array::build(&text, SuffixSort::Dc3).unwrap(), naive);
        assert_eq!(suffix_array::build(&text, SuffixSort::Sais).unwrap(), naive);
        assert_eq!(
            bwt::forward(text.clone(), SuffixSort::Sais),
            bwt::forward(text, SuffixSort::Dc3)
        );
    }
}

#[test]
fn parallel_walks_agree_with_one_on_valid_and_damaged_transforms() {
    cpu::on_every_level(|| {
        let (mut rng, mut refused) = (Rng::with_seed(2), 0);
        for text in cases((0..130).chain([4094, 4095, 4096, 8192, 150_000])) {
            let (mut last, row) = bwt::forward(text.clone(), SuffixSort::Sais).unwrap();
            assert_eq!(inverse_bwt::invert(last.clone()), Ok(text));
            last.swap(rng.usize(..=row), row);
            let row = last.iter().position(|&letter| letter == 0).unwrap();
            let expected = bwt::inverse(&last, row);
            refused += usize::from(expected.is_err());
            assert_eq!(inverse_bwt::invert(last), expected);
        }
        assert!(refused > 100);
    });
}

#[test]
fn fused_runs_agree_with_the_two_reference_stages() {
    let mut rng = Rng::with_seed(3);
    for mut last in cases((0..300).chain([70_000])) {
        last.insert(rng.usize(..=last.len()), 0);
        let symbols = zero_runs::encode(&move_to_front::encode(&last, &ALPHABET));
        assert_eq!(zero_runs::from_transform(&last), symbols);
    }
    for len in 0..300 {
        let symbols: Vec<u8> = (0..len).map(|_| rng.u8(..10) >> rng.u8(..2)).collect();
        let expected = move_to_front::decode(&zero_runs::decode(&symbols), &ALPHABET);
        let (mut tally, mut expansion) =
            (tally::Tally::default(), zero_runs::Expansion::new(expected.len()));
        for batch in symbols.chunks(rng.usize(1..150)) {
            tally.push(batch);
            expansion.push(batch);
        }
        assert_eq!((tally.total, expansion.finish()), (expected.len() as u64, expected));
    }
}

#[test]
fn lookups_decode_any_code_even_a_wasteful_one() {
    let mut rng = Rng::with_seed(4);
    for len in (0..80).chain([4096, 20_000]) {
        let counts = std::array::from_fn(|_| 1 << rng.u8(..12));
        let lengths = huffman::code_lengths(&counts, 9).map(|len| len + rng.u8(..8) * rng.u8(..2));
        let symbols: Vec<u8> = (0..len).map(|_| rng.u8(..10)).collect();
        let (codes, mut writer) = (huffman::codes(&lengths), BitWriter::default());
        for code in symbols.iter().map(|&symbol| codes[usize::from(symbol)]) {
            writer.write(code.bits.into(), code.len.into());
        }
        let (header, mut decoded) = (Header { bits: writer.bit_len(), row: 0, lengths }, vec![]);
        let result = payload::decode(&header, &writer.into_bytes(), |batch| {
            decoded.extend_from_slice(batch);
            Ok(())
        });
        assert_eq!((result, decoded), (Ok(()), symbols));
    }
}

#[test]
fn base85_round_trips_every_tail_in_any_pieces() {
    let mut rng = Rng::with_seed(5);
    for len in 0..40 {
        for bytes in [vec![0; len], vec![0xff; len], (0..len).map(|_| rng.u8(..)).collect()] {
            let (mut text, mut decoder) = (Vec::new(), base85::Decoder::default());
            base85::encode(&bytes, &mut text);
            assert_eq!(text.len(), (5 * len).div_ceil(4));
            for piece in text.chunks(rng.usize(1..13)) {
                assert_eq!(decoder.push(piece), Ok(&[][..]));
            }
            assert_eq!(decoder.finish(), Ok(bytes));
        }
    }
}

#[test]
fn the_reader_agrees_with_a_filter_however_the_text_is_cut() {
    use std::io::Read;
    let mut rng = Rng::with_seed(6);
    for round in 0..200 {
        let rare = ['\n', ' ', '\x0b', '\u{a0}', '\u{3000}', 'D', 'n', 's', '\u{169}', '𝄞'];
        let mut pick = |_| match rng.usize(..12 + 10 * round) {
            index @ ..10 => rare[index],
            index => ALPHABET[1 + index % 7].into(),
        };
        let text: String = (0..900).map(&mut pick).collect();
        let (front, back) = text.as_bytes().split_at(rng.usize(..text.len()));
        let (mut pieces, mut reader) =
            (Pieces::new(front.chain(back)), program::Reader::new(&Options::default()));
        while let Some(piece) = pieces.next().unwrap() {
            reader.push(piece).unwrap();
        }
        let is_comment = |c: char| !c.is_whitespace() && !"diropql".contains(c);
        let comments = text.find(is_comment).map(|first| Comments {
            count: text.matches(is_comment).count() as u64,
            line: text[..first].split('\n').count() as u64,
            column: text[..first].chars().rev().take_while(|&c| c != '\n').count() as u64 + 1,
        });
        let commands: Vec<u8> = text.bytes().filter(|byte| b"diropql".contains(byte)).collect();
        assert_eq!((reader.commands, reader.comments), (commands, comments));
    }
}

#[test]
fn programs_round_trip() {
    for program in cases((0..40).chain([100_000])) {
        let file = dpqlz::encode(&program, &Options::default()).unwrap();
        assert_eq!(dpqlz::decode(&file, &Options::default()), Ok(program));
    }
}
