//! The worked examples of the course's handout.

use crate::dpqlz::{SuffixSort, bwt, dc3, move_to_front, payload, suffix_array, zero_runs};
use crate::huffman;

const MESSAGE: &[u8] = b"bananaaa!\0";
const TRANSFORM: &[u8] = b"!aaannb\0aa";
const RANKS: [u8; 10] = [3, 3, 4, 1, 1, 1, 0, 0, 4, 4];
const SYMBOLS: [u8; 9] = [5, 5, 6, 3, 3, 3, 1, 6, 6];

#[test]
fn suffix_array_and_transform() {
    for sort in [SuffixSort::Sais, SuffixSort::Dc3] {
        assert_eq!(suffix_array::build(MESSAGE, sort).unwrap(), [9, 8, 7, 6, 5, 3, 1, 0, 4, 2]);
        assert_eq!(bwt::forward(b"bananaaa!".into(), sort), Ok((TRANSFORM.into(), 7)));
    }
    assert_eq!(bwt::inverse(TRANSFORM, 7).unwrap(), b"bananaaa!");
}

#[test]
fn dc3_orders() {
    let text = dc3::Text::new(MESSAGE);
    assert_eq!(text.sample_order(), [10, 8, 7, 5, 1, 4, 2]);
    assert_eq!(text.rest_order(&text.sample_order()), [9, 6, 3, 0]);
}

#[test]
fn move_to_front() {
    assert_eq!(move_to_front::encode(MESSAGE, b"\0!abn"), RANKS);
    assert_eq!(move_to_front::decode(&RANKS, b"\0!abn"), MESSAGE);
}

#[test]
fn zero_runs() {
    assert_eq!(zero_runs::encode(&RANKS), SYMBOLS);
    assert_eq!(zero_runs::decode(&SYMBOLS), RANKS);
}

#[test]
fn code_lengths_and_canonical_words() {
    let (header, bytes) = payload::encode(&SYMBOLS, 7);
    assert_eq!(header.lengths, [0, 3, 0, 2, 0, 3, 1, 0, 0, 0]);
    let codes = huffman::codes(&header.lengths);
    assert_eq!([6, 3, 1, 5].map(|symbol| codes[symbol].bits), [0b0, 0b10, 0b110, 0b111]);
    assert_eq!((header.bits, bytes), (18, vec![0b1111_1101, 0b0101_0110, 0]));
}
