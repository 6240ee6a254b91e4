//! The reference decompressor. It follows the format's description, and tests check the optimised
//! one against it.

use super::alphabet::{END, LENGTH_SYMBOLS, MATCH_BIAS, POINTER_SYMBOLS, SYMBOLS};
use super::outcome::{Decompressed, Fault};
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
            let lengths = length_tree(reader)?;
            let symbols = symbol_tree(reader, &lengths)?;
            let pointers = pointer_tree(reader)?;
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

/// The first table is the code in which the second is written. Its symbols 3 to 5 stand for code
/// lengths of 1 to 3, which few tables have, so two bits after symbol 2 say how many to pass over.
fn length_tree(reader: &mut BitReader<'_>) -> Result<Tree, Fault> {
    tree::<LENGTH_SYMBOLS>(reader, 5, |reader, symbol| {
        let len = direct_length(reader)?;
        let passed_over = if symbol == 2 { reader.read(2) } else { 0 };
        Ok((len, 1 + passed_over))
    })
}

/// The second table is the code for bytes and copies. Most of its 511 symbols are unused, so three
/// entries stand for one, a few and many lengths of zero. Any other entry is a length plus 2.
fn symbol_tree(reader: &mut BitReader<'_>, lengths: &Tree) -> Result<Tree, Fault> {
    tree::<SYMBOLS>(reader, 9, |reader, _| {
        Ok(match walk(reader, lengths)? {
            0 => (0, 1),
            1 => (0, 3 + reader.read(4)),
            2 => (0, 20 + reader.read(9)),
            entry => (entry as u8 - 2, 1),
        })
    })
}

/// The third table is the code for how many bits a pointer has. Its lengths are simply listed.
fn pointer_tree(reader: &mut BitReader<'_>) -> Result<Tree, Fault> {
    tree::<POINTER_SYMBOLS>(reader, 5, |reader, _| Ok((direct_length(reader)?, 1)))
}

/// A table gives only the length of each symbol's code word, 0 for none: the code is canonical, so
/// the words follow from that. It opens with how many symbols it covers. A count of zero is
/// followed by the code's one symbol, which then takes no bits at all.
///
/// `entry` reads the length of the given symbol, and says how many symbols on the next entry is.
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
    // A word of n bits begins 2^(16 − n) of the 16-bit strings, and no two words begin the same.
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

/// The symbol whose code word comes next.
fn walk(reader: &mut BitReader<'_>, tree: &Tree) -> Result<u16, Fault> {
    reader.refill();
    let found = tree.iter().find(|(_, code)| reader.peek(code.len.into()) == u64::from(code.bits));
    let (symbol, code) = found.ok_or(Fault::Unassigned)?;
    reader.consume(code.len.into());
    Ok(*symbol)
}
