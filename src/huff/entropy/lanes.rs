//! Encodes and decodes symbols in eight interleaved bit streams. Symbol `i` goes on lane `i % 8`.
//!
//! The lanes are independent, so the decoder has eight table lookups in flight where one stream
//! would wait for each in turn. Every code is complete and at most 11 bits long. So a lookup cannot
//! fail, five fit one refill, and damage shows only as a lane that ends in the wrong place.

use std::mem;

#[cfg(target_arch = "x86_64")]
use super::avx512::VectorCodewords;
use super::format::{LANES, Lanes, Lengths, MAX_CODE_LEN};
use crate::bits::{BitReader, BitWriter, MAX_BITS, Refill};
use crate::huff::payload::PayloadError;
use crate::{cpu, huffman};

/// The length of a symbol that has no code, which makes its group too long for one store.
const UNCODED: u64 = 64;
/// How many codes one refill covers.
const REFILL: usize = (MAX_BITS / MAX_CODE_LEN as u32) as usize;
/// A vector store may reach this far past the end of a lane.
const SLACK: usize = 64;
const ENTRIES: usize = 1 << MAX_CODE_LEN;

/// A code, ready for writing.
pub(super) struct Codewords {
    /// For each symbol, its code in the top bits and that code's length in the bottom ones.
    codewords: [u64; 256],
    /// The shortest codeword, which stands in for a symbol that has none.
    filler: u64,
    #[cfg(target_arch = "x86_64")]
    vector: Option<VectorCodewords>,
}

impl Codewords {
    pub(super) fn of(lengths: &Lengths) -> Self {
        let codewords = huffman::codes(lengths).map(|code| match code.len {
            0 => UNCODED,
            len => u64::from(code.bits).rotate_right(len.into()) | u64::from(len),
        });
        let filler = codewords.iter().copied().min_by_key(|&word| word as u8).unwrap_or_default();
        Self {
            codewords,
            filler,
            #[cfg(target_arch = "x86_64")]
            vector: cpu::level().avx512().map(|avx512| {
                VectorCodewords::new(avx512, |symbol| {
                    let own = codewords[usize::from(symbol)];
                    let word = if own == UNCODED { filler } else { own };
                    ((word >> (64 - word as u8)) as u16, word as u8, own == UNCODED)
                })
            }),
        }
    }

    /// Writes the lanes with their lengths, and lists the symbols that had no code. `bits` is
    /// roughly what a symbol will take, and changes only the speed.
    pub(super) fn write(
        &self,
        symbols: &[u8],
        bits: u32,
        payload: &mut BitWriter,
        outliers: &mut Vec<u32>,
    ) {
        outliers.clear();
        let most = symbols.len().div_ceil(LANES) * usize::from(MAX_CODE_LEN) / 8 + 1;
        let (lens, room) = payload.lend(LANES * (2 + most) + SLACK).0.split_at_mut(2 * LANES);
        let mut used = 0;
        for (lane, len) in lens.as_chunks_mut().0.iter_mut().enumerate() {
            let free = room.len() - used;
            let mut writer = Lane { room: &mut room[used..], part: 0, pending: 0 };
            let at = lane;
            #[cfg(target_arch = "x86_64")]
            let at = at + self.write_vectors(symbols, lane, &mut writer, outliers);
            match bits {
                ..=4 => self.write_lane::<{ 8 * LANES }>(symbols, at, &mut writer, outliers),
                5 => self.write_lane::<{ 7 * LANES }>(symbols, at, &mut writer, outliers),
                6 => self.write_lane::<{ 6 * LANES }>(symbols, at, &mut writer, outliers),
                _ => self.write_lane::<{ 5 * LANES }>(symbols, at, &mut writer, outliers),
            }
            let size = free - writer.room.len() + usize::from(writer.pending > 0);
            *len = u16::try_from(size).expect("a segment's limit bounds a lane").to_le_bytes();
            used += size;
        }
        payload.resume(2 * LANES + used, 0, 0);
        outliers.sort_unstable();
    }

