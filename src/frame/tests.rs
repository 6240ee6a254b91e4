//! The frame's promises, held against a toy codec whose model carries on between blocks.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::format::{BlockHeader, Flags, Header, Kind, Record};
use super::*;

/// Codes a run of one byte as that byte plus the length of all data so far; other data grows.
#[derive(Default)]
struct Runs {
    seen: u8,
    payload: Vec<u8>,
}

/// Runs of these bytes encode, but do not decode.
const MALFORMED: u8 = 0xfd;
const REFUSED: u8 = 0xfe;

impl Codec for Runs {
    fn descriptor(&self) -> Descriptor {
        Descriptor { id: 200, parameters: vec![7] }
    }

    fn compresses(&self) -> bool {
        true
    }

    fn encoder(&self) -> Box<dyn BlockEncoder> {
        Box::<Self>::default()
    }

    fn decoder(&self) -> Box<dyn BlockDecoder> {
        Box::<Self>::default()
    }
}

impl BlockEncoder for Runs {
    fn reset(&mut self) {
        self.seen = 0;
    }

    fn encode(&mut self, data: &[u8]) -> &[u8] {
        self.learn(data);
        let is_run = data.iter().all(|&byte| byte == data[0]);
        self.payload = vec![data[0].wrapping_add(self.seen); if is_run { 1 } else { data.len() }];
        &self.payload
    }
}

impl BlockDecoder for Runs {
    fn reset(&mut self) {
        self.seen = 0;
    }

    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), BlockError> {
        self.learn(data);
        data.fill(payload[0].wrapping_sub(self.seen));
        match data[0] {
            MALFORMED => Err("malformed".into()),
            REFUSED => Err(BlockError::WrongBase { reason: "refused".into(), is_total: false }),
            _ => Ok(()),
        }
    }

    fn learn(&mut self, data: &[u8]) {
        self.seen = self.seen.wrapping_add(data.len() as u8);
    }
}

impl Family for Runs {
    fn open(&self, descriptor: &Descriptor) -> Result<Arc<dyn Codec>, OpenError> {
        self.describe(descriptor).map(|_| Arc::<Self>::default() as _)
    }

    fn describe(&self, descriptor: &Descriptor) -> Result<String, OpenError> {
        if *descriptor == self.descriptor() { Ok("runs".into()) } else { Err(OpenError::Unknown) }
    }
}

/// A stream with one block for each piece, and the offset at which each block ends.
fn stream(pieces: &[&[u8]], block_size: usize) -> (Vec<u8>, Vec<usize>) {
    stream_on(1, pieces, block_size)
}

fn stream_on(threads: usize, pieces: &[&[u8]], block_size: usize) -> (Vec<u8>, Vec<usize>) {
    let packer = Packer::new(Arc::<Runs>::default(), BlockSize::new(block_size).unwrap());
    let mut encoder = packer.encoder(Vec::new()).threads(threads);
    let mut ends = Vec::new();
    for piece in pieces {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
        ends.push(encoder.get_ref().len());
    }
    (encoder.finish().unwrap(), ends)
}

fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

fn strictly(encoded: &[u8], threads: usize) -> (Vec<u8>, Result<(), Error>) {
    let mut data = Vec::new();
    let result = Unpacker::new(Arc::<Runs>::default()).threads(threads).decode(encoded, &mut data);
    (data, result)
}

/// The salvaged data and the `(from, len)` of each loss.
fn salvage(encoded: &[u8]) -> (Vec<u8>, Vec<(u64, Option<u64>)>) {
    let (mut data, mut losses) = (Vec::new(), Vec::new());
    let report = |Loss { from, len, .. }| losses.push((from, len));
    Unpacker::new(Arc::<Runs>::default()).recover(encoded, &mut data, report).unwrap();
    (data, losses)
}

