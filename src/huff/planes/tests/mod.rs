pub(in crate::huff) mod samples;
mod writer;

use fastrand::Rng;

use self::writer::Writer;
use super::decode::SegmentDecoder;
use super::encode::SegmentEncoder;
use super::format::{self, MAX_SEGMENT};
use super::layout::{Layout, Transform};
use super::{WordSize, reference, shuffle};
use crate::cpu;
use crate::huff::payload::{Fields, PayloadError};
use crate::huff::{self, Algorithm, Options};

fn layouts() -> impl Iterator<Item = Layout> {
    let widths = Layout::WIDTHS.into_iter();
    widths.flat_map(|width| Transform::ALL.map(|transform| Layout { width, transform }))
}

fn encode(data: &[u8]) -> Vec<u8> {
    SegmentEncoder::default().encode(data, None).to_vec()
}

fn decode(payload: &[u8], len: usize) -> Result<Vec<u8>, PayloadError> {
    let mut data = vec![0; len];
    SegmentDecoder::default().decode(payload, &mut data).map(|()| data)
}

fn layouts_in(payload: &[u8], len: usize) -> Vec<Layout> {
    let mut found = Vec::new();
    let visit = |segment: &format::Segment<'_>| {
        found.push(segment.layout);
        Ok(())
    };
    format::for_each_segment(&mut Fields(payload), len, visit).unwrap();
    found.dedup();
    found
}

#[test]
fn every_kernel_splits_and_joins_as_the_page_says() {
    cpu::on_every_level(|| {
        let rng = &mut Rng::with_seed(1);
        for layout in layouts() {
            for len in [512, 513, 767, 768, 769, 1536, rng.usize(512..5000)] {
                let data = samples::noise(len, rng);
                let mut planes: Vec<_> =
                    (0..layout.width).map(|plane| vec![0; layout.plane_len(plane, len)]).collect();
                let mut targets: Vec<_> = planes.iter_mut().map(Vec::as_mut_slice).collect();
                shuffle::split(cpu::level(), layout, &data, &mut targets);
                let dealt: Vec<_> =
                    (0..len).map(|at| planes[at % layout.width][at / layout.width]).collect();
                assert_eq!(
                    dealt,
                    reference::transform(&data, layout.transform as usize, layout.width)
                );

                let (sources, mut joined) = (planes.iter().map(Vec::as_slice), vec![0; len]);
                shuffle::join(cpu::level(), layout, &sources.collect::<Vec<_>>(), &mut joined);
                assert_eq!(joined, data, "{layout}");
            }
        }
    });
}

#[test]
fn both_decoders_read_what_one_encoder_writes_block_after_block() {
    let (rng, mut encoder) = (&mut Rng::with_seed(2), SegmentEncoder::default());
    for round in 0..150 {
        let mut data = samples::any(rng.usize(512..1100), rng);
        for _ in 0..rng.u8(..4) {
            data.extend(samples::any(
                rng.usize(..if round % 10 == 0 { 200_000 } else { 9000 }),
                rng,
            ));
        }
        let word_size = WordSize::new(rng.usize(..12));
        let payload = encoder.encode(&data, word_size);
        // A thread's earlier blocks must leave no trace.
        assert_eq!(payload, SegmentEncoder::default().encode(&data, word_size));
        assert_eq!(decode(payload, data.len()).unwrap(), data);
        assert_eq!(reference::decode(payload, data.len()).unwrap(), data);
        let found = layouts_in(payload, data.len());
        assert!(word_size.is_none_or(|size| found.iter().all(|layout| layout.width == size.get())));
    }
}

#[test]
fn both_decoders_read_all_that_the_format_allows_and_refuse_the_same_damage() {
    let (rng, mut refused) = (&mut Rng::with_seed(3), 0);
    for seed in 0..200 {
        let (mut writer, mut data) = (Writer::new(seed), Vec::new());
        for _ in 0..rng.u8(1..4) {
            let segment = samples::any(rng.usize(512..900), rng);
            writer.segment(&segment, rng.usize(..4), rng.choice(Layout::WIDTHS).unwrap());
            data.extend(segment);
        }
        assert_eq!(decode(&writer.payload, data.len()).unwrap(), data);
        assert_eq!(reference::decode(&writer.payload, data.len()).unwrap(), data);
        for _ in 0..20 {
            let mut damaged = writer.payload.clone();
            let at = rng.usize(..damaged.len()) >> rng.u8(..6);
            match rng.u8(..5) {
                0 => damaged.truncate(at),
                1 => damaged.insert(at, rng.u8(..)),
                _ => damaged[at] ^= 1 << rng.u8(..8),
            }
            let decoded = decode(&damaged, data.len()).ok();
            assert_eq!(decoded, reference::decode(&damaged, data.len()));
            refused += usize::from(decoded.is_none());
        }
    }
    assert!(refused > 2000, "{refused}");
}

#[test]
fn the_longest_segment_is_read() {
    let data = samples::noise(MAX_SEGMENT, &mut Rng::with_seed(4));
    for seed in 0..8 {
        let mut writer = Writer::new(seed);
        writer.segment(&data, 3, 1);
        assert_eq!(decode(&writer.payload, data.len()).unwrap(), data);
    }
}