    /// Starts a lane with AVX-512 if there is any, and returns how many of `symbols` that covered.
    #[cfg(target_arch = "x86_64")]
    fn write_vectors(
        &self,
        symbols: &[u8],
        lane: usize,
        writer: &mut Lane<'_>,
        outliers: &mut Vec<u32>,
    ) -> usize {
        let Some(vector) = &self.vector else { return 0 };
        let groups = symbols.as_chunks().0;
        let (written, part, pending) = vector.write(groups, lane, writer.room, outliers);
        writer.room = &mut mem::take(&mut writer.room)[written..];
        writer.store(part << 1 << (63 - pending), pending);
        size_of_val(groups)
    }

    /// Takes the lane's symbols from each `GROUP` bytes, which nearly always fit one store.
    fn write_lane<const GROUP: usize>(
        &self,
        symbols: &[u8],
        mut at: usize,
        writer: &mut Lane<'_>,
        outliers: &mut Vec<u32>,
    ) {
        while at < symbols.len() {
            at += GROUP
                * cpu::with_best_instructions!(
                    self.write_short::<GROUP>(symbols[at..].as_chunks().0, writer)
                );
            for at in (at..symbols.len().min(at + GROUP)).step_by(LANES) {
                let mut word = self.codewords[usize::from(symbols[at])];
                if word == UNCODED {
                    outliers.push(at as u32);
                    word = self.filler;
                }
                writer.store(writer.part | word >> writer.pending, writer.pending + word as u32);
            }
            at += GROUP;
        }
    }

    /// Writes groups for as long as each fits one store, and returns how many.
    #[inline(always)]
    fn write_short<const GROUP: usize>(
        &self,
        groups: &[[u8; GROUP]],
        writer: &mut Lane<'_>,
    ) -> usize {
        // A copy, which stays in registers.
        let mut lane = Lane { room: mem::take(&mut writer.room), ..*writer };
        let mut rest = groups;
        while let [group, later @ ..] = rest {
            let (mut bits, mut len) = (lane.part, lane.pending);
            for row in group.as_chunks::<LANES>().0 {
                let word = self.codewords[usize::from(row[0])];
                bits |= word.wrapping_shr(len);
                len += word as u32;
            }
            if !lane.store(bits, len) {
                break;
            }
            rest = later;
        }
        *writer = lane;
        groups.len() - rest.len()
    }
}

/// A lane being written: the `room` after its whole bytes, and `pending` bits at the top of `part`.
struct Lane<'a> {
    room: &'a mut [u8],
    part: u64,
    pending: u32,
}

impl Lane<'_> {
    /// Stores the top `len` of `bits`, which start with the pending ones, unless they are too many.
    #[inline(always)]
    fn store(&mut self, bits: u64, len: u32) -> bool {
        // Clear the last byte, where the entries' lengths ended up.
        let bits = bits & !0xff;
        // Storing before the test keeps the compiler from holding every codeword until after it.
        self.room[..8].copy_from_slice(&bits.to_be_bytes());
        if len > MAX_BITS {
            return false;
        }
        self.room = &mut mem::take(&mut self.room)[len as usize / 8..];
        (self.part, self.pending) = (bits << (len & !7), len % 8);
        true
    }
}

/// The decoding table: for each 11 bits, the symbol and the length of the codeword that they start
/// with.
///
/// The two are stored apart, because two loads are cheaper than one load and a shift.
pub(super) struct Table {
    symbols: [u8; ENTRIES],
    lens: [u8; ENTRIES],
}

impl Table {
    /// `lengths` must give a complete code.
    pub(super) fn of(lengths: &Lengths) -> Self {
        let mut table = Self { symbols: [0; _], lens: [0; _] };
        for (symbol, code) in
            (0..=u8::MAX).zip(huffman::codes(lengths)).filter(|(_, code)| code.len > 0)
        {
            let count = ENTRIES >> code.len;
            let start = usize::from(code.bits) * count;
            table.symbols[start..start + count].fill(symbol);
            table.lens[start..start + count].fill(code.len);
        }
        table
    }