fn damage_of(encoded: &[u8]) -> (u64, Damage) {
    match strictly(encoded, 1).1 {
        Err(Error::Corrupt { offset, damage }) => (offset, damage),
        other => panic!("not corrupt: {other:?}"),
    }
}

/// Each single flip, deletion, insertion and cut, with the offset that it touches.
fn single_errors(encoded: &[u8]) -> impl Iterator<Item = (usize, Vec<u8>)> {
    (0..encoded.len()).flat_map(|at| {
        let (before, after) = (&encoded[..at], &encoded[at + 1..]);
        let replaced = |middle: &[u8]| [before, middle, after].concat();
        let byte = encoded[at];
        let damaged = [replaced(&[byte ^ 1 << (at % 8)]), replaced(&[]), replaced(&[!byte, byte])];
        damaged.into_iter().chain((at > 0).then(|| before.to_vec())).map(move |bytes| (at, bytes))
    })
}

#[test]
fn the_layout_is_the_documented_one() {
    // Worked out from docs/frame.md with zlib's crc32.
    let (encoded, _) = stream(&[b"aaaa", b"xy"], 1024);
    assert_eq!(
        hex::encode(encoded),
        concat!(
            "89424d4c01c8010745e598adf7f44503",
            "b7d9040004015a7adaef566914ca65",
            "b7d90704029928e68f0b148c6d7879",
            "b7d98006e6dabcbb1d60d90c"
        )
    );
}

#[test]
fn a_model_carries_on_over_coded_and_stored_early_blocks() {
    let pieces: [&[u8]; 5] = [b"aaa", b"stored", b"bbbbb", &[b'c'; 2000], b"dd"];
    let (encoded, _) = stream(&pieces, 1024);
    for threads in 1..4 {
        assert_eq!(strictly(&encoded, threads).0, pieces.concat());
    }
}

#[test]
fn threads_change_nothing_that_an_encoder_writes_or_a_decoder_reads() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let pieces = [(); 8].map(|()| {
            let len = *rng.choice(&[1, 30, 1024, 1500, 4096, 5000]).unwrap();
            if rng.bool() { vec![rng.u8(..9); len] } else { noise(len, rng.u64(..)) }
        });
        let (pieces, data) = (pieces.each_ref().map(Vec::as_slice), pieces.concat());
        let (mut encoded, ends) = stream(&pieces, 1024);
        let threads = rng.usize(2..6);
        assert!(stream_on(threads, &pieces, 1024) == (encoded.clone(), ends));

        let (at, flip) = (rng.usize(..encoded.len()), rng.u8(..2));
        encoded[at] ^= flip;
        let unpacker = Unpacker::new(Arc::<Runs>::default());
        let mut decoders =
            [1, threads].map(|it| unpacker.decoder(Cursor::new(&encoded)).threads(it));
        for _ in 0..10 {
            let (start, len) = (rng.usize(..data.len()), rng.u64(..6000));
            let [one, several] = decoders.each_mut().map(|decoder| {
                let mut read = Vec::new();
                decoder.seek(SeekFrom::Start(start as u64)).unwrap();
                let result = decoder.take(len).read_to_end(&mut read).map_err(|it| it.to_string());
                assert!(data[start..].starts_with(&read) && (result.is_ok() || flip == 1));
                assert!(result.is_err() || read.len() == (len as usize).min(data.len() - start));
                result
            });
            assert!(flip == 1 || one == several);
        }
    }
}

#[test]
fn a_decoder_on_threads_gives_the_data_before_an_error() {
    let (sound, ends) = stream(&[&[1; 2048], &[2; 1024], &[3; 1024]], 1024);
    let mut flipped = sound.clone();
    flipped[ends[1] - 1] ^= 1;
    for encoded in [&flipped[..], &sound[..ends[1] - 1]] {
        let mut decoder = Unpacker::new(Arc::<Runs>::default()).decoder(encoded).threads(4);
        let mut data = Vec::new();
        assert!(decoder.read_to_end(&mut data).is_err() && decoder.read(&mut [0]).is_err());
        assert_eq!(data, [1; 2048]);
    }
}

