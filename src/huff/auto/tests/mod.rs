mod base;
mod grids;
mod samples;

use fastrand::Rng;

use self::samples::Kind::*;
use super::{Base, Decoder, Encoder, RecordSize, reference};
use crate::cpu;
use crate::frame::{BlockDecoder, BlockEncoder, Tally};
use crate::huff::{self, Algorithm, Options};

fn encode(data: &[u8], base: Option<&[u8]>) -> Vec<u8> {
    Encoder::new(None, base.map(base_of)).encode(data).to_vec()
}

fn decode(payload: &[u8], len: usize, base: Option<&[u8]>) -> Option<Vec<u8>> {
    let mut data = vec![0xaa; len];
    Decoder::new(base.map(base_of)).read(payload, &mut data, None).ok().map(|()| data)
}

fn base_of(bytes: &[u8]) -> Base {
    Base::new(bytes.to_vec()).unwrap()
}

/// The method that coded the largest part of a block.
fn chiefly(payload: &[u8], len: usize, base: Option<&[u8]>) -> String {
    let mut tally = Tally::new();
    Decoder::new(base.map(base_of)).survey(Some(payload), len, &mut tally).unwrap();
    tally.into_iter().max_by_key(|&(_, len)| len).unwrap().0
}

fn size(data: &[u8], algorithm: Algorithm) -> usize {
    let encoded = huff::encode(data, &Options::default().with_algorithm(algorithm));
    assert!(huff::decode(&encoded).unwrap() == data);
    encoded.len()
}

fn mixture(most: usize, rng: &mut Rng) -> Vec<u8> {
    let parts =
        (0..rng.u8(1..4)).map(|_| match (rng.u8(..6), 1 + (rng.usize(..most) >> rng.u8(..6))) {
            (0, len) => samples::any(len, rng),
            (1, len) => samples::prose(len, rng),
            (_, len) => samples::any_records(len, rng),
        });
    parts.flatten().collect()
}

/// Damages `payload` in many ways, and checks that both decoders make the same of each.
fn count_refusals(payload: &[u8], len: usize, base: Option<&[u8]>, rng: &mut Rng) -> usize {
    let refusals = (0..25).filter(|_| {
        let (mut damaged, at) = (payload.to_vec(), rng.usize(..payload.len()) >> rng.u8(..8));
        match rng.u8(..6) {
            0 => damaged.truncate(at),
            1 => damaged.insert(at, rng.u8(..)),
            2 => damaged[at] = rng.u8(..12),
            _ => damaged[at] ^= 1 << rng.u8(..8),
        }
        let decoded = decode(&damaged, len, base);
        assert_eq!(decoded, reference::decode(&damaged, len, base.as_slice()));
        decoded.is_none()
    });
    refusals.count()
}

#[test]
fn every_back_end_writes_the_same_bytes_and_both_decoders_read_them() {
    let (rng, mut encoder, mut decoder) =
        (&mut Rng::with_seed(1), Encoder::default(), Decoder::default());
    let blocks = Vec::from_iter(
        (0..120).map(|round| mixture(if round % 20 == 0 { 150_000 } else { 6000 }, rng)),
    );
    let mut payloads = Vec::new();
    cpu::on_every_level(|| {
        for (index, data) in blocks.iter().enumerate() {
            encoder.record_size = (index % 5 == 4).then_some(1 + index * index % 1024);
            encoder.reset();
            decoder.reset();
            let (payload, mut decoded) = (encoder.encode(data).to_vec(), vec![0; data.len()]);
            decoder.decode(&payload, &mut decoded).unwrap();
            assert_eq!(&decoded, data);
            if index == payloads.len() {
                // A thread's earlier blocks must leave no trace.
                assert_eq!(
                    payload,
                    Encoder::new(encoder.record_size.and_then(RecordSize::new), None).encode(data)
                );
                assert!(
                    payload[0] == super::SHORT_BLOCK
                        || reference::decode(&payload, data.len(), &[]) == Some(decoded)
                );
                payloads.push(payload.clone());
            }
            assert_eq!(payload, payloads[index]);
        }
    });
}