    /// Fills `symbols` from the whole of `lanes`.
    pub(super) fn read(&self, lanes: Lanes<'_>, symbols: &mut [u8]) -> Result<(), PayloadError> {
        let (mut positions, mut ends, mut edge) = ([0; LANES], [0; LANES], 0);
        for lane in 0..LANES {
            positions[lane] = edge;
            edge += 8 * lanes.lens[lane] as u64;
            ends[lane] = edge;
        }
        let (groups, tail) = symbols.as_chunks_mut();
        cpu::with_best_instructions!(self.read_groups(lanes.bytes, &mut positions, groups));
        for (symbol, lane) in tail.iter_mut().zip((0..LANES).cycle()) {
            let mut refill = Refill::at(lanes.bytes, positions[lane]);
            *symbol = self.take(&mut refill);
            positions[lane] = refill.position(positions[lane]);
        }
        let is_used_up = |lane: usize| match ends[lane].checked_sub(positions[lane]) {
            Some(padding @ 0..8) => {
                BitReader::at(lanes.bytes, positions[lane]).peek(padding as u32) == 0
            }
            _ => false,
        };
        (0..LANES)
            .find(|&lane| !is_used_up(lane))
            .map_or(Ok(()), |lane| Err(PayloadError::Lane(lane)))
    }

    #[inline(always)]
    fn read_groups(
        &self,
        bytes: &[u8],
        positions: &mut [u64; LANES],
        groups: &mut [[u8; REFILL * LANES]],
    ) {
        for group in groups {
            let mut refills = [Refill::default(); LANES];
            for lane in 0..LANES {
                refills[lane] = Refill::at(bytes, positions[lane]);
            }
            for row in 0..REFILL {
                for lane in 0..LANES {
                    group[row * LANES + lane] = self.take(&mut refills[lane]);
                }
            }
            for lane in 0..LANES {
                positions[lane] = refills[lane].position(positions[lane]);
            }
        }
    }

    #[inline(always)]
    fn take(&self, bits: &mut Refill) -> u8 {
        let entry = bits.peek(MAX_CODE_LEN.into()) as usize;
        bits.consume(self.lens[entry].into());
        self.symbols[entry]
    }
}

#[test]
fn every_kernel_writes_each_symbol_on_its_lane() {
    cpu::on_every_level(|| {
        let rng = &mut fastrand::Rng::with_seed(1);
        for round in 0..200 {
            // Steep weights give the longest and the shortest codewords, and zeros give outliers.
            let (used, steepness) = (rng.usize(2..=256), rng.u32(1..20));
            let mut weights = [0; 256];
            weights[..used].fill_with(|| 1 << rng.u32(..steepness));
            rng.shuffle(&mut weights);
            let lengths: Lengths = huffman::code_lengths(&weights, MAX_CODE_LEN);
            let alphabet = Vec::from_iter((0..rng.usize(1..9)).map(|_| rng.u8(..)));
            let len = 512 * rng.usize(..6) + if round % 2 == 0 { 0 } else { rng.usize(..512) };
            let symbols = Vec::from_iter((0..len).map(|_| rng.choice(&alphabet).copied().unwrap()));

            let codes = huffman::codes(&lengths);
            let filler = codes.iter().filter(|code| code.len > 0).min_by_key(|code| code.len);
            let code_at = |at: usize| &codes[usize::from(symbols[at])];
            let lanes: [Vec<u8>; LANES] = std::array::from_fn(|lane| {
                let mut writer = BitWriter::default();
                for code in (lane..len).step_by(LANES).map(code_at) {
                    let code = if code.len > 0 { code } else { filler.unwrap() };
                    writer.write(code.bits.into(), code.len.into());
                }
                writer.into_bytes()
            });
            let sizes = lanes.each_ref().map(|lane| (lane.len() as u16).to_le_bytes());

            let (mut payload, mut outliers) = (BitWriter::default(), Vec::new());
            Codewords::of(&lengths).write(&symbols, rng.u32(..9), &mut payload, &mut outliers);
            assert_eq!(payload.drain(), [sizes.concat(), lanes.concat()].concat());
            let uncoded = (0..len).filter(|&at| code_at(at).len == 0);
            assert_eq!(outliers, Vec::from_iter(uncoded.map(|at| at as u32)));
        }
    });
}
