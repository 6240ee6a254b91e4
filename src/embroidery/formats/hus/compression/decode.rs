//! The table-driven decompressor.

use super::alphabet::{END, LENGTH_SYMBOLS, MATCH_BIAS, MAX_MATCH, POINTER_SYMBOLS, SYMBOLS};
use super::outcome::{Decompressed, Error, Fault};
use crate::bits::BitReader;
use crate::huffman::{MAX_LEN, OverSubscribed, Table};

/// Matches are copied in pieces of this size, the last of which may run over.
const PIECE: usize = 16;
/// Room past the goal for what the last round of the loop writes.
const SLACK: usize = 2 + MAX_MATCH + PIECE;
/// The output starts no larger than this, since the length asked for is only a claim.
const FIRST_GOAL: usize = 1 << 16;

/// Decompresses `len` bytes from `stream`. Memory grows with the bytes that really come out.
pub fn decompress(stream: &[u8], len: usize) -> Result<Decompressed, Error> {
    let (mut decoder, mut data) = (Decoder::new(stream), Vec::new());
    let filled = decoder.fill(&mut data, len).map_err(|fault| decoder.error(fault, stream))?;
    data.truncate(len);
    Ok(Decompressed { data, terminated: filled == len && decoder.finds_end() })
}

/// Decompresses a stream whose length is not known, up to its end symbol and to `limit` bytes.
/// Only zeros may follow it.
pub fn decompress_to_end(stream: &[u8], limit: usize) -> Result<Vec<u8>, Error> {
    let (mut decoder, mut data) = (Decoder::new(stream), Vec::new());
    let ended = match decoder.fill(&mut data, limit.saturating_add(1)) {
        Err(Fault::EarlyEnd(len)) => decoder.finish(stream).map(|()| len),
        Err(fault) => Err(fault),
        Ok(_) => Err(Fault::TooLong(limit)),
    };
    data.truncate(ended.map_err(|fault| decoder.error(fault, stream))?);
    Ok(data)
}

struct Decoder<'a> {
    reader: BitReader<'a>,
    symbols: Table<1024, SYMBOLS>,
    pointers: Table<128, POINTER_SYMBOLS>,
    left_in_block: usize,
}

impl<'a> Decoder<'a> {
    fn new(stream: &'a [u8]) -> Self {
        let reader = BitReader::new(stream);
        Self { reader, symbols: Table::new(), pointers: Table::new(), left_in_block: 0 }
    }

    /// Decodes `len` bytes, or more if a match runs past them, and returns how many.
    fn fill(&mut self, data: &mut Vec<u8>, len: usize) -> Result<usize, Fault> {
        let mut filled = 0;
        while filled < len {
            let goal = len.min(FIRST_GOAL.max(filled.saturating_mul(2)));
            data.resize(data.len().max(goal + SLACK), 0);
            let result = self.start_block().and_then(|()| self.run(data, filled, goal));
            // The reader yields zeros past the end, so any result from there is really a
            // truncation.
            filled = if self.reader.remaining() < 0 { Err(Fault::Truncated) } else { result }?;
        }
        Ok(filled)
    }

    /// Reads what follows the end symbol.
    fn finish(&mut self, stream: &[u8]) -> Result<(), Fault> {
        let pointer = read_pointer(&self.pointers, &mut self.reader);
        let rest = stream.get(self.reader.position().div_ceil(8) as usize..);
        let is_padding = rest.ok_or(Fault::Truncated)?.iter().all(|&byte| byte == 0);
        pointer.ok_or(Fault::Unassigned)?;
        if is_padding { Ok(()) } else { Err(Fault::TrailingData) }
    }

    fn error(&self, fault: Fault, stream: &[u8]) -> Error {
        Error { offset: stream.len().min((self.reader.position() / 8) as usize), fault }
    }

    /// Decodes until `goal` or the end of the block, and returns how much of `data` is filled.
    fn run(&mut self, data: &mut [u8], mut filled: usize, goal: usize) -> Result<usize, Fault> {
        let mut reader = self.reader;
        // Where the block would end if only literals followed. Each match moves it on.
        let mut block_end = filled + self.left_in_block;
        let fault = 'symbols: loop {
            let stop = block_end.min(goal);
            let mut symbol;
            'literals: loop {
                reader.refill();
                for _ in 0..3 {
                    if filled >= stop {
                        break 'symbols None;
                    }
                    let Some(decoded) = self.symbols.decode(&mut reader) else {
                        break 'symbols Some(Fault::Unassigned);
                    };
                    symbol = decoded;
                    let Ok(byte) = u8::try_from(symbol) else { break 'literals };
                    data[filled] = byte;
                    filled += 1;
                }
            }
            if symbol == END {
                break Some(Fault::EarlyEnd(filled));
            }
            let Some(pointer) = read_pointer(&self.pointers, &mut reader) else {
                break Some(Fault::Unassigned);
            };
            let len = usize::from(symbol) - MATCH_BIAS;
            copy_match(data, filled, pointer + 1, len);
            filled += len;
            block_end += len - 1;
        };
        (self.reader, self.left_in_block) = (reader, block_end - filled);
        fault.map_or(Ok(filled), Err)
    }

    fn finds_end(&mut self) -> bool {
        let started = self.start_block().is_ok();
        self.reader.refill();
        started
            && self.symbols.decode(&mut self.reader) == Some(END)
            && read_pointer(&self.pointers, &mut self.reader).is_some()
            && self.reader.remaining() >= 0
    }

    /// Reads a block's count and tables, unless the last block has symbols left.
    fn start_block(&mut self) -> Result<(), Fault> {
        if self.left_in_block > 0 {
            return Ok(());
        }
        self.left_in_block = match self.reader.read(16) {
            0 => 1 << 16,
            count => count as usize,
        };
        let mut lengths = Table::new();
        read_small_table(&mut self.reader, &mut lengths, true)?;
        read_symbol_table(&mut self.reader, &lengths, &mut self.symbols)?;
        read_small_table(&mut self.reader, &mut self.pointers, false)
    }
}

