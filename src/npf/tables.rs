//! The coder of Öztürk's paper: a chunk at a time, through precomputed state tables.
//!
//! It is the reference implementation for the optimised kernels. PL has tables only up to D=8.

use super::coder::{Alphabet, Kernel, Parts};
use super::width::Width;
use super::width::{Code, length_code, payload_code, read_lengths, value_of};
use crate::bits::{BitReader, BitWriter};

pub(super) struct Tables {
    alphabet: Alphabet,
    /// A column for each value.
    payload: Option<Appender>,
    /// A column for each length, less one.
    boundaries: Appender,
    /// By unused zeros and the next byte of DI.
    lengths: Vec<[Lengths; 256]>,
    /// By the next eight bits of PL and a length, less one: the value.
    values: Vec<[u16; 8]>,
    /// By the bits used of a PL byte and a length, less one: the bytes passed and the bits used.
    steps: [[(u8, u8); 8]; 8],
}

/// Appends codes. A row stands for the bits that await a full byte, with a one above them.
struct Appender {
    columns: usize,
    cells: Vec<Appended>,
}

struct Appended {
    bytes: [u8; 4],
    count: u8,
    next_row: u8,
}

#[derive(Default)]
struct Lengths {
    lengths: [u8; 8],
    count: u8,
    zeros: u8,
}

impl Appender {
    fn new(codes: impl Iterator<Item = Code>) -> Self {
        let codes: Vec<Code> = codes.collect();
        let cell = |row: u32, (bits, length): Code| {
            let joined = row << length | bits;
            let (total, left) = (joined.ilog2(), joined.ilog2() % 8);
            Appended {
                bytes: (joined << (32 - total)).to_be_bytes(),
                count: (total / 8) as u8,
                next_row: (1 << left | joined & ((1 << left) - 1)) as u8,
            }
        };
        let cells = (1..256).flat_map(|row| codes.iter().map(move |&code| cell(row, code)));
        Self { columns: codes.len(), cells: cells.collect() }
    }

    /// Appends a piece at a time, since reserving for the longest codes would take several times
    /// the memory that most data needs.
    fn append(&self, mut columns: impl ExactSizeIterator<Item = u32>, writer: &mut BitWriter) {
        while columns.len() > 0 {
            self.append_piece(columns.by_ref().take(4096), writer);
        }
    }

    fn append_piece(&self, columns: impl ExactSizeIterator<Item = u32>, writer: &mut BitWriter) {
        let (room, part, pending) = writer.lend(3 * columns.len());
        let (mut row, mut written) = (1 << pending | part as usize, 0);
        for column in columns {
            let cell = &self.cells[(row - 1) * self.columns + column as usize];
            room[written..written + 4].copy_from_slice(&cell.bytes);
            written += usize::from(cell.count);
            row = cell.next_row.into();
        }
        writer.resume(written, row as u64, row.ilog2());
    }
}

impl Tables {
    pub(super) fn new(alphabet: Alphabet) -> Self {
        use std::array::from_fn;
        let d = alphabet.width.bits();
        let lengths = |zeros, byte| {
            let mut cell = Lengths::default();
            cell.zeros = read_lengths(d, zeros, byte, |length| {
                cell.lengths[usize::from(cell.count)] = length;
                cell.count += 1;
            });
            cell
        };
        let value = |byte: u32, length: u32| value_of((byte >> (8 - length), length)) as u16;
        let step = |bits: usize| (bits as u8 / 8, bits as u8 % 8);
        Self {
            alphabet,
            payload: (d <= 8).then(|| Appender::new((0..1 << d).map(payload_code))),
            boundaries: Appender::new((1..=d).map(|length| length_code(d, length))),
            lengths: (0..d as u8 - 1).map(|zeros| from_fn(|i| lengths(zeros, i as u8))).collect(),
            values: (0..256).map(|byte| from_fn(|i| value(byte, i as u32 + 1))).collect(),
            steps: from_fn(|used| from_fn(|i| step(used + i + 1))),
        }
    }

    /// Turns a chunk as read from the top bit into its value, or back.
    fn in_byte_order(&self, chunk: u32) -> u32 {
        if self.alphabet.width == Width::D16 { (chunk as u16).swap_bytes().into() } else { chunk }
    }
}

impl Kernel for Tables {
    fn split(&self, data: &[u8], count: usize, parts: &mut Parts) {
        let (d, forward) = (self.alphabet.width.bits(), self.alphabet.forward());
        let values = || {
            let mut reader = BitReader::new(data);
            let chunks = (0..count).map(move |_| self.in_byte_order(reader.read(d) as u32));
            chunks.map(|chunk| forward.map_or(chunk, |table| table[chunk as usize]))
        };
        match &self.payload {
            Some(table) => table.append(values(), &mut parts.pl),
            None => values().map(payload_code).for_each(|(bits, n)| parts.pl.write(bits.into(), n)),
        }
        self.boundaries.append(values().map(|value| payload_code(value).1 - 1), &mut parts.di);
    }

    fn lengths(&self, di: &[u8], zeros: &mut u8, lengths: &mut [u8]) -> usize {
        let mut count = 0;
        for &byte in di {
            let cell = &self.lengths[usize::from(*zeros)][usize::from(byte)];
            lengths[count..count + 8].copy_from_slice(&cell.lengths);
            count += usize::from(cell.count);
            *zeros = cell.zeros;
        }
        count
    }

    fn join(&self, lengths: &[u8], pl: &[u8], start: u64, data: &mut [u8]) -> Option<u64> {
        let (d, inverse) = (self.alphabet.width.bits(), self.alphabet.inverse());
        let (mut byte, mut used) = (start / 8, (start % 8) as u8);
        let mut chunks = BitWriter::default();
        for &length in lengths {
            let reader = BitReader::at(pl, 8 * byte + u64::from(used));
            let column = usize::from(length - 1);
            let (value, step) = if d <= 8 {
                let value = self.values[reader.peek(8) as usize][column];
                (value.into(), self.steps[usize::from(used)][column])
            } else {
                let code = (reader.peek(length.into()) as u32, length.into());
                (value_of(code), ((used + length) / 8, (used + length) % 8))
            };
            (byte, used) = (byte + u64::from(step.0), step.1);
            if value >> d != 0 {
                return None;
            }
            let chunk = inverse.map_or(value, |table| table[value as usize]);
            chunks.write(self.in_byte_order(chunk).into(), d);
        }
        data.copy_from_slice(&chunks.into_bytes());
        Some(8 * byte + u64::from(used))
    }
}