#[test]
fn a_check_cancels_a_call_and_the_next_call_is_sound() {
    let ((encoded, _), calls) = (stream(&[b"aaa", &[7; 5000]], 1024), AtomicUsize::new(0));
    let check = move || match calls.fetch_add(1, Ordering::Relaxed) {
        1 | 3 => Err(io::Error::other("cancelled")),
        _ => Ok(()),
    };
    let unpacker = Unpacker::new(Arc::<Runs>::default()).before_each_block(check);
    let mut buffer = Box::new_uninit_slice(6000);
    assert!(matches!(unpacker.recover(&encoded[..], io::sink(), drop), Err(Error::Io(_))));
    assert!(matches!(unpacker.decode_into_uninit(&encoded, &mut buffer), Err(Error::Io(_))));
    let data = unpacker.threads(3).decode_into_uninit(&encoded, &mut buffer).unwrap();
    assert_eq!(data, [&b"aaa"[..], &[7; 5000]].concat());
}

#[test]
fn each_kind_of_damage_is_named_with_its_offset() {
    let (encoded, ends) = stream(&[&[1; 1024], &[2; 1024], &[3; 1024]], 1024);
    let [first, second, third] =
        [&encoded[..ends[0]], &encoded[ends[0]..ends[1]], &encoded[ends[1]..]];
    let position = |expected, found| Damage::Position { expected, found };
    assert_eq!(damage_of(&[first, third].concat()), (ends[0] as u64, position(1024, 2048)));
    assert_eq!(
        damage_of(&[first, second, second].concat()),
        (ends[1] as u64, position(2048, 1024))
    );
    let trailing = damage_of(&[&encoded[..], b"?"].concat());
    assert_eq!(trailing, (encoded.len() as u64, Damage::TrailingGarbage));

    let (similar, _) = stream(&[&[1; 1024], &[9; 1024], &[3; 1024]], 1024);
    let spliced = [&similar[..ends[1]], third].concat();
    assert_eq!(damage_of(&spliced), (ends[2] as u64, Damage::Chain));
    assert_eq!(salvage(&spliced).1, [(3072, None)]);
    assert!(matches!(strictly(b"", 1).1, Err(Error::NotFramed)));
}

#[test]
fn the_unknown_is_unsupported_and_not_corrupt() {
    let (mut encoded, _) = stream(&[], 1024);
    encoded[4] = 2;
    assert!(matches!(
        strictly(&encoded, 1).1,
        Err(Error::UnsupportedVersion { offset: 0, version: 2 })
    ));
    encoded.clear();
    Header::write(&Descriptor { id: 99, parameters: vec![] }, 0, &mut encoded);
    assert!(matches!(strictly(&encoded, 1).1, Err(Error::UnsupportedCodec { codec: 99, .. })));
}

#[test]
fn one_fault_costs_only_its_block() {
    let blocks = [vec![1; 1024], noise(1024, 1), vec![3; 1024], noise(20, 2)];
    let (first, ends) = stream(&blocks.each_ref().map(Vec::as_slice), 1024);
    let header_len = Header::parse(&first).unwrap().1;
    let (second, _) = stream(&[b"the next stream"], 1024);
    for (at, damaged) in
        single_errors(&first).filter(|(_, damaged)| damaged.len() + 1 >= first.len())
    {
        let (data, losses) = salvage(&[&damaged[..], &second].concat());
        let hit = ends.iter().position(|&end| at < end);
        let others = blocks.iter().enumerate().filter(|(index, _)| Some(*index) != hit);
        let others: Vec<u8> = others.flat_map(|(_, block)| block.clone()).collect();
        let data = data.strip_suffix(b"the next stream").expect("the next stream is kept");
        if data == blocks.concat() {
            assert!(hit.is_none() || losses.iter().all(|&(_, len)| len != Some(1024)), "at {at}");
        } else if at < header_len {
            assert_eq!((data, &losses[..]), (&[][..], &[(0, None)][..]), "at {at}");
        } else {
            let lost = (1024 * hit.unwrap() as u64, Some(blocks[hit.unwrap()].len() as u64));
            assert_eq!((data, &losses[..]), (&others[..], &[lost][..]), "at {at}");
        }
    }
}