#[inline(always)]
fn read_pointer(table: &Table<128, POINTER_SYMBOLS>, reader: &mut BitReader<'_>) -> Option<usize> {
    reader.refill();
    let bits = u32::from(table.decode(reader)?);
    let extra = bits.saturating_sub(1);
    let pointer = 1 << bits >> 1 | reader.peek(extra);
    reader.consume(extra);
    Some(pointer as usize)
}

#[inline(always)]
fn copy_match(data: &mut [u8], at: usize, distance: usize, len: usize) {
    if distance > at {
        for to in at..at + len {
            data[to] = to.checked_sub(distance).map_or(0, |from| data[from]);
        }
    } else if distance == 1 {
        let piece = [data[at - 1]; PIECE];
        for to in (at..at + len).step_by(PIECE) {
            data[to..to + PIECE].copy_from_slice(&piece);
        }
    } else {
        // Only the first `distance` bytes of a piece are right when it overlaps its source.
        let mut to = at;
        while to < at + len {
            data.copy_within(to - distance..to - distance + PIECE, to);
            to += distance.min(PIECE);
        }
    }
}

/// Reads the count that starts a table. A count of zero stands for the one symbol that follows.
fn read_count<const E: usize, const N: usize>(
    reader: &mut BitReader<'_>,
    bits: u32,
    table: &mut Table<E, N>,
) -> Result<Option<u16>, Fault> {
    match reader.read(bits) as usize {
        0 => {
            let symbol = reader.read(bits) as usize;
            if symbol >= N {
                return Err(Fault::OutOfRange);
            }
            table.build_lone(symbol as u16);
            Ok(None)
        }
        count => Ok(Some(count.min(N) as u16)),
    }
}

/// Reads the table of code lengths, which `skips` zeros after its third entry, or of pointers.
fn read_small_table<const N: usize>(
    reader: &mut BitReader<'_>,
    table: &mut Table<128, N>,
    skips: bool,
) -> Result<(), Fault> {
    let Some(count) = read_count(reader, 5, table)? else { return Ok(()) };
    let (mut used, mut used_count, mut symbol) = ([(0, 0); N], 0, 0);
    while symbol < count {
        let mut len = reader.read(3) as u8;
        if len == 7 {
            let ones = ((reader.peek(16) as u16).leading_ones()).min(10);
            reader.consume((ones + 1).min(10));
            len += ones as u8;
            if usize::from(len) > MAX_LEN {
                return Err(Fault::OutOfRange);
            }
        }
        used[used_count] = (symbol, len);
        used_count += usize::from(len > 0);
        symbol += 1;
        if skips && symbol == 3 {
            symbol += reader.read(2) as u16;
        }
    }
    table.build(&used[..used_count]).map_err(|OverSubscribed| Fault::OverSubscribed)
}

fn read_symbol_table(
    outer_reader: &mut BitReader<'_>,
    lengths: &Table<128, LENGTH_SYMBOLS>,
    table: &mut Table<1024, SYMBOLS>,
) -> Result<(), Fault> {
    // For each kind of entry: the extra bits that it has, and the least symbols that it covers.
    const STEPS: [(u8, u8); 4] = [(0, 1), (4, 3), (9, 20), (0, 1)];
    let Some(count) = read_count(outer_reader, 9, table)? else { return Ok(()) };
    let (mut used, mut used_count, mut symbol) = ([(0, 0); SYMBOLS], 0, 0);
    let mut reader = *outer_reader;
    while symbol < count {
        reader.refill();
        let Some(entry) = lengths.decode(&mut reader) else { break };
        let (extra, least) = STEPS[usize::from(entry.min(3))];
        used[used_count] = (symbol, (entry as u8).wrapping_sub(2));
        used_count += usize::from(entry > 2);
        symbol += u16::from(least) + reader.peek(extra.into()) as u16;
        reader.consume(extra.into());
    }
    *outer_reader = reader;
    if symbol < count {
        return Err(Fault::Unassigned);
    }
    table.build(&used[..used_count]).map_err(|OverSubscribed| Fault::OverSubscribed)
}
