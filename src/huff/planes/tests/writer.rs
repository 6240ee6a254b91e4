//! A plain encoder that makes each choice at random, so that it writes all that the format allows.

use fastrand::Rng;

use crate::bits::BitWriter;
use crate::huff::entropy::reference::canonical;
use crate::huff::planes::reference;
use crate::huffman;

type Code = std::collections::BTreeMap<(u8, u32), u8>;

pub(super) struct Writer {
    pub(super) payload: Vec<u8>,
    codes: [Option<Code>; 8],
    rng: Rng,
}

impl Writer {
    pub(super) fn new(seed: u64) -> Self {
        Self { payload: Vec::new(), codes: Default::default(), rng: Rng::with_seed(seed) }
    }

    pub(super) fn segment(&mut self, data: &[u8], transform: usize, width: usize) {
        self.payload.push((16 * transform + width) as u8);
        self.payload.extend(&data.len().to_le_bytes()[..3]);
        let transformed = reference::transform(data, transform, width);
        for plane in 0..width {
            let bytes: Vec<u8> = transformed[plane..].iter().step_by(width).copied().collect();
            if self.rng.u8(..3) > 0 {
                self.symbols(&bytes, plane);
                continue;
            }
            let base = bytes[0].wrapping_sub(self.rng.u8(..16));
            self.payload.extend([4, base]);
            let half = |byte: &u8| byte.wrapping_sub(base) % 16;
            let pair = |two: &[u8]| half(&two[0]) + 16 * two.get(1).map_or(9, half);
            self.symbols(&bytes.chunks(2).map(pair).collect::<Vec<u8>>(), plane);
            self.patches(&bytes, |byte| byte.wrapping_sub(base) >= 16);
        }
    }

    fn symbols(&mut self, symbols: &[u8], plane: usize) {
        let kind = self.rng.u8(..3 + u8::from(self.codes[plane].is_some()));
        self.payload.push(kind);
        match kind {
            0 => return self.payload.extend(symbols),
            1 => {
                self.payload.push(symbols[1]);
                return self.patches(symbols, |symbol| symbol != symbols[1]);
            }
            2 => self.codes[plane] = Some(self.table(symbols)),
            _ => {}
        }
        let code = self.codes[plane].clone().unwrap();
        let mut words = [None; 256];
        code.iter().for_each(|(&word, &symbol)| words[usize::from(symbol)] = Some(word));
        let (&filler, _) = code.last_key_value().unwrap();
        let lanes = [0, 1, 2, 3, 4, 5, 6, 7].map(|lane| {
            let mut bits = BitWriter::default();
            for &symbol in symbols[lane..].iter().step_by(8) {
                let (len, word) = words[usize::from(symbol)].unwrap_or(filler);
                bits.write(word.into(), len.into());
            }
            bits.into_bytes()
        });
        self.payload.extend(lanes.iter().flat_map(|lane| (lane.len() as u16).to_le_bytes()));
        self.payload.extend(lanes.concat());
        self.patches(symbols, |symbol| words[usize::from(symbol)].is_none());
    }

    fn table(&mut self, symbols: &[u8]) -> Code {
        let mut counts = [0; 256];
        symbols[9..].iter().for_each(|&symbol| counts[usize::from(symbol)] += 64);
        // Words that nothing uses, as long as the format allows.
        let first = self.rng.usize(..200);
        (0..self.rng.usize(2..8)).for_each(|step| counts[first + step] += 1 << step);
        let lengths = huffman::code_lengths(&counts, 11);

        let (mut bits, mut at, mut last) = (BitWriter::default(), 0, 0);
        while at < 256 {
            let same = lengths[at..].iter().take_while(|&&length| length == last).count();
            let times = if self.rng.u8(..4) == 0 { same / 2 } else { same };
            match times as u64 {
                times @ 19.. => bits.write((13 << 8) + times - 19, 12),
                times @ 3.. => bits.write((12 << 4) + times - 3, 8),
                _ => bits.write(lengths[at].into(), 4),
            }
            last = lengths[at];
            at += if times < 3 { 1 } else { times };
        }
        self.payload.extend(bits.into_bytes());
        canonical(&lengths).unwrap()
    }

    fn patches(&mut self, bytes: &[u8], is_wrong: impl Fn(u8) -> bool) {
        let (mut patches, mut next) = (Vec::new(), 0);
        for at in (0..bytes.len()).filter(|&at| is_wrong(bytes[at])) {
            patches.extend(varint(at - next));
            patches.push(bytes[at]);
            next = at + 1;
        }
        self.payload.extend(varint(patches.len()));
        self.payload.extend(patches);
    }
}

fn varint(value: usize) -> Vec<u8> {
    match value {
        ..128 => vec![value as u8],
        _ => [vec![value as u8 | 128], varint(value / 128)].concat(),
    }
}
