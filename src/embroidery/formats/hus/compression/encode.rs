//! The compressor.

use super::alphabet::{END, LENGTH_SYMBOLS, MATCH_BIAS, POINTER_SYMBOLS, SYMBOLS};
use super::matches::{Matches, Prices, Token};
use crate::bits::BitWriter;
use crate::huffman::{self, Code};

/// With the end symbol, a block of nothing but literals still fits its 16-bit count.
const BLOCK_LEN: usize = 65_534;
/// The longest code that real files have.
const MAX_CODE_LEN: u8 = 15;
/// Each round parses with the costs from the previous round's code. More rounds gain almost
/// nothing.
const ROUNDS: usize = 3;

/// Compresses `data` as the makers' software would accept it.
pub fn compress(data: &[u8]) -> Vec<u8> {
    let mut writer = BitWriter::default();
    for start in (0..data.len().max(1)).step_by(BLOCK_LEN) {
        let end = data.len().min(start + BLOCK_LEN);
        let matches = Matches::find(data, start..end);
        let mut prices = Prices { symbols: [6; SYMBOLS], pointers: [3; POINTER_SYMBOLS] };
        let parses = (0..ROUNDS).map(|_| {
            let block = Block::new(matches.cheapest(&prices), end == data.len());
            prices = Prices { symbols: block.symbols.prices(), pointers: block.pointers.prices() };
            block
        });
        parses.min_by_key(Block::bit_len).expect("there is a round").write(&mut writer);
    }
    writer.into_bytes()
}

struct Block {
    tokens: Vec<Token>,
    symbols: Alphabet<SYMBOLS>,
    pointers: Alphabet<POINTER_SYMBOLS>,
}

impl Block {
    fn new(mut tokens: Vec<Token>, last: bool) -> Self {
        if last {
            tokens.push(Token { len: END - MATCH_BIAS as u16, value: 0 });
        }
        let symbols = Alphabet::of(tokens.iter().map(|token| token.symbol()));
        let pointers = Alphabet::of(tokens.iter().filter_map(|token| token.pointer_symbol()));
        Self { tokens, symbols, pointers }
    }

    fn bit_len(&self) -> u64 {
        let mut writer = BitWriter::default();
        self.write(&mut writer);
        writer.bit_len()
    }

    fn write(&self, writer: &mut BitWriter) {
        writer.write(self.tokens.len() as u64, 16);
        let entries = length_entries(self.symbols.lengths());
        let lengths = Alphabet::<LENGTH_SYMBOLS>::of(entries.iter().map(|entry| entry.symbol));
        lengths.write_small_table(writer, true);
        self.symbols.write_count(writer, 9);
        for entry in entries {
            lengths.write_symbol(writer, entry.symbol);
            writer.write(entry.extra as u64, entry.extra_bits);
        }
        self.pointers.write_small_table(writer, false);
        for token in &self.tokens {
            self.symbols.write_symbol(writer, token.symbol());
            if let Some(bits) = token.pointer_symbol() {
                self.pointers.write_symbol(writer, bits);
                let extra = bits.saturating_sub(1) as u32;
                writer.write(u64::from(token.value) % (1 << extra), extra);
            }
        }
    }
}

/// A code for the symbols that occur. If fewer than two do, no code has any bits.
struct Alphabet<const N: usize> {
    lengths: [u8; N],
    codes: [Code; N],
    highest: usize,
}

impl<const N: usize> Alphabet<N> {
    fn of(symbols: impl Iterator<Item = usize>) -> Self {
        let mut counts = [0; N];
        symbols.for_each(|symbol| counts[symbol] += 1);
        let highest = counts.iter().rposition(|&count| count > 0).unwrap_or(0);
        let lone = counts[..highest].iter().all(|&count| count == 0);
        let lengths = if lone { [0; N] } else { huffman::code_lengths(&counts, MAX_CODE_LEN) };
        Self { lengths, codes: huffman::codes(&lengths), highest }
    }

    /// The lengths that its table lists.
    fn lengths(&self) -> &[u8] {
        if self.lengths[self.highest] == 0 { &[] } else { &self.lengths[..=self.highest] }
    }

    /// A symbol that occurs once or never would also need its place in the table.
    fn prices(&self) -> [u32; N] {
        let longest = self.lengths.iter().copied().max().unwrap_or(0);
        let price = |len: u8| {
            u32::from(if len == 0 { longest + 4 } else { len + u8::from(len == longest) })
        };
        self.lengths.map(price)
    }

    fn write_symbol(&self, writer: &mut BitWriter, symbol: usize) {
        writer.write(self.codes[symbol].bits.into(), self.codes[symbol].len.into());
    }

    fn write_count(&self, writer: &mut BitWriter, bits: u32) {
        writer.write(self.lengths().len() as u64, bits);
        if self.lengths().is_empty() {
            writer.write(self.highest as u64, bits);
        }
    }

    /// Writes the table of code lengths, which `skips` zeros after its third entry, or of pointers.
    fn write_small_table(&self, writer: &mut BitWriter, skips: bool) {
        self.write_count(writer, 5);
        let (lengths, mut index) = (self.lengths(), 0);
        while let Some(&len) = lengths.get(index) {
            match u32::from(len) {
                len @ ..7 => writer.write(len.into(), 3),
                len => writer.write((1 << (len - 3)) - 2, len - 3),
            }
            index += 1;
            if skips && index == 3 {
                let zeros = lengths[3..].iter().take(3).take_while(|&&len| len == 0).count();
                writer.write(zeros as u64, 2);
                index += zeros;
            }
        }
    }
}

struct LengthEntry {
    symbol: usize,
    extra: usize,
    extra_bits: u32,
}

/// The main table's lengths, with each run of zeros as one entry where the format allows.
fn length_entries(mut lengths: &[u8]) -> Vec<LengthEntry> {
    let mut entries = Vec::new();
    while let Some(&len) = lengths.first() {
        let zeros = lengths.iter().take_while(|&&len| len == 0).count();
        let (symbol, extra, extra_bits, covered) = match zeros {
            0 => (usize::from(len) + 2, 0, 0, 1),
            3..=18 => (1, zeros - 3, 4, zeros),
            20.. => (2, zeros - 20, 9, zeros),
            _ => (0, 0, 0, 1),
        };
        entries.push(LengthEntry { symbol, extra, extra_bits });
        lengths = &lengths[covered..];
    }
    entries
}