#[test]
fn blocks_of_every_small_length_come_back() {
    let rng = &mut Rng::with_seed(2);
    for len in (1..70).chain([511, 512, 513]) {
        for data in [vec![0; len], samples::any_records(len, rng)] {
            let options = Options::default().with_algorithm(Algorithm::Auto);
            for options in [options.clone(), options.with_record_size(RecordSize(7))] {
                assert_eq!(huff::decode(&huff::encode(&data, &options)).unwrap(), data);
            }
        }
    }
}

#[test]
fn both_decoders_refuse_the_same_damage() {
    let (rng, mut refused) = (&mut Rng::with_seed(3), 0);
    for _ in 0..60 {
        let data = samples::any_records(rng.usize(600..4000), rng);
        refused += count_refusals(&encode(&data, None), data.len(), None, rng);
    }
    assert!(refused > 600, "{refused}");
}

#[test]
fn the_pages_example_decodes_and_each_limit_holds() {
    let example = [3, 8, 2, 6, 1, 5, 5, 1, 0, 0xfe, 1, 1, 1, 1, 1, 0, 2, 0, 1];
    let numbers = [254u16, 255, 256, 257].map(u16::to_le_bytes).concat();
    assert_eq!(decode(&example, 8, None), Some(numbers.clone()));
    assert_eq!(reference::decode(&example, 8, &[]), Some(numbers));

    let nested = |depth: usize| [&[3, 1, 1][..], &[5, 1].repeat(depth), &[0, 9]].concat();
    assert_eq!(decode(&nested(12), 1, None), Some(vec![9]));
    let decimals = [&[8, 0][..], &1f64.to_le_bytes()].concat();
    let zeros = [7, 0, 0, 0, 0, 0, 0];
    assert_eq!(
        decode(&[&[3, 4, 4][..], &decimals, &zeros, &zeros].concat(), 4, None),
        Some(vec![0; 4])
    );
    for (payload, len, said) in [
        (nested(13), 1, "depth"),
        ([&[3, 4, 4][..], &decimals, &decimals].concat(), 4, "a step"),
        (vec![3, 2, 2, 6, 8, 4], 2, "a predictor"),
        (vec![3, 1, 1, 7, 0, 0, 2], 1, "a row of a mask"),
        (vec![3, 2, 2, 9, 0, 0, 0, 0, 0], 2, "a divisor"),
        (vec![3, 0x81, 0x80, 0x08, 1, 1, 0, 0], 0x20001, "131073 bytes"),
        (vec![1, 1, 1], 1, "prefix"),
        (vec![5, 0], 1, "number of files"),
        (vec![200], 1, "a segment has the unknown kind 200"),
        (vec![3, 1, 1, 200], 1, "a step has the unknown kind 200"),
    ] {
        let error = Decoder::default().decode(&payload, &mut vec![0; len]).unwrap_err();
        assert!(error.to_string().contains(said), "{error}");
        assert_eq!(reference::decode(&payload, len, &[]), None);
    }
}

#[test]
fn nested_masks_need_no_buffer_each() {
    // Each mask has a word of zeros and a constant bitmap that keeps every row.
    let mask = [&[7][..], &[0; 8], &[1, 0xff, 0]].concat();
    let mut decoder = Decoder::default();
    for depth in 0..12 {
        let head = [3, 0x80, 0x80, 0x40, 8];
        let payload = [&head[..], &mask.repeat(depth), &[5], &[1, 1, 9, 0].repeat(8)].concat();
        let mut data = vec![0; 1 << 20];
        decoder.decode(&payload, &mut data).unwrap();
        assert!(data.iter().all(|&byte| byte == 9));
    }
    assert!(decoder.segments.tables.pool.capacity() < 3 << 20);
}