#[test]
fn blocks_that_carry_on_a_lost_model_are_lost_with_it() {
    let (mut encoded, ends) = stream(&[&[1; 10], &[2; 10], &[3; 1004], &[4; 10]], 1024);
    encoded[ends[1] - 1] ^= 1;
    assert_eq!(salvage(&encoded), ([[1; 10], [4; 10]].concat(), vec![(10, Some(1014))]));
}

#[test]
fn a_block_that_will_not_decode_is_lost_with_its_model_and_reported_in_order() {
    let pieces: [&[u8]; 6] =
        [&[1; 24], &[MALFORMED; 500], &[2; 500], &[REFUSED; 1024], &[3; 1024], &[4; 9]];
    let (mut encoded, ends) = stream(&pieces, 1024);
    encoded[ends[4] - 1] ^= 1;
    for threads in 1..5 {
        let (mut data, mut losses) = (Vec::new(), Vec::new());
        let unpacker = Unpacker::new(Arc::<Runs>::default()).threads(threads);
        unpacker.recover(&encoded[..], &mut data, |loss| losses.push(loss)).unwrap();
        assert_eq!(data, [pieces[0], pieces[5]].concat());
        let found =
            losses.iter().map(|it| (it.from, it.encoded.end as usize, it.reason.as_deref()));
        let expected = [
            (24, ends[1], Some("malformed")),
            (524, ends[2], Some("malformed")),
            (1024, ends[3], Some("refused")),
            (2048, ends[4], None),
        ];
        assert_eq!(Vec::from_iter(found), expected);
    }
}

#[test]
fn a_refusal_is_no_damage() {
    let ((first, _), (second, _)) = (stream(&[b"aa"], 1024), stream(&[&[REFUSED; 9]], 1024));
    let result = strictly(&[&first[..], &second].concat(), 2).1;
    assert!(matches!(result, Err(Error::Mismatch { offset, .. }) if offset == first.len() as u64));
}

#[test]
fn a_flood_of_long_blocks_is_not_believed_for_an_allocation() {
    let mut encoded = Vec::new();
    let tag = Header::write(&Runs::default().descriptor(), 0, &mut encoded);
    let (block, mut chain) =
        (BlockHeader { len: MAX_BLOCK_SIZE, payload_crc: 1, ..Default::default() }, 0);
    for position in (0..1 << 40).step_by(MAX_BLOCK_SIZE) {
        Record { position, kind: Kind::Block(block) }.write(tag, &mut encoded);
        chain = format::extend_chain(chain, &encoded);
    }
    Record { position: 1 << 40, kind: Kind::End { chain } }.write(tag, &mut encoded);
    let unpacker = Unpacker::new(Arc::<Runs>::default());
    assert_eq!(unpacker.decoded_len(Cursor::new(&encoded)).unwrap(), 1 << 40);
    assert!(matches!(unpacker.decode_to_vec(&encoded), Err(Error::Corrupt { .. })));
}

#[test]
fn junk_between_blocks_loses_nothing() {
    let (encoded, ends) = stream(&[&[1; 1024], &[2; 5]], 1024);
    let (data, losses) =
        salvage(&[&encoded[..ends[0]], &noise(50_000, 3), &encoded[ends[0]..]].concat());
    assert_eq!((data.len(), losses), (1029, vec![(1024, Some(0))]));
}

