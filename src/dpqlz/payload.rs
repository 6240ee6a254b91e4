//! Stage 5: the symbols in a canonical Huffman code.

use super::error::Error;
use super::header::{Header, SYMBOLS};
use crate::bits::{BitReader, BitWriter, MAX_BITS};
use crate::huffman::{self, MAX_LEN, OverSubscribed};

/// No Huffman code of ten symbols is deeper, so the limit never changes one.
const DEEPEST: u8 = SYMBOLS as u8 - 1;
/// How many bits index the multi-symbol lookup table.
const LOOKUP_BITS: u32 = 11;
/// About how many symbols are handed on at a time.
const BATCH: usize = 4096;

type Table = huffman::Table<512, SYMBOLS>;

/// How often each symbol occurs.
pub(crate) fn counts(symbols: &[u8]) -> [u32; SYMBOLS] {
    // There are several sets of counters, because with one, each increment of a repeated symbol
    // would wait for the last.
    let mut counts = [[0; 16]; 4];
    for four in symbols.chunks(4) {
        for (counts, &symbol) in counts.iter_mut().zip(four) {
            counts[usize::from(symbol % 16)] += 1;
        }
    }
    std::array::from_fn(|symbol| counts.iter().map(|counts| counts[symbol]).sum())
}

/// The payload for `symbols`, and the header for it and the NUL's `row`.
pub(crate) fn encode(symbols: &[u8], row: usize) -> (Header, Vec<u8>) {
    let lengths = huffman::code_lengths(&counts(symbols), DEEPEST);
    let (codes, mut writer) = (huffman::codes(&lengths), BitWriter::default());
    for group in symbols.chunks((MAX_BITS / u32::from(DEEPEST)) as usize) {
        for &symbol in group {
            let code = codes[usize::from(symbol)];
            writer.put(code.bits.into(), code.len.into());
        }
        writer.spill();
    }
    (Header { bits: writer.bit_len(), row: row as u64, lengths }, writer.into_bytes())
}

/// Hands the payload's symbols to `take`, some at a time.
pub(crate) fn decode(
    header: &Header,
    payload: &[u8],
    mut take: impl FnMut(&[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    const LOOKUPS_PER_REFILL: u32 = MAX_BITS / LOOKUP_BITS;
    let table = table(header.lengths)?;
    let lookup_table =
        std::array::from_fn::<_, { 1 << LOOKUP_BITS }, _>(|bits| LookupEntry::new(&table, bits));
    let (mut reader, mut batch) =
        (BitReader::new(payload), [0; BATCH + 8 * LOOKUPS_PER_REFILL as usize]);
    while reader.position() < header.bits {
        let mut len = 0;
        while len < BATCH && reader.position() + u64::from(MAX_BITS) <= header.bits {
            reader.refill();
            let before = len;
            for _ in 0..LOOKUPS_PER_REFILL {
                let entry = &lookup_table[reader.peek(LOOKUP_BITS) as usize];
                batch[len..len + 8].copy_from_slice(&entry.symbols);
                len += usize::from(entry.count);
                reader.consume(entry.bits.into());
            }
            if len == before {
                break;
            }
        }
        if len == 0 {
            (batch[0], len) = (decode_one(&table, &mut reader, header.bits)?, 1);
        }
        take(&batch[..len])?;
    }
    Ok(())
}

fn table(lengths: [u8; SYMBOLS]) -> Result<Table, Error> {
    let used: Vec<_> = (0..).zip(lengths).filter(|&(_, len)| len > 0).collect();
    if let Some(&(symbol, len)) = used.iter().find(|&&(_, len)| usize::from(len) > MAX_LEN) {
        return Err(Error::CodeLength { symbol: symbol as u8, len });
    }
    let mut table = Table::new();
    table.build(&used).map_err(|OverSubscribed| Error::OverSubscribed { lengths })?;
    Ok(table)
}

/// The slow path, which decodes one symbol. It handles the last codewords before bit `end`, long
/// codewords and invalid ones.
#[inline(always)]
pub(crate) fn decode_one<const N: usize>(
    table: &huffman::Table<512, N>,
    reader: &mut BitReader<'_>,
    end: u64,
) -> Result<u8, Error> {
    let bit = reader.position();
    reader.refill();
    let symbol = table.decode(reader).ok_or(Error::UnassignedWord { bit })?;
    if reader.position() > end { Err(Error::CutWord { bit }) } else { Ok(symbol as u8) }
}

/// An entry of the lookup table: all the complete codewords at the start of its index.
#[derive(Default)]
struct LookupEntry {
    symbols: [u8; 8],
    count: u8,
    bits: u8,
}

impl LookupEntry {
    fn new(table: &Table, bits: usize) -> Self {
        let bytes = ((bits as u128) << (128 - LOOKUP_BITS)).to_be_bytes();
        let (mut entry, mut reader) = (Self::default(), BitReader::new(&bytes));
        for slot in &mut entry.symbols {
            let Ok(symbol) = decode_one(table, &mut reader, LOOKUP_BITS.into()) else { break };
            (*slot, entry.bits) = (symbol, reader.position() as u8);
            entry.count += 1;
        }
        entry
    }
}