#[test]
fn records_and_their_fields_are_found_behind_a_header_of_any_length() {
    let rng = &mut Rng::with_seed(4);
    // A wandering field carries 4 bits a row, and a pruned one 4.6.
    let long = [Walk(3), Constant(8), Minutes, Noise(1), Price(8), Pruned, Gauge].repeat(5);
    for (kinds, found, bits) in [
        (&[Walk(2), Walk(2)][..], "4,steps=differences", 8),
        (&[Walk(3)], "3,steps=differences", 4),
        (&[Minutes], "8,steps=differences+divisor", 4),
        (&[Price(8)], "8,steps=decimals+differences+mask", 4),
        (&[Gauge], "8,steps=decimals+differences", 4),
        (&[Pruned, Walk(2)], "6,steps=differences+mask", 9),
        (&[Price(4), Price(4), Noise(3), Walk(2)], "13,steps=decimals+differences+mask", 36),
        (&long, "200,steps=decimals+differences+divisor+mask", 145),
    ] {
        for (header, big_endian) in
            [(0, false), (rng.usize(1..200), false), (rng.usize(1..200), true)]
        {
            let rows = 60_000 / kinds.len().max(3);
            let data =
                [samples::letters(header, rng), samples::records(kinds, big_endian, rows, rng)]
                    .concat();
            let payload = encode(&data, None);
            let chosen = chiefly(&payload, data.len(), None);
            assert!(chosen.starts_with(&format!("record-size={found}")), "{kinds:?}: {chosen}");
            let most = rows * bits / 8 * 23 / 20 + 3 * header + 200 * kinds.len();
            assert!(
                payload.len() < most,
                "{kinds:?} {header} {big_endian}: {} against {most}",
                payload.len()
            );
        }
    }
}

#[test]
fn a_mix_costs_little_more_than_its_parts() {
    let rng = &mut Rng::with_seed(5);
    let points = [Walk(4), Walk(4), Noise(2), Constant(3)];
    let mut parts = [
        samples::records(&points, false, 30_000, rng),
        samples::records(&points, false, 30_000, rng)[5..].to_vec(),
        samples::records(&[Minutes], true, 50_000, rng),
        samples::records(&[Price(8), Walk(1)], false, 40_000, rng),
        samples::weights(2, false, 400_001, rng),
        samples::prose(300_000, rng),
    ];
    let apart: usize = parts.iter().map(|part| size(part, Algorithm::Auto)).sum();
    for _ in 0..3 {
        let together = size(&parts.concat(), Algorithm::Auto);
        assert!(together < apart + apart / 12, "{together} against {apart}");
        rng.shuffle(&mut parts);
    }
}

#[test]
fn nothing_comes_out_much_larger_than_under_zstd_or_planes() {
    let rng = &mut Rng::with_seed(6);
    let rows = Vec::from_iter((0..2000).map(|_| samples::weights(4, false, 100, rng)));
    let mut inputs = vec![
        samples::weights(2, false, 200_000, rng).repeat(4),
        (0..8000).flat_map(|_| rows[rng.usize(..rows.len())].clone()).collect(),
        (0..60_000).flat_map(|_| rows[rng.usize(..rows.len())][..8].to_vec()).collect(),
        b"abcdefghijklmnopqrstuvwxyz".repeat(19),
        vec![0; (32 << 20) + 3],
    ];
    inputs.extend((0..25).map(|_| mixture(200_000, rng)));
    for (index, data) in inputs.iter().enumerate() {
        let zstd = zstd_safe::compress(&mut vec![0; 2 * data.len() + 99][..], data, 1).unwrap();
        let (ours, best) = (size(data, Algorithm::Auto), zstd.min(size(data, Algorithm::Planes)));
        assert!(ours <= best + best / 20 + 128, "input {index}: {ours} against {best}");
    }
}
