//! Bare streams and the payloads of framed ones.

use std::io::{Read, Write};

use super::{drifting, drifting_symbols};
use crate::frame::Codec;
use crate::huff::bare::{self, Error, Format};
use crate::huff::{self, Algorithm, Options};

const FORMATS: [Format; 3] = [Format::Fgk, Format::Vitter, Format::Classic];
const WIDE: [Algorithm; 2] = [Algorithm::Fgk16, Algorithm::Vitter16];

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
        for format in FORMATS {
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
    for format in FORMATS {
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
    let error_of = |encoded: &[u8]| bare::decode(encoded, Format::Fgk).unwrap_err();
    assert_eq!(error_of(&[0x61, 0x30, 0x80]), Error::RepeatedLiteral { offset: 1, value: b'a' });
    assert_eq!(error_of(&[0x61, 0x00]), Error::BadEnding { offset: 1 });
    assert_eq!(error_of(&[0x61, 0xc1]), Error::BadEnding { offset: 1 });
}

#[test]
fn a_payload_holds_its_symbols_and_zero_padding_only() {
    let decode = |payload: &[u8], len| {
        Options::default()
            .with_algorithm(Algorithm::Fgk)
            .decoder()
            .decode(payload, &mut vec![0; len])
            .map_err(|error| error.to_string())
    };
    assert_eq!(decode(&[0x61, 0xc0], 3), Ok(()));
    for (payload, len) in [(&[0x61, 0xc1][..], 3), (&[0x61, 0], 1), (&[0x61, 0xff], 10)] {
        assert!(decode(payload, len).is_err(), "{payload:x?}");
    }
}

#[test]
fn each_fault_of_a_payload_of_pairs_is_named() {
    for algorithm in WIDE {
        let error_of = |payload: &[u8], len| {
            Options::default()
                .with_algorithm(algorithm)
                .decoder()
                .decode(payload, &mut vec![0; len])
                .map_err(|error| error.to_string())
        };
        let named = |text: &str| Err(text.to_owned());
        assert_eq!(
            error_of(&[0, 0x61, 0, 0x30, 0x80], 4),
            named("pair 0x0061 is sent as new twice")
        );
        assert_eq!(error_of(&[0], 2), named("the payload ends after 0 of 2 bytes"));
        assert_eq!(error_of(&[0, 0x61, 0x80], 5), named("the payload ends after 4 of 5 bytes"));
        assert_eq!(error_of(&[0, 0x61, 0], 2), named("the payload goes on after its last symbol"));
    }
}

#[test]
fn pairs_stay_in_step_across_blocks_of_odd_length() {
    for algorithm in WIDE {
        let mut encoder = Options::default().with_algorithm(algorithm).encoder();
        assert_eq!(encoder.encode(b"aba"), b"aba");
        // The other half as it is, then a 1 for each known pair.
        assert_eq!(encoder.encode(b"babab"), [b'b', 0b1100_0000]);
        assert_eq!(encoder.encode(b"a"), b"a");
        encoder.reset();
        assert_eq!(encoder.encode(b"baba"), [b'b', b'a', 0b1000_0000]);
    }
}

#[test]
fn every_pair_can_have_a_leaf() {
    let mut rng = fastrand::Rng::with_seed(8);
    let mut symbols: Vec<u16> = (0..=u16::MAX).chain(0..=u16::MAX).collect();
    rng.shuffle(&mut symbols[1 << 16..]);
    symbols.extend(drifting_symbols(50_000, 16, &mut rng));
    let data: Vec<u8> = symbols.into_iter().flat_map(u16::to_be_bytes).collect();
    for algorithm in WIDE {
        let (mut encoder, mut decoded) =
            (Options::default().with_algorithm(algorithm).encoder(), vec![0; data.len()]);
        Options::default()
            .with_algorithm(algorithm)
            .decoder()
            .decode(encoder.encode(&data), &mut decoded)
            .unwrap();
        assert!(decoded == data);
        encoder.reset();
        assert_eq!(encoder.encode(b"abab"), [b'a', b'b', 0b1000_0000]);
    }
}

#[test]
fn only_what_the_encoder_writes_decodes_as_pairs() {
    let mut rng = fastrand::Rng::with_seed(9);
    for algorithm in WIDE {
        let (mut encoder, mut decoder) = (
            Options::default().with_algorithm(algorithm).encoder(),
            Options::default().with_algorithm(algorithm).decoder(),
        );
        for _ in 0..3000 {
            let mut data = drifting(rng.usize(1..80), &mut rng);
            encoder.reset();
            let mut payload = encoder.encode(&data).to_vec();
            let at = rng.usize(..payload.len());
            payload[at] ^= 1 << rng.u8(..8);
            decoder.reset();
            if decoder.decode(&payload, &mut data).is_ok() {
                encoder.reset();
                assert_eq!(encoder.encode(&data), payload);
            }
        }
    }
}

#[test]
fn the_model_carries_across_stored_and_coded_early_blocks() {
    let mut rng = fastrand::Rng::with_seed(5);
    for algorithm in Algorithm::ALL {
        let data: Vec<u8> = (0..10).flat_map(|_| drifting(3000, &mut rng)).collect();
        let mut encoder = huff::encoder(Vec::new(), &Options::default().with_algorithm(algorithm));
        let mut rest = &data[..];
        while let Some(piece) = rest.split_off(..rng.usize(1..60).min(rest.len().max(1))) {
            encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
        }
        assert!(huff::decode(&encoder.finish().unwrap()).unwrap() == data, "{algorithm:?}");
    }
}
