use std::io::{Read, Write};

use super::bare::{self, Error, Format};
use super::fgk::Fgk;
use super::model::Model;
use super::tuned::Tuned;
use super::{Algorithm, Options};
use crate::bits::{BitReader, BitWriter};
use crate::frame::Codec;

/// Stretches of data with alphabets and skews of their own, so that the tree keeps changing.
fn drifting(len: usize, rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut data = Vec::new();
    while data.len() < len {
        let (symbols, skew, first) = (f64::from(1 << rng.u8(0..=8)), rng.i32(1..6), rng.u8(..));
        for _ in 0..rng.usize(1..=len) {
            data.push(first.wrapping_add((rng.f64().powi(skew) * symbols) as u8));
        }
    }
    data.truncate(len);
    data
}

/// Holds both kernels equal to `plain` in both directions, on data in arbitrary pieces.
fn assert_tuned_follows(mut plain: Fgk, data: &[u8], rng: &mut fastrand::Rng) {
    let twins = [true, false].map(|portable| [(); 2].map(|()| Tuned::from_plain(&plain, portable)));
    let mut writer = BitWriter::default();
    plain.encode(data, &mut writer);
    let expected = writer.into_bytes();
    for [mut encoder, mut decoder] in twins {
        let mut writer = BitWriter::default();
        data.chunks(rng.usize(1..=data.len() + 1))
            .for_each(|part| encoder.encode(part, &mut writer));
        assert!(writer.into_bytes() == expected);

        let (mut reader, mut decoded) = (BitReader::new(&expected), vec![0; data.len()]);
        for part in decoded.chunks_mut(rng.usize(1..=data.len() + 1)) {
            assert_eq!(decoder.decode(&mut reader, part), part.len());
        }
        assert!(decoded == data && *encoder.tree() == plain.tree && *decoder.tree() == plain.tree);
    }
}

#[test]
fn tuned_equals_plain() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in (0..70).chain(4090..4102).chain([20_000; 12]).chain([150_000; 3]) {
        assert_tuned_follows(Fgk::default(), &drifting(len, &mut rng), &mut rng);
    }
    let overtaking = [[0xfe; 40_000], [0xff; 40_000], [0xff; 40_000]].concat();
    assert_tuned_follows(Fgk::default(), &overtaking, &mut rng);
}

/// A tree in which byte `n` is `n + 1` deep, as runs of halving lengths would leave it.
fn comb(leaves: u8) -> Fgk {
    let mut plain = Fgk::default();
    let ranks: Vec<usize> = (0..leaves).map(|symbol| plain.tree.split(symbol)).collect();
    for &leaf in ranks.iter().rev() {
        let weights = &mut plain.weights;
        weights[leaf] = weights[leaf + 1].max(1);
        weights[leaf - 1] = weights[leaf] + weights[leaf + 1];
    }
    assert!(plain.weights.is_sorted_by(|before, after| before >= after));
    plain
}

#[test]
fn long_codes_and_weights_past_32_bits_stay_exact() {
    let mut rng = fastrand::Rng::with_seed(2);
    for leaves in [33, 40, 57, 63] {
        let plain = comb(leaves);
        assert!(plain.weights[0] >= 1 << 32);
        let mut writer = BitWriter::default();
        plain.tree.write_symbol(255, &mut writer);
        assert_eq!(writer.bit_len(), u64::from(leaves) + 8);
        let data: Vec<u8> = (0..=255).rev().chain(drifting(9000, &mut rng)).collect();
        assert_tuned_follows(plain, &data, &mut rng);
    }
}

#[test]
fn the_longest_paths_are_written_and_read() {
    let mut tree = super::tree::Tree::default();
    for symbol in 0..=255 {
        tree.split(symbol);
    }
    for symbol in 0..=255 {
        let mut writer = BitWriter::default();
        tree.write_symbol(symbol, &mut writer);
        let mut expected = vec![0; usize::from(symbol / 8)];
        expected.push(0x80 >> (symbol % 8));
        assert_eq!(writer.into_bytes(), expected);
        assert_eq!(tree.read_symbol(&mut BitReader::new(&expected)), Ok(symbol));
    }
}

/// Hands over a few bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(self.1 as u64).read(buffer)
    }
}

#[test]
fn bare_streams_are_the_same_in_any_pieces() {
    let mut rng = fastrand::Rng::with_seed(3);
    for len in (0..300).chain([200_000]) {
        let data = drifting(len, &mut rng);
        for format in [Format::Fgk, Format::Classic] {
            let mut encoder = bare::Encoder::new(Vec::new(), format);
            data.chunks(rng.usize(1..20)).for_each(|piece| encoder.write_all(piece).unwrap());
            let encoded = encoder.finish().unwrap();
            assert!(encoded == bare::encode(&data, format));
            assert!(bare::decode(&encoded, format).unwrap() == data);
            let (input, mut decoded) = (Trickle(&encoded, rng.usize(1..20)), Vec::new());
            bare::Decoder::new(input, format).read_to_end(&mut decoded).unwrap();
            assert!(decoded == data);
        }
    }
}

#[test]
fn only_what_the_encoder_writes_decodes() {
    let mut rng = fastrand::Rng::with_seed(4);
    for format in [Format::Fgk, Format::Classic] {
        for _ in 0..3000 {
            let mut encoded = bare::encode(&drifting(rng.usize(1..40), &mut rng), format);
            let at = rng.usize(..encoded.len());
            encoded[at] ^= 1 << rng.u8(..8);
            encoded.resize(rng.usize(at..encoded.len() + 2), 0);
            if let Ok(data) = bare::decode(&encoded, format) {
                assert_eq!(bare::encode(&data, format), encoded);
            }
        }
    }
}

#[test]
fn each_fault_of_a_bare_stream_is_named() {
    let fault = |encoded: &[u8]| bare::decode(encoded, Format::Fgk).unwrap_err();
    assert_eq!(fault(&[0x61, 0x30, 0x80]), Error::RepeatedLiteral { offset: 1, value: b'a' });
    assert_eq!(fault(&[0x61, 0x00]), Error::BadEnding { offset: 1 });
    assert_eq!(fault(&[0x61, 0xc1]), Error::BadEnding { offset: 1 });
}

#[test]
fn a_payload_holds_its_symbols_and_zero_padding_only() {
    let decode = |payload: &[u8], len| Algorithm::Fgk.decoder().decode(payload, &mut vec![0; len]);
    assert_eq!(decode(&[0x61, 0xc0], 3), Ok(()));
    for (payload, len) in [(&[0x61, 0xc1][..], 3), (&[0x61, 0], 1), (&[0x61, 0xff], 10)] {
        assert!(decode(payload, len).is_err(), "{payload:x?}");
    }
}

#[test]
fn the_model_carries_across_stored_and_coded_early_blocks() {
    let mut rng = fastrand::Rng::with_seed(5);
    let data = drifting(30_000, &mut rng);
    let mut encoder = super::encoder(Vec::new(), &Options::default());
    let mut rest = &data[..];
    while let Some(piece) = rest.split_off(..rng.usize(1..60).min(rest.len().max(1))) {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    assert!(super::decode(&encoder.finish().unwrap()).unwrap() == data);
}
