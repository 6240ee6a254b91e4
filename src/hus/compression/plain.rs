//! A decompressor that reads like the format's description, to hold the tuned one to.

use super::{Decompressed, END, Fault, LENGTH_SYMBOLS, MATCH_BIAS, POINTER_SYMBOLS, SYMBOLS};
use crate::bits::BitReader;
use crate::huffman::{self, MAX_LEN};

pub(super) fn decompress(stream: &[u8], len: usize) -> Result<Decompressed, Fault> {
    let mut decoder = Decoder { reader: BitReader::new(stream), block: None };
    let mut data = Vec::new();
    while data.len() < len {
        let step = decoder.step(&mut data);
        if decoder.reader.remaining() < 0 {
            return Err(Fault::Truncated);
        }
        step?;
    }
    let terminated = data.len() == len
        && decoder.symbol() == Ok(END)
        && decoder.pointer().is_ok()
        && decoder.reader.remaining() >= 0;
    data.truncate(len);
    Ok(Decompressed { data, terminated })
}

/// Each symbol with its code word.
type Tree = Vec<(u16, huffman::Code)>;

struct Block {
    symbols_left: u64,
    symbols: Tree,
    pointers: Tree,
}

struct Decoder<'a> {
    reader: BitReader<'a>,
    block: Option<Block>,
}

impl Decoder<'_> {
    /// A symbol is a byte, or the length of a copy. Before the start of the data lie zeros.
    fn step(&mut self, data: &mut Vec<u8>) -> Result<(), Fault> {
        match self.symbol()? {
            byte @ 0..=255 => data.push(byte as u8),
            END => return Err(Fault::EarlyEnd(data.len())),
            symbol => {
                let distance = self.pointer()? + 1;
                for _ in MATCH_BIAS..symbol.into() {
                    data.push(data.len().checked_sub(distance).map_or(0, |from| data[from]));
                }
            }
        }
        Ok(())
    }

    /// A block is a count of symbols, three tables, and the symbols.
    fn symbol(&mut self) -> Result<u16, Fault> {
        let reader = &mut self.reader;
        if self.block.as_ref().is_none_or(|block| block.symbols_left == 0) {
            let symbols_left = Some(reader.read(16)).filter(|&count| count > 0).unwrap_or(65536);
            let lengths = tree::<LENGTH_SYMBOLS>(reader, 5, |reader, index| {
                Ok((direct_length(reader)?, if index == 2 { 1 + reader.read(2) } else { 1 }))
            })?;
            let symbols = tree::<SYMBOLS>(reader, 9, |reader, _| {
                Ok(match walk(reader, &lengths)? {
                    0 => (0, 1),
                    1 => (0, 3 + reader.read(4)),
                    2 => (0, 20 + reader.read(9)),
                    entry => (entry as u8 - 2, 1),
                })
            })?;
            let pointers =
                tree::<POINTER_SYMBOLS>(reader, 5, |reader, _| Ok((direct_length(reader)?, 1)))?;
            self.block = Some(Block { symbols_left, symbols, pointers });
        }
        let block = self.block.as_mut().unwrap();
        block.symbols_left -= 1;
        walk(reader, &block.symbols)
    }

    /// A pointer is its number of bits, then those below the top one.
    fn pointer(&mut self) -> Result<usize, Fault> {
        Ok(match walk(&mut self.reader, &self.block.as_ref().unwrap().pointers)? {
            0 => 0,
            bits => (1 << (bits - 1)) + self.reader.read(u32::from(bits) - 1) as usize,
        })
    }
}

/// A table is a count and that many lengths, or zero and the one symbol, which takes no bits.
/// `entry` reads a length and says how far on the next one is.
fn tree<const N: usize>(
    reader: &mut BitReader<'_>,
    count_bits: u32,
    entry: impl Fn(&mut BitReader<'_>, usize) -> Result<(u8, u64), Fault>,
) -> Result<Tree, Fault> {
    let count = N.min(reader.read(count_bits) as usize);
    if count == 0 {
        let symbol = reader.read(count_bits) as u16;
        let lone = vec![(symbol, huffman::Code::default())];
        return if usize::from(symbol) < N { Ok(lone) } else { Err(Fault::OutOfRange) };
    }
    let (mut lengths, mut index) = ([0; N], 0);
    while index < count {
        let (len, step) = entry(reader, index)?;
        lengths[index] = len;
        index += step as usize;
    }
    let words: u32 = lengths.iter().filter(|&&len| len > 0).map(|len| 1 << (16 - len)).sum();
    if words > 1 << 16 {
        return Err(Fault::OverSubscribed);
    }
    Ok((0..).zip(huffman::codes(&lengths)).filter(|(_, code)| code.len > 0).collect())
}

/// Three bits; from 7 on, each further one bit adds one, up to a zero bit.
fn direct_length(reader: &mut BitReader<'_>) -> Result<u8, Fault> {
    let mut len = reader.read(3) as u8;
    while len >= 7 && reader.read(1) == 1 {
        len += 1;
        if usize::from(len) > MAX_LEN {
            return Err(Fault::OutOfRange);
        }
    }
    Ok(len)
}

fn walk(reader: &mut BitReader<'_>, tree: &Tree) -> Result<u16, Fault> {
    reader.refill();
    let found = tree.iter().find(|(_, code)| reader.peek(code.len.into()) == u64::from(code.bits));
    let (symbol, code) = found.ok_or(Fault::Unassigned)?;
    reader.consume(code.len.into());
    Ok(*symbol)
}
