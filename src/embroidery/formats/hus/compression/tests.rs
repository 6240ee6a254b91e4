use super::alphabet::*;
use super::matches::{Matches, Prices};
use super::*;
use crate::bits::BitWriter;

/// Runs, repeats and noise over `values` byte values.
fn steps(rng: &mut fastrand::Rng, len: usize, values: u8) -> Vec<u8> {
    let mut data = vec![rng.u8(..=values)];
    while data.len() < len {
        let reach = data.len().min(1 << rng.u32(0..12));
        let (distance, longest) = (rng.usize(1..=reach), 1 << rng.u32(1..10));
        for _ in 0..rng.usize(..longest) {
            data.push(data[data.len() - distance]);
        }
        data.extend((0..rng.u8(..20)).map(|_| rng.u8(..=values)));
    }
    data.truncate(len);
    data
}

fn stream(fields: &[(u64, u32)]) -> Vec<u8> {
    let mut writer = BitWriter::default();
    fields.iter().for_each(|&(value, bits)| writer.write(value, bits));
    writer.into_bytes()
}

/// A block of `count` times one symbol and one pointer symbol, neither of which takes any bits.
fn lone_block(count: u64, symbol: u64, pointer: u64) -> [(u64, u32); 4] {
    [(count, 16), (0, 10), (symbol, 18), (pointer, 10)]
}

#[track_caller]
fn both(stream: &[u8], len: usize) -> Result<Decompressed, Fault> {
    let optimised = decompress(stream, len).map_err(|error| error.fault);
    assert_eq!(optimised, reference::decompress(stream, len));
    optimised
}

#[test]
fn what_is_compressed_comes_back_terminated() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in (0..40).chain([255, 256, 257, 258, 1000, 65_533, 65_534, 65_535, 140_000]) {
        for values in [0, 3, 255] {
            let data = steps(&mut rng, len, values);
            assert_eq!(both(&compress(&data), len), Ok(Decompressed { data, terminated: true }));
        }
    }
    let data: Vec<u8> = (0..70_000).map(|_| rng.u8(..)).collect();
    assert_eq!(decompress(&compress(&data), data.len()).unwrap().data, data);
}

#[test]
fn optimised_and_reference_agree_on_damaged_streams() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..150 {
        let (len, values) = (rng.usize(1..900), rng.u8(..));
        let sound = compress(&steps(&mut rng, len, values));
        for _ in 0..30 {
            let (mut damaged, at) = (sound.clone(), rng.usize(..sound.len()));
            damaged[at] ^= 1 << rng.u8(..8);
            let _ = both(&damaged, len);
            assert!(!both(&sound[..at], len).is_ok_and(|cut| cut.terminated));
        }
    }
}

#[test]
fn matches_reach_back_1024_and_no_further() {
    let prices = Prices { symbols: [8; SYMBOLS], pointers: [1; POINTER_SYMBOLS] };
    for (distance, matched) in [(1024, true), (1025, false)] {
        let data = [b"abcdefgh", &vec![0; distance - 8][..], b"abcdefgh"].concat();
        let last = *Matches::find(&data, 0..data.len()).cheapest(&prices).last().unwrap();
        assert_eq!((last.len, last.value), if matched { (8, 1023) } else { (1, b'h'.into()) });
    }
}

#[test]
fn the_corners_of_the_format_read_as_described() {
    let end = lone_block(1, 510, 0);
    let full_block = stream(&[lone_block(0, 7, 0), end].concat());
    assert_eq!(
        both(&full_block, 65_536),
        Ok(Decompressed { data: vec![7; 65_536], terminated: true })
    );
    assert_eq!(both(&full_block, 65_537), Err(Fault::EarlyEnd(65_536)));
    assert!(!both(&stream(&lone_block(2, 7, 0)), 2).unwrap().terminated);

    let before_start = stream(&[lone_block(1, 9, 0), lone_block(1, 257, 1), end].concat());
    assert_eq!(both(&before_start, 5).unwrap().data, [9, 0, 9, 0, 9]);

    let far = [
        &lone_block(1, 9, 0)[..],
        &lone_block(16_383, 1, 0),
        &lone_block(1, 256, 14),
        &[(8191, 13)],
    ];
    assert_eq!(both(&stream(&far.concat()), 16_387).unwrap().data[16_383..], [1, 9, 1, 1]);
}

#[test]
fn bad_tables_and_false_claims_are_refused() {
    let three_of_one_bit = stream(&[(1, 16), (3, 5), (0b001_001_001, 9), (0, 50)]);
    assert_eq!(both(&three_of_one_bit, 1), Err(Fault::OverSubscribed));
    let unassigned = stream(&[(1, 16), (1, 5), (1, 3), (5, 9), (0xff, 8)]);
    assert_eq!(both(&unassigned, 1), Err(Fault::Unassigned));
    assert_eq!(both(&stream(&lone_block(1, 511, 0)), 1), Err(Fault::OutOfRange));
    assert_eq!(both(&stream(&lone_block(1, 7, 0)), usize::MAX), Err(Fault::Truncated));
}
