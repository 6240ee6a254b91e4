//! Compares the optimised kernels with the tables engine, and tests the containers' checks.

use std::io::{self, Cursor, Read};

use fastrand::Rng;

use super::coder::{Alphabet, Parts};
use super::*;
use crate::cpu;
use crate::frame::{BlockSize, Codec};

/// Noise, the longest codes of each part, and mixtures that change path in mid-stream.
fn samples(len: usize, rng: &mut Rng) -> [Vec<u8>; 5] {
    let mut draw = |from: &[u8]| (0..len).map(|_| from[rng.usize(..from.len())]).collect();
    let any = Vec::from_iter(0..=255);
    [&any[..], &[0xfe, 0xff], &[0], &[0xff, 0xff, 0xee, 0x80], &[0, 1, 0x40, 0xf0]].map(&mut draw)
}

#[test]
fn every_kernel_equals_the_tables() {
    cpu::on_every_level(|| {
        let mut rng = Rng::with_seed(1);
        for width in Width::ALL {
            for permutation in [None, Permutation::from_seed(width, 9).ok()] {
                let alphabet = || Alphabet::new(width, permutation.clone());
                let kernels =
                    [Engine::Tables, Engine::Auto].map(|engine| alphabet().kernel(engine));
                let edges = [256, 512, 800, 1056, 1312, 2400, 4096, 7680]
                    .into_iter()
                    .flat_map(|edge| edge - 2..edge + 3);
                for data in (0..140).chain(edges).flat_map(|len| samples(len, &mut rng)) {
                    let count = width.chunks_in(data.len());
                    let coded = kernels.each_ref().map(|kernel| {
                        let mut parts = Parts::default();
                        kernel.split(&data, count, &mut parts);
                        (parts.pl.bit_len(), parts.pl.into_bytes(), parts.di.into_bytes())
                    });
                    let (bits, pl, di) = &coded[0];
                    for (kernel, own) in kernels.iter().zip(&coded) {
                        assert_eq!(own, &coded[0], "{width:?}");
                        let mut lengths = vec![0; 8 * di.len()];
                        kernel.lengths(di, &mut 0, &mut lengths);
                        let mut back = vec![0; width.bytes_in(count)];
                        assert_eq!(kernel.join(&lengths[..count], pl, 0, &mut back), Some(*bits));
                        assert_eq!(back[..data.len()], data, "{width:?}");
                    }
                }
            }
        }
    });
}

#[test]
fn every_kernel_reads_any_di_as_the_tables_do() {
    cpu::on_every_level(|| {
        let mut rng = Rng::with_seed(5);
        for width in Width::ALL {
            let kernels = [Engine::Tables, Engine::Auto]
                .map(|engine| Alphabet::new(width, None).kernel(engine));
            for rarity in 1..60 {
                // Rare ones leave runs of zeros across bytes, words and vectors.
                let len = rng.usize(..700);
                let mut byte = || (0..8).map(|bit| u8::from(rng.u8(..rarity) == 0) << bit).sum();
                let di = Vec::from_iter((0..len).map(|_| byte()));
                let unused = rng.u8(..width as u8 - 1);
                let [expected, found] = kernels.each_ref().map(|kernel| {
                    let (mut zeros, mut lengths) = (unused, vec![0; 8 * len]);
                    let count = kernel.lengths(&di, &mut zeros, &mut lengths);
                    (zeros, lengths[..count].to_vec())
                });
                assert_eq!(found, expected, "{width:?}");
            }
        }
    });
}

/// Delivers its bytes in pieces of random sizes.
struct Pieces<'a>(&'a [u8], Rng);

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = 2 << self.1.usize(..12);
        let len = buffer.len().min(self.1.usize(1..most));
        self.0.read(&mut buffer[..len])
    }
}

fn split(input: impl Read, options: &Options) -> [Vec<u8>; 2] {
    let (mut pl, mut di) = (Vec::new(), Vec::new());
    encode_pair(input, &mut pl, Cursor::new(&mut di), options).unwrap();
    [pl, di]
}

fn join(pl: impl Read, di: impl Read, engine: Engine) -> Result<Vec<u8>, String> {
    let mut data = Vec::new();
    let result = decode_pair(pl, di, &mut data, &Options::default().engine(engine));
    result.map(|()| data).map_err(|error| error.to_string())
}

