use super::*;
use crate::bits::BitWriter;
use crate::frame::{BlockDecoder, BlockEncoder};
use crate::huffman::{Code, code_lengths, codes};

/// The encoder as `docs/huff-fast.md` has it, a byte at a time.
struct Plain {
    weights: [u32; 256],
    counts: [u32; 256],
    codes: [Code; 256],
    seen: usize,
}

fn ends_interval(seen: usize) -> bool {
    [256, 512, 1024, 2048, 4096].contains(&seen) || seen.is_multiple_of(8192)
}

impl Plain {
    fn new() -> Self {
        Self { weights: [1; 256], counts: [0; 256], codes: codes(&[8; 256]), seen: 0 }
    }

    fn escape(&self) -> Option<usize> {
        (0..256).find(|&byte| self.weights[byte] == 0)
    }

    fn rebuild(&mut self) {
        self.weights = std::array::from_fn(|byte| self.weights[byte] / 2 + 16 * self.counts[byte]);
        self.counts = [0; 256];
        let mut coded = self.weights;
        self.escape().into_iter().for_each(|escape| coded[escape] = 16);
        self.codes = codes(&code_lengths(&coded, 12));
    }

    fn encode(&mut self, mut data: &[u8]) -> Vec<u8> {
        let (mut lanes, mut literals) = (vec![BitWriter::default(); 4], Vec::new());
        while !data.is_empty() {
            let len = (1..data.len()).find(|len| ends_interval(self.seen + len));
            let piece = data.split_off(..len.unwrap_or(data.len())).unwrap();
            for (index, &byte) in piece.iter().enumerate() {
                let mut symbol = usize::from(byte);
                self.counts[symbol] += 1;
                if self.weights[symbol] == 0 {
                    literals.push(byte);
                    symbol = self.escape().unwrap();
                }
                let lane = index.checked_div(piece.len() / 4).map_or(3, |lane| lane.min(3));
                lanes[lane].write(self.codes[symbol].bits.into(), self.codes[symbol].len.into());
            }
            self.seen += piece.len();
            if ends_interval(self.seen) {
                self.rebuild();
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
        let stretch = rng.usize(..60_000) >> rng.u32(..12);
        data.extend((0..stretch).map(|_| base.wrapping_add(rng.u8(..=spread) >> rng.u32(..skew))));
    }
    data.truncate(len);
    data
}

#[test]
fn blocks_of_any_length_equal_the_plain_coder_and_come_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut encoder, mut decoder) = (Encoder::default(), Decoder::default());
    for _ in 0..40 {
        let (data, mut plain) = (drifting(&mut rng, 90_000), Plain::new());
        let mut rest = &data[..];
        while !rest.is_empty() {
            let len = (1 + (rng.usize(..40_000) >> rng.u32(..16))).min(rest.len());
            let block = rest.split_off(..len).unwrap();
            let payload = encoder.encode(block);
            assert_eq!(payload, plain.encode(block));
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
}

#[test]
fn the_documented_example_holds() {
    let data = [&[b'a'; 256][..], b"abaa"].concat();
    let lane = |last: u8| [&[b'a'; 64][..], &[last]].concat();
    let expected =
        [&[0, 0, 65].repeat(4), &lane(0x80), &lane(0), &lane(0x80), &lane(0x80), &b"b"[..]];
    assert_eq!(Encoder::default().encode(&data), expected.concat());
}

#[test]
fn each_fault_of_a_payload_is_named() {
    let data = [&[b'a'; 256][..], b"abaa"].concat();
    let sound = Encoder::default().encode(&data).to_vec();
    let fault = |payload: &[u8], len| Decoder::default().decode(payload, &mut vec![0; len]);
    let dirty_padding = [&sound[..76], &[0x81], &sound[77..]].concat();
    for (payload, len, expected) in [
        (&sound[..5], 260, "the lanes are longer than the payload"),
        (&sound[..sound.len() - 1], 260, "an escape has no literal"),
        (&[&sound[..], b"c"].concat(), 260, "the payload has more literals than escapes"),
        (&dirty_padding, 260, "lane 0 goes on after its last symbol"),
        (&[0; 12], 4, "lane 0 ends before its last symbol"),
    ] {
        assert_eq!(fault(payload, len).unwrap_err(), expected);
    }
}

/// The plain coder shares `code_lengths`, whose ties and limiting are part of this format too.
#[test]
fn a_long_skewed_payload_never_changes() {
    let skewed = |index: u32| (index.trailing_zeros() * 5 + index / 7 % 3 + index / 9000) as u8;
    let data: Vec<u8> = (1..50_000).map(skewed).collect();
    let payload = Encoder::default().encode(&data).to_vec();
    assert_eq!((payload.len(), crc32fast::hash(&payload)), (36_624, 2_908_751_695));
}
