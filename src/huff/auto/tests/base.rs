use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;

use super::{base_of, chiefly, count_refusals, decode, encode, mixture, samples};
use crate::cpu;
use crate::frame::{BlockEncoder, BlockSize, Error};
use crate::huff::auto::{Encoder, reference};
use crate::huff::{self, Algorithm, Base, Options, ReadAt};

/// The size of `data` given `base`, after a round trip.
fn size_given(data: &[u8], base: &[u8]) -> usize {
    let payload = encode(data, Some(base));
    assert!(decode(&payload, data.len(), Some(base)).as_deref() == Some(data));
    payload.len()
}

/// Pieces of `base` in any order, some of them changed, with other data between them.
fn edited(base: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut data = samples::noise(600, rng);
    for _ in 0..rng.u8(1..5) {
        let start = rng.usize(..base.len());
        let mut piece = base[start..rng.usize(start..=base.len())].to_vec();
        let (step, reach) = (rng.choice([1, 2, 4, 8, 500, 99_999]).unwrap(), rng.u8(1..20));
        piece.iter_mut().step_by(step).for_each(|byte| *byte = byte.wrapping_add(rng.u8(..reach)));
        data.extend(piece.into_iter().chain(samples::letters(rng.usize(..40), rng)));
    }
    data
}

#[test]
fn both_decoders_read_any_edit_and_refuse_the_same_damage() {
    let (rng, mut refused, mut kinds) = (&mut Rng::with_seed(1), 0, Vec::new());
    for round in 0..60 {
        let base = if round % 2 == 0 {
            samples::weights(2 + round % 4, rng.bool(), 12_000, rng)
        } else {
            mixture(20_000, rng)
        };
        let data = edited(&base, rng);
        let payload = encode(&data, Some(&base));
        assert!(decode(&payload, data.len(), Some(&base)).as_ref() == Some(&data));
        assert!(reference::decode(&payload, data.len(), &[&base]).as_ref() == Some(&data));
        kinds.push(chiefly(&payload, data.len(), Some(&base)));
        refused +=
            if round % 3 == 0 { count_refusals(&payload, data.len(), Some(&base), rng) } else { 0 };
    }
    assert!(refused > 150, "{refused}");
    assert!(
        ["base=equal", "base=differences"].iter().all(|kind| kinds.contains(&kind.to_string()))
    );
}

#[test]
fn tuned_weights_are_found_wherever_they_lie() {
    let rng = &mut Rng::with_seed(2);
    for (width, percent) in [(2, 62), (4, 85)] {
        let base =
            [samples::letters(333, rng), samples::weights(width, false, 600_000, rng)].concat();
        let tuned = samples::tuned(&base[333..], width, -9, rng);
        let mut pieces = Vec::from_iter(tuned.chunks(75_001));
        rng.shuffle(&mut pieces);
        let (alone, shuffled) = (encode(&tuned, None).len(), pieces.concat());
        let mut payloads = Vec::new();
        cpu::on_every_level(|| payloads.push(encode(&shuffled, Some(&base))));
        assert!(payloads.iter().all(|payload| *payload == payloads[0]));
        for data in [&tuned, &shuffled] {
            let size = size_given(data, &base);
            assert!(100 * size < percent * alone, "{width}: {size} against {alone}");
        }
    }
}

#[test]
fn equal_stretches_cost_next_to_nothing() {
    let rng = &mut Rng::with_seed(3);
    for base in [
        samples::prose(300_000, rng),
        samples::noise(300_000, rng),
        samples::any_records(300_000, rng),
    ] {
        assert!(size_given(&base, &base) < 28);
        let mut data = base.clone();
        for _ in 0..20 {
            let at = rng.usize(..data.len() - 9);
            data.splice(at..at + rng.usize(..9), samples::letters(rng.usize(..9), rng));
        }
        let size = size_given(&data, &base);
        assert!(size < 20 * 100, "{size}");
    }
}

#[test]
fn an_unrelated_base_costs_nothing() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..12 {
        let seed = rng.u64(..);
        // The same kinds of data, with other values.
        let [data, base] =
            [0, 1].map(|skip| mixture(200_000, &mut Rng::with_seed(seed + skip * rng.u64(..2))));
        let (size, alone) = (size_given(&data, &base), encode(&data, None).len());
        assert!(size <= alone + alone / 100, "{size} against {alone}");
    }
    assert_eq!(size_given(&[7; 999], &[]), encode(&[7; 999], None).len());
}