/// The example on the format's page.
fn example() -> (Vec<u8>, Vec<u8>) {
    let mut data = b"a\0b\0".repeat(128);
    data[7] = 9;
    let table = [0xd4, 0xe1, 0x10, 0xd8, 0x90];
    let lanes = [[0; 4], [0xff; 4]].concat().repeat(4);
    let parts: [&[u8]; 5] =
        [&[2, 0, 2, 0, 2], &table, &[4, 0].repeat(8), &lanes, &[0, 1, 0, 2, 3, 9]];
    (parts.concat(), data)
}

#[test]
fn the_pages_example_decodes_and_each_fault_is_named() {
    let (payload, data) = example();
    assert_eq!(decode(&payload, 512).unwrap(), data);
    let end = payload.len();
    for (at, byte, error) in [
        (0, 0x05, PayloadError::Layout(0x05)),
        (0, 0x42, PayloadError::Layout(0x42)),
        (1, 1, PayloadError::Length(513)),
        (2, 1, PayloadError::Length(256)),
        (3, 0xff, PayloadError::Length(0xff0200)),
        (4, 5, PayloadError::Unknown("a plane", 5)),
        (7, 0x20, PayloadError::Table),
        (9, 0x91, PayloadError::Table),
        (11, 0xff, PayloadError::Short),
        (end - 3, 0, PayloadError::Long),
        (end - 3, 1, PayloadError::Patch),
    ] {
        let mut damaged = payload.clone();
        damaged[at] = byte;
        assert_eq!(decode(&damaged, 512), Err(error), "{at}");
    }
    let unsent = [&payload[..4], &[3], &payload[10..]].concat();
    assert_eq!(decode(&unsent, 512), Err(PayloadError::NoCode));
    let moved_edge = [&payload[..10], &[3, 0, 5, 0], &payload[14..]].concat();
    assert_eq!(decode(&moved_edge, 512), Err(PayloadError::Lane(0)));
}

#[test]
fn layouts_are_found_behind_a_header_of_any_length() {
    use Transform::{Delta, None, ShiftBig, ShiftLittle};
    let (rng, len) = (&mut Rng::with_seed(5), 100_000);
    for header in 0..8 {
        for (numbers, width, transform, most_percent) in [
            (samples::weights(2, false, len, rng), 2, ShiftLittle, 68),
            (samples::weights(2, true, len, rng), 2, ShiftBig, 68),
            (samples::weights(4, false, len, rng), 4, ShiftLittle, 84),
            (samples::weights(4, true, len, rng), 4, ShiftBig, 84),
            (samples::wandering(1, 1, len, rng), 1, Delta, 49),
            (samples::wandering(1, 2, len, rng), 2, Delta, 62),
            (samples::wandering(3, 1, len, rng), 3, Delta, 49),
            (samples::wandering(2, 2, len, rng), 4, Delta, 62),
            (samples::wandering(2, 3, len, rng), 6, Delta, 43),
            (samples::wandering(1, 8, len, rng), 8, Delta, 17),
            (samples::letters(len, rng), 1, None, 50),
        ] {
            let data = [samples::letters(200 + header, rng), numbers].concat();
            let (payload, layout) = (encode(&data), Layout { width, transform });
            assert_eq!(layouts_in(&payload, data.len()), [layout]);
            assert!(payload.len() < len / 100 * most_percent, "{layout}: {}", payload.len());
        }
    }
}

#[test]
fn a_mix_costs_little_more_than_its_parts() {
    let rng = &mut Rng::with_seed(6);
    let mut parts = [
        samples::weights(2, false, 1_000_001, rng),
        samples::weights(2, true, 1_000_003, rng),
        samples::weights(4, false, 999_999, rng),
        samples::wandering(3, 1, 1_048_577, rng),
        samples::wandering(1, 2, 1_000_000, rng),
        samples::letters(1_000_007, rng),
        samples::noise(1_000_005, rng),
        samples::sparse(5000, 1_000_002, rng),
    ];
    let options = Options::default().with_algorithm(Algorithm::Planes);
    let apart: usize = parts.iter().map(|part| huff::encode(part, &options).len()).sum();
    for _ in 0..4 {
        rng.shuffle(&mut parts);
        let together = huff::encode(&parts.concat(), &options).len();
        assert!(together < apart + apart / 30, "{together} against {apart}");
    }
}

#[test]
fn what_a_sample_misses_does_not_swell_the_payload() {
    let rng = &mut Rng::with_seed(7);
    for background in [vec![7; 150_000], samples::letters(150_000, rng)] {
        let alone = encode(&background).len();
        for burst in [10, 300, 3000] {
            let (mut data, at) = (background.clone(), rng.usize(..140_000));
            data[at..at + burst].copy_from_slice(&samples::noise(burst, rng));
            let payload = encode(&data);
            // At worst one short segment of a constant takes half a bit a byte.
            let most = alone + 3 * burst + if burst < 3000 { 300 } else { 48 << 6 };
            assert!(payload.len() < most, "{burst}: {} {alone}", payload.len());
            assert_eq!(decode(&payload, data.len()).unwrap(), data);
        }
    }
}
