use fastrand::Rng;

use super::{chiefly, count_refusals, decode, encode, samples};
use crate::bits::BitWriter;
use crate::cpu;
use crate::frame::BlockEncoder;
use crate::huff::auto::format::{GRID, write_head};
use crate::huff::auto::grid::model::{Model, Span, usable};
use crate::huff::auto::number::{Kind, Number};
use crate::huff::auto::table_writer::TableWriter;
use crate::huff::auto::{Encoder, Level, grid, reference};

fn encode_at(level: u8, data: &[u8]) -> Vec<u8> {
    let payload = Encoder::default().with_level(Level::new(level).unwrap()).encode(data).to_vec();
    assert!(decode(&payload, data.len(), None).as_deref() == Some(data));
    payload
}

fn number(name: &str) -> Number {
    (0..=u8::MAX).filter_map(Number::from_byte).find(|number| number.to_string() == name).unwrap()
}

fn bytes_of(number: Number, words: impl IntoIterator<Item = u64>) -> Vec<u8> {
    let bytes = words.into_iter().flat_map(|word| match number.big_endian {
        true => word.to_be_bytes()[8 - number.width..].to_vec(),
        false => word.to_le_bytes()[..number.width].to_vec(),
    });
    bytes.collect()
}

fn word_of(number: Number, value: f64) -> u64 {
    match (number.kind, number.width) {
        (Kind::Float, 4) => (value as f32).to_bits().into(),
        (Kind::Float, _) => value.to_bits(),
        _ => value as i64 as u64,
    }
}

/// Noise that is smoothed along each of `strides`, within about 100 of 0.
fn field(len: usize, strides: &[usize], rng: &mut Rng) -> Vec<f64> {
    let mut values = Vec::from_iter((0..len).map(|_| 120.0 * (rng.f64() - 0.5)));
    for &stride in strides {
        (stride..len).for_each(|at| values[at] = 0.97 * values[at - stride] + 0.24 * values[at]);
    }
    values
}

#[test]
fn any_model_restores_any_words_as_the_reference_does() {
    let mut payloads = Vec::new();
    cpu::on_every_level(|| {
        let (rng, mut refused) = (&mut Rng::with_seed(1), 0);
        for round in 0..300 {
            let number = std::iter::repeat_with(|| Number::from_byte(rng.u8(..96)))
                .flatten()
                .next()
                .unwrap();
            let (strips, channels) = (1 << (3 * rng.u8(..2)), rng.usize(1..4));
            let places = if round < 2 { 140_000 / strips } else { rng.usize(1..200) };
            // The ends of the range, infinities and NaNs, among smooth values and noise.
            let odd = [0, !0, !0 >> 1, 1 << 63, 0x7f80_0000 << 32, 0xfff << 52, 0x7ff8 << 48, 1]
                .map(|it: u64| it >> (64 - 8 * number.width));
            let rarity = rng.u8(..);
            let words =
                Vec::from_iter(field(strips * places, &[1], rng).into_iter().map(|value| {
                    match rng.u8(..) {
                        byte if byte > rarity => word_of(number, value),
                        byte if byte % 2 == 0 => odd[rng.usize(..odd.len())],
                        _ => rng.u64(..),
                    }
                }));
            let mut lag = || 1 + (rng.usize(..60) >> rng.u8(..6));
            let taps = Vec::from_iter((0..round % 7).map(|_| [lag(), lag()]));
            let neighbours = Vec::from_iter((0..round % 17).map(|_| lag()));
            let (mut spans, mut start) = (Vec::new(), 0);
            while start < places {
                let (end, is_split) = (rng.usize(start + 1..=places), rng.bool());
                let count =
                    if is_split { strips } else { 1 } * channels * usable(&taps, start).len();
                let coefficients = (0..count).map(|_| rng.i16(..) >> rng.u8(..8)).collect();
                spans.push(Span {
                    places: std::mem::replace(&mut start, end)..end,
                    is_split,
                    coefficients,
                });
            }
            let hole = rng.bool().then(|| odd[rng.usize(..odd.len())]);
            let model = Model { number, strips, channels, hole, taps, neighbours, spans };

            let (data, mut payload) = (bytes_of(number, words), BitWriter::default());
            write_head(GRID, &[data.len()], &mut payload);
            grid::write(&model, &data, &mut TableWriter::default(), &mut payload);
            let payload = payload.into_bytes();
            assert!(decode(&payload, data.len(), None).as_ref() == Some(&data), "{model:?}");
            if round == payloads.len() {
                assert!(
                    reference::decode(&payload, data.len(), &[]).as_ref() == Some(&data),
                    "{model:?}"
                );
                refused += if round % 4 == 3 {
                    count_refusals(&payload, data.len(), None, &mut Rng::with_seed(round as u64))
                } else {
                    0
                };
                payloads.push(payload.clone());
                assert!(round < 299 || refused > 500, "{refused}");
            }
            assert!(payload == payloads[round]);
        }
    });
}

