//! Reads the eight lanes in step.
//!
//! Within a lane each lookup waits for the length from the last, so the processor overlaps those
//! of different lanes. The code is complete, so any bits decode to something and the loop checks
//! nothing: a lane that runs into the next is caught after the piece, by its position.

use super::format::{LANE_LEN_BITS, LANES, MAX_CODE_LEN, share_of};
use super::model::{LONGEST_INTERVAL, Model};
use crate::bits::{BitReader, MAX_BITS, Refill};
use crate::cpu;
use crate::frame::{BlockDecoder, BlockError};
use crate::huffman::Table;

/// How many codes one refill covers.
const GROUP: usize = (MAX_BITS / MAX_CODE_LEN) as usize;
const MOST_GROUPS: usize = LONGEST_INTERVAL / LANES / GROUP;

pub(in crate::huff) struct Decoder {
    model: Model,
    table: Table<{ 1 << MAX_CODE_LEN }, 256>,
    /// Each lane's decoded bytes, before they are copied out. Fixed offsets save a register per
    /// lane.
    shares: [[[u8; GROUP]; MOST_GROUPS]; LANES],
}

/// The parts of a payload that are still to be read.
struct Parts<'a> {
    payload: &'a [u8],
    /// In bits from the payload's start, as are the `ends`.
    positions: [u64; LANES],
    ends: [u64; LANES],
    literals: &'a [u8],
}

impl<'a> Parts<'a> {
    fn of(payload: &'a [u8]) -> Option<Self> {
        let mut header = BitReader::new(payload);
        let (mut positions, mut ends) = ([0; LANES], [0; LANES]);
        let mut edge = LANES as u64 * u64::from(LANE_LEN_BITS);
        for lane in 0..LANES {
            positions[lane] = edge;
            edge += 8 * header.read(LANE_LEN_BITS);
            ends[lane] = edge;
        }
        Some(Self { payload, positions, ends, literals: payload.get((edge / 8) as usize..)? })
    }

    fn check_within_lanes(&self) -> Result<(), String> {
        let overrun = (0..LANES).find(|&lane| self.positions[lane] > self.ends[lane]);
        overrun.map_or(Ok(()), |lane| Err(format!("lane {lane} ends before its last symbol")))
    }

    fn check_used_up(&self) -> Result<(), String> {
        for (lane, (&position, end)) in self.positions.iter().zip(self.ends).enumerate() {
            let padding = (end - position) as u32;
            if padding >= 8 || BitReader::at(self.payload, position).peek(padding) != 0 {
                return Err(format!("lane {lane} goes on after its last symbol"));
            }
        }
        match self.literals {
            [] => Ok(()),
            _ => Err("the payload has more literals than escapes".into()),
        }
    }
}

impl Default for Decoder {
    fn default() -> Self {
        let mut decoder =
            Self { model: Model::default(), table: Table::new(), shares: [[[0; _]; _]; _] };
        decoder.rebuild();
        decoder
    }
}

impl Decoder {
    fn rebuild(&mut self) {
        self.table.build_complete(&self.model.lengths);
    }

    fn fill(&mut self, parts: &mut Parts<'_>, mut data: &mut [u8]) -> Result<(), String> {
        while !data.is_empty() {
            let (piece, rest) = data.split_at_mut(self.model.piece_len(data.len()));
            cpu::with_best_instructions!(self.read_lanes(parts, piece));
            parts.check_within_lanes()?;
            self.replace_escapes(&mut parts.literals, piece)?;
            if self.model.advance(piece) {
                self.rebuild();
            }
            data = rest;
        }
        Ok(())
    }

    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "the lanes advance in step")]
    fn read_lanes(&mut self, parts: &mut Parts<'_>, piece: &mut [u8]) {
        let (payload, mut positions) = (parts.payload, parts.positions);
        let groups = piece.len() / LANES / GROUP;
        for group in 0..groups.min(MOST_GROUPS) {
            let mut refills = [Refill::default(); LANES];
            for lane in 0..LANES {
                refills[lane] = Refill::at(payload, positions[lane]);
            }
            for index in 0..GROUP {
                for lane in 0..LANES {
                    self.shares[lane][group][index] =
                        self.table.decode_complete(&mut refills[lane]) as u8;
                }
            }
            for lane in 0..LANES {
                positions[lane] = refills[lane].position(positions[lane]);
            }
        }

        for (lane, position) in positions.iter_mut().enumerate() {
            let range = share_of(lane, piece.len());
            let (grouped, tail) = piece[range].split_at_mut(groups * GROUP);
            grouped.copy_from_slice(self.shares[lane][..groups].as_flattened());
            for byte in tail {
                let mut refill = Refill::at(payload, *position);
                *byte = self.table.decode_complete(&mut refill) as u8;
                *position = refill.position(*position);
            }
        }
        parts.positions = positions;
    }

    /// Puts the literals in the escapes' places.
    fn replace_escapes(&self, literals: &mut &[u8], mut piece: &mut [u8]) -> Result<(), String> {
        let Some(escape) = self.model.escape else { return Ok(()) };
        while let Some(at) = memchr::memchr(escape, piece) {
            let &literal = literals.split_off_first().ok_or("an escape has no literal")?;
            piece[at] = literal;
            piece = &mut piece[at + 1..];
        }
        Ok(())
    }
}

impl BlockDecoder for Decoder {
    fn reset(&mut self) {
        self.model = Model::default();
        self.rebuild();
    }

    fn decode(&mut self, payload: &[u8], data: &mut [u8]) -> Result<(), BlockError> {
        let mut parts = Parts::of(payload).ok_or("the lanes are longer than the payload")?;
        self.fill(&mut parts, data)?;
        Ok(parts.check_used_up()?)
    }

    fn learn(&mut self, data: &[u8]) {
        self.model.learn(data);
        self.rebuild();
    }
}
