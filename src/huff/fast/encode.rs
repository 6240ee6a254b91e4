use std::mem;

use super::model::Model;
use super::{LANE_LEN_BITS, LANES, share};
use crate::bits::{BitWriter, MAX_BITS};
use crate::frame::BlockEncoder;
use crate::{cpu, huffman};

/// How many codes nearly always fit one write, even for data that does not shrink.
const GROUP: usize = 6;
/// Added to the length of an escaped byte's code, so that its group is too long for one write.
const ESCAPED: u8 = 64;

pub(in crate::huff) struct Encoder {
    model: Model,
    words: Words,
    lanes: [BitWriter; LANES],
    literals: Vec<u8>,
    payload: BitWriter,
}

/// What to write for each byte.
struct Words {
    bits: [u64; 256],
    lens: [u8; 256],
}

impl Words {
    fn of(model: &Model) -> Self {
        let codes = huffman::codes(&model.lengths);
        let escape = codes[usize::from(model.escape.unwrap_or_default())];
        let mut words = Self { bits: [0; 256], lens: [0; 256] };
        for (byte, &own) in codes.iter().enumerate() {
            let (code, mark) = if model.is_escaped(byte) { (escape, ESCAPED) } else { (own, 0) };
            (words.bits[byte], words.lens[byte]) = (code.bits.into(), code.len + mark);
        }
        words
    }

    fn write(&self, bytes: &[u8], lane: &mut BitWriter, literals: &mut Vec<u8>) {
        let (mut groups, tail) = bytes.as_chunks::<GROUP>();
        loop {
            let written = cpu::with_best_instructions(
                #[inline(always)]
                || self.write_short(groups, lane),
            );
            let Some((long, rest)) = groups[written..].split_first() else { break };
            self.write_singly(long, lane, literals);
            groups = rest;
        }
        self.write_singly(tail, lane, literals);
    }

    /// Writes groups for as long as each fits one write, and returns how many.
    #[inline(always)]
    fn write_short(&self, groups: &[[u8; GROUP]], lane: &mut BitWriter) -> usize {
        let (mut writer, mut written) = (mem::take(lane), 0);
        for group in groups {
            let (mut bits, mut len) = (0u64, 0);
            for &byte in group {
                let word_len = u32::from(self.lens[usize::from(byte)]);
                bits = bits.wrapping_shl(word_len) | self.bits[usize::from(byte)];
                len += word_len;
            }
            if len > MAX_BITS {
                break;
            }
            writer.write(bits, len);
            written += 1;
        }
        *lane = writer;
        written
    }

    fn write_singly(&self, bytes: &[u8], lane: &mut BitWriter, literals: &mut Vec<u8>) {
        for &byte in bytes {
            let len = self.lens[usize::from(byte)];
            lane.write(self.bits[usize::from(byte)], (len % ESCAPED).into());
            if len >= ESCAPED {
                literals.push(byte);
            }
        }
    }
}

impl Default for Encoder {
    fn default() -> Self {
        let model = Model::default();
        Self {
            words: Words::of(&model),
            model,
            lanes: Default::default(),
            literals: Vec::new(),
            payload: BitWriter::default(),
        }
    }
}

impl Encoder {
    fn fill_lanes(&mut self, mut data: &[u8]) {
        while !data.is_empty() {
            let (piece, rest) = data.split_at(self.model.piece_len(data.len()));
            let share = share(piece.len());
            for lane in 0..LANES {
                let end = if lane + 1 < LANES { (lane + 1) * share } else { piece.len() };
                self.words.write(
                    &piece[lane * share..end],
                    &mut self.lanes[lane],
                    &mut self.literals,
                );
            }
            if self.model.advance(piece) {
                self.words = Words::of(&self.model);
            }
            data = rest;
        }
    }
}

impl BlockEncoder for Encoder {
    fn reset(&mut self) {
        self.model = Model::default();
        self.words = Words::of(&self.model);
    }

    fn encode(&mut self, data: &[u8]) -> &[u8] {
        self.literals.clear();
        self.fill_lanes(data);
        for lane in &mut self.lanes {
            lane.pad();
            self.payload.write(lane.bit_len() / 8, LANE_LEN_BITS);
        }
        for lane in &mut self.lanes {
            self.payload.extend(lane.drain());
        }
        self.payload.extend(&self.literals);
        self.payload.drain()
    }
}