#[test]
fn the_type_and_the_shape_are_found_behind_a_header_of_any_length() {
    let rng = &mut Rng::with_seed(2);
    for (name, scale, offset, strides, found) in [
        ("u8", 1.0, 128.0, &[1, 301][..], "grid=u8,row=301"),
        ("u8", 1.0, 128.0, &[3, 3 * 211], "grid=u8,channels=3,row=211"),
        ("i16be", 90.0, 0.0, &[1, 47, 47 * 31], "grid=i16be,row=47,slice=1457"),
        ("i24le", 9000.0, 0.0, &[2, 2, 2], "grid=i24le,channels=2"),
        ("i32le", 900.0, 0.0, &[1, 5003], "grid=i32le,row=5003"),
        ("f32be", 1.0, 0.0, &[1, 640], "grid=f32be,row=640"),
        ("f64le", 1.0, 0.0, &[1, 1, 99, 99], "grid=f64le,row=99"),
    ] {
        let (number, values) = (number(name), field(120_000, strides, rng));
        let largest = values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let words =
            values.iter().map(|value| word_of(number, offset + value * scale * 120.0 / largest));
        let data = [samples::letters(rng.usize(..300), rng), bytes_of(number, words)].concat();
        let sizes = [1, 5, 9].map(|level| {
            let payload = encode_at(level, &data);
            assert!(
                level == 1 || chiefly(&payload, data.len(), None) == found,
                "{found} at {level}: {}",
                chiefly(&payload, data.len(), None)
            );
            payload.len()
        });
        assert!(
            sizes[2] < sizes[1] + sizes[1] / 200 && sizes[1] < sizes[0] - sizes[0] / 25,
            "{found}: {sizes:?}"
        );
    }
}

#[test]
fn ranks_and_holes_cost_about_as_much_as_plain_integers() {
    let rng = &mut Rng::with_seed(3);
    let heights = field(100_000, &[1, 250], rng);
    let plain =
        encode(&bytes_of(number("i16le"), heights.iter().map(|&it| it as i64 as u64)), None).len();
    for (name, hole) in [("f32le", None), ("f32be", Some(f64::NAN)), ("f64le", Some(-1e10))] {
        let feet = heights
            .iter()
            .map(|&it| hole.filter(|_| it < -30.0).unwrap_or(it as i64 as f64 * 0.3048));
        let data = bytes_of(number(name), feet.map(|it| word_of(number(name), it)));
        let mut payloads = Vec::new();
        cpu::on_every_level(|| payloads.push(encode_at(5, &data)));
        let (payload, found) = (&payloads[0], chiefly(&payloads[0], data.len(), None));
        assert!(payloads.iter().all(|other| other == payload));
        assert!(
            found.starts_with("dictionary=values") && found.ends_with("holes") == hole.is_some(),
            "{found}"
        );
        assert!(payload.len() < plain + plain / 8, "{name}: {} against {plain}", payload.len());
        assert!(reference::decode(payload, data.len(), &[]) == Some(data));
    }
}

#[test]
fn both_decoders_refuse_the_same_damage_to_a_dictionary() {
    let (rng, mut refused) = (&mut Rng::with_seed(4), 0);
    let steps = Vec::from_iter((0..9).map(|_| rng.u64(..1 << 20)));
    let walk = (0..17_000).scan(0, |sum, _| {
        *sum += steps[rng.usize(..9)];
        Some(*sum)
    });
    let walk = bytes_of(number("u32be"), walk);
    let levels = bytes_of(
        number("f32le"),
        field(9000, &[1], rng).iter().map(|&it| word_of(number("f32le"), it as i64 as f64 / 7.0)),
    );
    for (data, found) in [(walk, "dictionary=differences"), (levels, "dictionary=values")] {
        let payload = encode_at(9, &data);
        assert!(chiefly(&payload, data.len(), None).starts_with(found));
        assert!(reference::decode(&payload, data.len(), &[]).as_ref() == Some(&data));
        refused += (0..3).map(|_| count_refusals(&payload, data.len(), None, rng)).sum::<usize>();
    }
    assert!(refused > 60, "{refused}");
}

#[test]
fn grids_of_several_shapes_cost_little_more_together() {
    let rng = &mut Rng::with_seed(5);
    let grid = |(name, row): (&str, usize)| {
        let values = field(200_000, &[1, row], rng);
        bytes_of(number(name), values.iter().map(|value| word_of(number(name), 50.0 * value)))
    };
    let parts = [("i16le", 500), ("i16le", 333), ("f32be", 500), ("i16le", 900)].map(grid);
    let apart: usize = parts.iter().map(|part| encode_at(5, part).len()).sum();
    let together = encode_at(5, &parts.concat()).len();
    assert!(together < apart + apart / 25, "{together} against {apart}");
}

#[test]
fn any_data_comes_back_at_every_level() {
    let rng = &mut Rng::with_seed(6);
    for round in 0..90 {
        let data = super::mixture(if round % 9 < 4 { 600_000 } else { 60_000 }, rng);
        if data.len() >= 512 {
            encode_at(1 + round % 9, &data);
        }
    }
}
