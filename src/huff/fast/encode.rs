//! Writes six codes with one store.
//!
//! A code is at most 12 bits and averages under 9, so six nearly always fit the 56 that one store
//! can add. A table entry has the code in its top bits and the length in its bottom ones, so one
//! load serves both: shifted, it joins the group, and added, it moves the position. The lengths'
//! bits end up in the last byte, which no code of a group that fits can reach.
//!
//! The rare cases share one check. A group that is too long is written again a code at a time, and
//! an escaped byte claims a length that makes any group too long.

use super::format::{LANE_LEN_BITS, LANES, share_of};
use super::model::Model;
use crate::bits::{BitWriter, MAX_BITS};
use crate::cpu;
use crate::frame::BlockEncoder;
use crate::huffman::{self, Code};

/// How many codes nearly always fit one write, even for data that does not shrink.
const GROUP: usize = 6;
/// Added to the length of an escaped byte's code, so that its group is too long for one write.
const ESCAPED: u64 = 64;

pub(in crate::huff) struct Encoder {
    model: Model,
    codewords: Codewords,
    lanes: [BitWriter; LANES],
    literals: Vec<u8>,
    payload: BitWriter,
}

/// For each byte, its code in the top bits and that code's length in the bottom ones.
struct Codewords([u64; 256]);

impl Codewords {
    fn of(model: &Model) -> Self {
        let codes = huffman::codes(&model.lengths);
        let word =
            |code: Code| u64::from(code.bits).rotate_right(code.len.into()) | u64::from(code.len);
        let escape = word(codes[usize::from(model.escape.unwrap_or_default())]) | ESCAPED;
        Self(std::array::from_fn(
            |byte| if model.is_escaped(byte) { escape } else { word(codes[byte]) },
        ))
    }

    fn write(&self, bytes: &[u8], lane: &mut BitWriter, literals: &mut Vec<u8>) {
        let (mut groups, tail) = bytes.as_chunks::<GROUP>();
        loop {
            let written = cpu::with_best_instructions!(self.write_short(groups, lane));
            let Some((long, rest)) = groups[written..].split_first() else { break };
            self.write_singly(long, lane, literals);
            groups = rest;
        }
        self.write_singly(tail, lane, literals);
    }

    /// Writes groups for as long as each fits one write, and returns how many.
    #[inline(always)]
    fn write_short(&self, groups: &[[u8; GROUP]], lane: &mut BitWriter) -> usize {
        let (room, part, mut pending) = lane.lend(groups.len() * MAX_BITS as usize / 8);
        let (mut part, mut stored, mut written) = (part.rotate_right(pending), 0, 0);
        for group in groups {
            let (mut bits, mut len) = (part, pending);
            for &byte in group {
                let word = self.0[usize::from(byte)];
                bits |= word.wrapping_shr(len);
                len += word as u32;
            }
            if len > MAX_BITS {
                break;
            }
            // Clear the last byte, where the entries' lengths ended up.
            bits &= !0xff;
            room[stored..][..8].copy_from_slice(&bits.to_be_bytes());
            (part, pending) = (bits << (len & !7), len % 8);
            (stored, written) = (stored + len as usize / 8, written + 1);
        }
        lane.resume(stored, part.rotate_left(pending), pending);
        written
    }

    fn write_singly(&self, bytes: &[u8], lane: &mut BitWriter, literals: &mut Vec<u8>) {
        for &byte in bytes {
            let word = self.0[usize::from(byte)];
            let len = (word % ESCAPED) as u32;
            lane.write(word >> (64 - len), len);
            if word & ESCAPED != 0 {
                literals.push(byte);
            }
        }
    }
}

impl Default for Encoder {
    fn default() -> Self {
        let model = Model::default();
        Self {
            codewords: Codewords::of(&model),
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
            for (lane, writer) in self.lanes.iter_mut().enumerate() {
                self.codewords.write(
                    &piece[share_of(lane, piece.len())],
                    writer,
                    &mut self.literals,
                );
            }
            if self.model.advance(piece) {
                self.codewords = Codewords::of(&self.model);
            }
            data = rest;
        }
    }
}

impl BlockEncoder for Encoder {
    fn reset(&mut self) {
        self.model = Model::default();
        self.codewords = Codewords::of(&self.model);
    }

    fn encode(&mut self, data: &[u8]) -> &[u8] {
        self.literals.clear();
        // Reserving a byte per symbol means that a lane seldom has to grow.
        self.lanes.iter_mut().for_each(|lane| _ = lane.lend(data.len() / LANES));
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