#[test]
fn files_serve_in_any_order_and_compressed_or_not() {
    let rng = &mut Rng::with_seed(6);
    let options = Options::default().with_algorithm(Algorithm::Auto);
    let options = options.with_block_size(BlockSize::new(7000).unwrap());
    for _ in 0..20 {
        let old = samples::weights(2, false, 60_000, rng);
        let mut files = Vec::from_iter(old.chunks(rng.usize(9000..40_000)).chain([&[][..]]));
        let data = edited(&old, rng);
        let base = |files: &[&[u8]], rng: &mut Rng| {
            let pack = |file: &&[u8]| {
                if rng.bool() { huff::encode(file, &options) } else { file.to_vec() }
            };
            Base::from_files(Vec::from_iter(files.iter().map(pack))).unwrap()
        };
        let encoded = huff::encode(&data, &options.clone().with_base(base(&files, rng)));
        let payload = Encoder::new(None, Some(base(&files, rng))).encode(&data).to_vec();
        let alone = encode(&data, None).len();
        assert!(payload.len() <= size_given(&data, &old) + alone / 4);
        rng.shuffle(&mut files);
        assert!(base(&files, rng).unpacker().decode_to_vec(&encoded).unwrap() == data);
        assert!(reference::decode(&payload, data.len(), &files) == Some(data));
    }
}

#[test]
fn checksums_tell_apart_files_with_one_fingerprint() {
    let rng = &mut Rng::with_seed(7);
    let first = samples::noise(1 << 20, rng);
    let mut second = first.clone();
    second.chunks_mut(16 << 10).for_each(|piece| rng.fill(&mut piece[4096..]));
    assert_eq!(base_of(&first), base_of(&second));
    let data = [&first[..], &second].concat();
    let base = Base::from_files([first.clone(), second.clone()]).unwrap();
    let encoded = huff::encode(&data, &Options::default().with_base(base));
    assert!(encoded.len() < data.len() / 10);
    assert!(
        Base::from_files([second, first]).unwrap().unpacker().decode_to_vec(&encoded).unwrap()
            == data
    );
}

/// A file that can be cut short.
struct Shrinking(Vec<u8>, Arc<AtomicU64>);

impl ReadAt for Shrinking {
    fn size(&self) -> io::Result<u64> {
        self.0.size()
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let is_there = offset + buffer.len() as u64 <= self.1.load(Ordering::Relaxed);
        if is_there {
            self.0.fill_at(buffer, offset)
        } else {
            Err(io::ErrorKind::UnexpectedEof.into())
        }
    }
}

#[test]
fn a_wrong_changed_or_missing_base_gives_no_data() {
    let old = samples::noise(1 << 20, &mut Rng::with_seed(5));
    let len = Arc::new(AtomicU64::new(u64::MAX));
    let shrinking = Base::new(Shrinking(old.clone(), len.clone())).unwrap();
    let stream = huff::encode(&old, &Options::default().with_base(base_of(&old)));
    let changed = |at: usize| base_of(&[&old[..at], &[!old[at]], &old[at + 1..]].concat());
    len.store(1000, Ordering::Relaxed);
    for (unpacker, said) in [
        (huff::unpacker(), "needs its base, of 1048576 bytes"),
        (base_of(&old[1..]).unpacker(), "wrong or has changed"),
        (changed(0).unpacker(), "wrong or has changed"),
        (changed(5000).unpacker(), "differs within bytes 0-1048575"),
    ] {
        let mut data = Vec::new();
        let error = unpacker.decode(&stream[..], &mut data).unwrap_err();
        assert!(
            matches!(error, Error::Mismatch { .. }) && error.to_string().contains(said),
            "{error}"
        );
        assert!(data.is_empty());
    }

    let mut decoder = shrinking.unpacker().decoder(&stream[..]);
    for _ in 0..2 {
        let error = io::Read::read(&mut decoder, &mut [0]).unwrap_err();
        assert!(error.to_string().contains("cut short"), "{error}");
    }
    assert!(matches!(shrinking.unpacker().decode_to_vec(&stream), Err(Error::Io(_))));

    // An encoder does without what it cannot read.
    let stream = huff::encode(&old, &Options::default().with_base(shrinking.clone()));
    assert!(shrinking.check().is_err());
    assert!(base_of(&old).unpacker().decode_to_vec(&stream).unwrap() == old);
}
