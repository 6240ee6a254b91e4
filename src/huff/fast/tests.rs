use super::*;
use crate::bits::BitWriter;
use crate::cpu;
use crate::frame::{BlockDecoder, BlockEncoder};
use crate::huffman::{Code, code_lengths, codes};

/// The encoder as `docs/huff-fast.md` has it, a byte at a time.
struct Reference {
    weights: [u32; 256],
    counts: [u32; 256],
    codes: [Code; 256],
    escaped: Vec<usize>,
    first_price: u64,
    times_kept: u32,
    seen: usize,
}

fn ends_interval(seen: usize) -> bool {
    [256, 512, 1024, 2048, 4096].contains(&seen) || seen.is_multiple_of(8192)
}

impl Reference {
    fn new() -> Self {
        let (weights, counts, codes) = ([1; 256], [0; 256], codes(&[8; 256]));
        Self { weights, counts, codes, escaped: vec![], first_price: 0, times_kept: 0, seen: 0 }
    }

    fn price(&self) -> u64 {
        let cost = |byte| match self.escaped.contains(&byte) {
            true => self.codes[self.escaped[0]].len + 8,
            false => self.codes[byte].len,
        };
        let bits = (0..256).map(|byte| u64::from(self.weights[byte]) * u64::from(cost(byte)));
        4096 * bits.sum::<u64>() / u64::from(self.weights.iter().sum::<u32>())
    }

    fn end_interval(&mut self) {
        self.weights = std::array::from_fn(|byte| self.weights[byte] / 2 + 16 * self.counts[byte]);
        self.counts = [0; 256];
        let moved = self.price().abs_diff(self.first_price);
        if self.seen > 8192 && self.times_kept < 7 && moved <= self.first_price / 128 {
            self.times_kept += 1;
            return;
        }
        self.escaped = (0..256).filter(|&byte| self.weights[byte] == 0).collect();
        let mut coded = self.weights;
        self.escaped.iter().take(1).for_each(|&escape| coded[escape] = 16);
        self.codes = codes(&code_lengths(&coded, 12));
        (self.first_price, self.times_kept) = (self.price(), 0);
    }

    fn encode(&mut self, mut data: &[u8]) -> Vec<u8> {
        let (mut lanes, mut literals) = (vec![BitWriter::default(); 8], Vec::new());
        while !data.is_empty() {
            let len = (1..data.len()).find(|len| ends_interval(self.seen + len));
            let piece = data.split_off(..len.unwrap_or(data.len())).unwrap();
            for (index, &byte) in piece.iter().enumerate() {
                let mut symbol = usize::from(byte);
                self.counts[symbol] += 1;
                if self.escaped.binary_search(&symbol).is_ok() {
                    literals.push(byte);
                    symbol = self.escaped[0];
                }
                let lane = index.checked_div(piece.len() / 8).map_or(7, |lane| lane.min(7));
                lanes[lane].write(self.codes[symbol].bits.into(), self.codes[symbol].len.into());
            }
            self.seen += piece.len();
            if ends_interval(self.seen) {
                self.end_interval();
            }
        }
        let lanes: Vec<_> = lanes.into_iter().map(BitWriter::into_bytes).collect();
        let lens = lanes.iter().flat_map(|lane| lane.len().to_be_bytes()[5..].to_vec());
        lens.chain(lanes.concat()).chain(literals).collect()
    }
}

/// Stretches that each have their own alphabet and skew.
fn drifting(rng: &mut fastrand::Rng, len: usize) -> Vec<u8> {
    let mut data = Vec::new();
    while data.len() < len {
        let (base, spread, skew) = (rng.u8(..), rng.u8(..), rng.u32(1..9));
        let stretch = rng.usize(..200_000) >> rng.u32(..12);
        data.extend((0..stretch).map(|_| base.wrapping_add(rng.u8(..=spread) >> rng.u32(..skew))));
    }
    data.truncate(len);
    data
}

#[test]
fn blocks_of_any_length_equal_the_reference_coder_and_come_back() {
    cpu::on_every_level(|| {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
        for _ in 0..24 {
            let (data, mut reference) = (drifting(&mut rng, 180_000), Reference::new());
            let mut rest = &data[..];
            while !rest.is_empty() {
                let len = (1 + (rng.usize(..40_000) >> rng.u32(..16))).min(rest.len());
                let block = rest.split_off(..len).unwrap();
                let payload = encoder.encode(block);
                assert_eq!(payload, reference.encode(block));
                if rng.u8(..4) == 0 {
                    decoder.learn(block);
                } else {
                    let mut decoded = vec![0; len];
                    decoder.decode(payload, &mut decoded).unwrap();
                    assert_eq!(decoded, block);
                }
            }
            BlockEncoder::reset(&mut encoder);
            BlockDecoder::reset(&mut decoder);
        }
    });
}

fn example() -> Vec<u8> {
    [&[b'a'; 256][..], b"abaaaaaa"].concat()
}

#[test]
fn the_documented_example_holds() {
    let lanes = [0x80, 0, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80]
        .map(|last| [vec![b'a'; 32], vec![last]].concat());
    let expected = [[0, 0, 33].repeat(8), lanes.concat(), b"b".to_vec()].concat();
    assert_eq!(Encoder::default().encode(&example()), expected);
}

#[test]
fn each_fault_of_a_payload_is_named() {
    let sound = Encoder::default().encode(&example()).to_vec();
    let error_of = |payload: &[u8], len| Decoder::default().decode(payload, &mut vec![0; len]);
    let dirty_padding = [&sound[..56], &[0x81], &sound[57..]].concat();
    for (payload, len, expected) in [
        (&sound[..5], 264, "the lanes are longer than the payload"),
        (&sound[..sound.len() - 1], 264, "an escape has no literal"),
        (&[&sound[..], b"c"].concat(), 264, "the payload has more literals than escapes"),
        (&dirty_padding, 264, "lane 0 goes on after its last symbol"),
        (&[0; 24], 8, "lane 0 ends before its last symbol"),
    ] {
        assert_eq!(error_of(payload, len).unwrap_err().to_string(), expected);
    }
}

/// The reference coder shares `code_lengths`, whose ties and limiting are part of this format too.
#[test]
fn a_long_skewed_payload_never_changes() {
    let skewed =
        |index: u32| (index.trailing_zeros() * 5 + index / 7 % 3 + index.min(40_000) / 9000) as u8;
    let data: Vec<u8> = (1..200_000).map(skewed).collect();
    let payload = Encoder::default().encode(&data).to_vec();
    assert_eq!((payload.len(), crc32fast::hash(&payload)), (109_826, 4_198_488_391));
}