#[test]
fn recovery_never_takes_a_nested_stream_for_the_outer_one() {
    // A run of 0xEE appears only in the data of the inner stream. Where the first blocks are equal,
    // so are the tags, and the inner blocks sit at the very positions that the outer ones do.
    for inner_start in [[1; 1024], [2; 1024]] {
        let (inner, _) = stream(&[&inner_start, &[0xee; 1024], &[0xee; 1024]], 1024);
        for padding in [0, 500, 1000] {
            let archive = [&noise(padding, 4)[..], &inner, &inner].concat();
            let (outer, _) = stream(&[&[1; 1024], &archive], 1024);
            assert_eq!(strictly(&outer, 2).0[1024..], archive);
            for (at, damaged) in single_errors(&outer) {
                let (data, _) = salvage(&damaged);
                assert!(!data.windows(8).any(|run| run == [0xee; 8]), "at {at}");
                assert!(data.len() <= 1024 + archive.len(), "at {at}");
            }
        }
    }
}

#[test]
fn a_stream_that_was_cut_does_not_cost_the_next() {
    let (first, ends) = stream(&[&[1; 1024], &noise(1024, 5)], 1024);
    let (second, _) = stream(&[b"next"], 1024);
    let (data, losses) = salvage(&[&first[..ends[0] + 100], &second].concat());
    assert_eq!((data, losses), ([&[1; 1024][..], b"next"].concat(), vec![(1024, None)]));
}

/// Appends the header of a stored block at position 0, whose payload will fail its checksum.
fn stub(len: usize, tag: u32, bytes: &mut Vec<u8>) {
    let flags = Flags { stored: true, ..Flags::default() };
    let block = BlockHeader { flags, len, payload_len: len, payload_crc: 1 };
    Record { position: 0, kind: Kind::Block(block) }.write(tag, bytes);
}

// In quadratic time, each of the next two would take hours.
#[test]
fn recovery_finds_the_blocks_behind_a_flood_of_block_headers() {
    let data = noise(4 << 20, 6);
    let (sound, _) = stream(&[&data], 1 << 20);
    let (header, header_len) = Header::parse(&sound).unwrap();
    let mut flooded = sound[..header_len].to_vec();
    (0..200_000).for_each(|index| stub(MAX_BLOCK_SIZE - index, header.tag, &mut flooded));
    flooded.extend(&sound[header_len..]);
    assert!(salvage(&flooded) == (data, vec![(0, Some(0))]));
}

#[test]
fn recovery_finds_the_stream_behind_a_flood_of_stream_headers() {
    // Each header's first block leaps to one long run of records, which ends in a break.
    let (mut unit, count) = (Vec::new(), 30_000);
    let outer_tag = Header::write(&Runs::default().descriptor(), 1, &mut unit);
    let (mut flooded, mut tag) = (unit.clone(), 0);
    for left in (0..count).rev() {
        unit = b"junk".to_vec();
        tag = Header::write(&Runs::default().descriptor(), 2, &mut unit);
        let leap = 100 * left + 20_000;
        stub(leap + 100 - unit.len() - 15, tag, &mut unit);
        // A sound block of the outer stream clears the suspicion that the break has raised.
        let flags = Flags { stored: true, ..Flags::default() };
        let block =
            BlockHeader { flags, len: 1, payload_len: 1, payload_crc: format::crc32(0, b"x") };
        let position = (count - 1 - left) as u64;
        Record { position, kind: Kind::Block(block) }.write(outer_tag, &mut unit);
        unit.push(b'x');
        unit.resize(100, b'-');
        flooded.extend(&unit);
    }
    flooded.extend([b'-'; 20_000]);
    for _ in 0..300_000 {
        stub(1, tag, &mut flooded);
        flooded.push(b'y');
    }
    flooded.extend([&b"junk"[..], &stream(&[b"next"], 1024).0].concat());
    assert!(salvage(&flooded).0 == [&vec![b'x'; count][..], b"next"].concat());
}