#[test]
fn both_containers_take_any_length_in_any_pieces() {
    let mut rng = Rng::with_seed(2);
    for width in Width::ALL {
        let options = Options::default().width(width).block_size(BlockSize::new(1024).unwrap());
        for len in (0..11).chain(1022..1028).chain([140_004]) {
            for data in samples(len, &mut rng) {
                let [pl, di] = split(Pieces(&data, rng.fork()), &options);
                let reference = split(&data[..], &options.clone().engine(Engine::Tables));
                assert!([&pl, &di] == reference.each_ref());
                let back = join(Pieces(&pl, rng.fork()), Pieces(&di, rng.fork()), Engine::Auto);
                assert!(back.unwrap() == data);
                assert!(decode(&encode(&data, &options), &options).unwrap() == data);
            }
        }
    }
}

#[test]
fn damage_is_refused_alike_unless_it_makes_another_valid_pair() {
    cpu::on_every_level(|| {
        let mut rng = Rng::with_seed(3);
        for width in Width::ALL {
            let options = Options::default().width(width);
            for data in
                (0..20).flat_map(|step| samples(1 + 37 * step, &mut rng)).collect::<Vec<_>>()
            {
                let mut pair = split(&data[..], &options);
                let part = &mut pair[rng.usize(..2)];
                if let Some(byte) = rng.choice(part.iter_mut()) {
                    *byte ^= 1 << rng.u8(..8);
                }
                let result = join(&pair[0][..], &pair[1][..], Engine::Auto);
                assert_eq!(result, join(&pair[0][..], &pair[1][..], Engine::Tables));
                if let Ok(other) = result {
                    let width = Width::ALL[usize::from(pair[1][0] >> 5)];
                    assert_eq!(split(&other[..], &Options::default().width(width)), pair);
                }
            }
        }
    });
}

#[test]
fn each_fault_of_a_pair_is_named_with_its_place() {
    let cases = [
        ("", "2000", "DI is corrupt at byte 2: it ends inside"),
        ("", "a0000000", "DI is corrupt at byte 0: 0xa0 is not valid"),
        ("", "22000000", "DI is corrupt at byte 0: 0x22 is not valid"),
        ("", "48000000", "DI is corrupt at byte 0: 0x48 is not valid"),
        ("", "42010200", "DI is corrupt at byte 2: 0x02 is not valid"),
        ("", "21000000", "the pair was made with a permutation"),
        ("", "28000000", "DI is corrupt at byte 3: it does not end in the right padding"),
        ("00", "4000000080", "DI is corrupt at byte 4: 1 chunks"),
        ("2a7bae", "200000005540", "PL is corrupt at byte 3: it is shorter"),
        ("2a7baec400", "200000005540", "PL is corrupt at byte 4: it is longer"),
        ("2a7baec5", "200000005540", "PL is corrupt at byte 3: it does not end"),
        ("02", "2000000000", "PL is corrupt at byte 0: a full-width code is 2"),
        ("43de80", "84310c0080", "DI is corrupt at byte 1: the header's leftover"),
    ];
    for (pl, di, message) in cases {
        let [pl, di] = [pl, di].map(|text| hex::decode(text).unwrap());
        let error = join(&pl[..], &di[..], Engine::Auto).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_payload_decodes_only_to_data_that_encodes_to_it() {
    let mut rng = Rng::with_seed(4);
    for width in Width::ALL {
        let codec = framed::Npf::for_encoding(&Options::default().width(width));
        let (mut encoder, mut decoder) = (codec.encoder(), codec.decoder());
        for data in (1..100).flat_map(|len| samples(len, &mut rng)).collect::<Vec<_>>() {
            let mut payload = encoder.encode(&data).to_vec();
            assert!(decoder.decode(&payload, &mut vec![0; data.len() / 3]).is_err());
            *rng.choice(payload.iter_mut()).unwrap() ^= 1 << rng.u8(..8);
            let mut other = vec![0; data.len()];
            if decoder.decode(&payload, &mut other).is_ok() {
                assert_eq!(encoder.encode(&other), payload);
            }
        }
    }
}
