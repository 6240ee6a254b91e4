//! Builds a Huffman code from a sample, and judges when it no longer fits.

use std::array;

use super::format::{self, Coding, Lengths, MAX_CODE_LEN};
use super::lanes::Codewords;
use super::sample::{BIT, Counts, PATCH_BITS};
use super::tree::{Lists, TreeWriter};
use crate::bits::BitWriter;
use crate::huffman;

/// Turns a sample's counts into weights, guessing which symbols it missed.
pub(super) type Weigh = fn(&Counts) -> [u32; 256];

/// Estimates how much the sample missed from the symbols that it saw once (Good–Turing). If
/// patching those would cost more than giving every unseen symbol the longest codeword, they all
/// get one.
pub(super) fn weigh_bytes(counts: &Counts) -> [u32; 256] {
    let words_cost = (2 * counts.occurring(0) * BIT) >> MAX_CODE_LEN;
    let covers_all = counts.patch_cost(counts.occurring(1)) > words_cost;
    counts.of.map(|count| 2 * count + u32::from(covers_all))
}

/// An unseen pair gets a codeword if its halves are common enough that patches would cost more.
pub(super) fn weigh_pairs(counts: &Counts) -> [u32; 256] {
    const RAREST: u64 = 20_000;
    let mut halves = [0; 16];
    for (pair, &count) in counts.of.iter().enumerate() {
        halves[pair % 16] += u64::from(count);
        halves[pair / 16] += u64::from(count);
    }
    let least = (2 * u64::from(counts.total)).pow(2) / RAREST;
    array::from_fn(|pair| {
        2 * counts.of[pair] + u32::from(halves[pair % 16] * halves[pair / 16] > least)
    })
}

pub(super) struct Code {
    lengths: Lengths,
    writer: Writer,
    /// What a symbol of its sample cost.
    price: u32,
    /// How far above the entropy its cost on a sample may be before a new code would pay.
    tolerance: u32,
}

enum Writer {
    Lanes(Box<Codewords>),
    Tree(Box<TreeWriter>),
}

impl Code {
    /// Builds a code for `len` symbols from the `counts` of some or all, and writes its table.
    pub(super) fn send(
        counts: &Counts,
        weigh: Weigh,
        len: usize,
        coding: Coding,
        payload: &mut BitWriter,
    ) -> Self {
        let (seen, is_sample) = (256 - counts.occurring(0), (counts.total as usize) < len);
        let mut weights = if is_sample { weigh(counts) } else { counts.of };
        if seen == 1 {
            // A complete code has at least two codewords.
            weights[usize::from(counts.commonest() ^ 1)] = 1;
        }
        let lengths = huffman::code_lengths(&weights, MAX_CODE_LEN);

        let start = payload.byte_len();
        format::write_table(&lengths, payload);
        let table = 8 * (payload.byte_len() - start) as u32 * BIT / len as u32;
        // A code overfits its own sample by 0.7 bits for each distinct symbol, and loses as much on
        // other data.
        let overfit = if is_sample { seen * (3 * BIT / 2) / counts.total } else { 0 };
        let price = price(&lengths, counts);
        let tolerance = (price + table + overfit).saturating_sub(counts.entropy());
        let writer = match coding {
            Coding::Lanes => Writer::Lanes(Box::new(Codewords::of(&lengths))),
            Coding::Tree => Writer::Tree(Box::new(TreeWriter::of(&lengths))),
        };
        Self { lengths, writer, price, tolerance }
    }

    /// How many more bits a symbol of `counts` costs under this code than under a new one.
    pub(super) fn excess_cost(&self, counts: &Counts) -> u32 {
        price(&self.lengths, counts).saturating_sub(counts.entropy() + self.tolerance)
    }

    /// Writes the lanes or the nodes, and lists the symbols that have no codeword.
    pub(super) fn write(
        &self,
        symbols: &[u8],
        lists: &mut Lists,
        payload: &mut BitWriter,
        outliers: &mut Vec<u32>,
    ) {
        match &self.writer {
            Writer::Lanes(words) => {
                words.write(symbols, (self.price + BIT / 2) / BIT, payload, outliers)
            }
            Writer::Tree(tree) => tree.write(symbols, lists, payload, outliers),
        }
    }
}

/// What an average symbol of `counts` costs.
fn price(lengths: &Lengths, counts: &Counts) -> u32 {
    let bits = |len: u8| if len == 0 { PATCH_BITS + 4 } else { len.into() };
    let sum: u32 = lengths.iter().zip(&counts.of).map(|(&len, count)| bits(len) * count).sum();
    (u64::from(sum) * u64::from(BIT) / u64::from(counts.total)) as u32
}
