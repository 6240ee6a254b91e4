//! Canonical Huffman codes: lengths from counts, codes from lengths, and decode tables.
//!
//! A length of zero means that a symbol has no code. Shorter codes are numerically smaller, and
//! codes of one length follow the order of their symbols.

mod code;
mod lengths;
mod table;

pub(crate) use code::{Code, MAX_LEN, codes};
pub(crate) use lengths::code_lengths;
pub(crate) use lengths::{Node, code_lengths_with_merges};
pub(crate) use table::{OverSubscribed, Table};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::{BitReader, BitWriter};

    #[test]
    fn codes_are_those_of_rfc_1951s_example() {
        let bits = codes(&[3, 3, 3, 3, 3, 2, 4, 4]).map(|code| code.bits);
        assert_eq!(bits, [0b010, 0b011, 0b100, 0b101, 0b110, 0b00, 0b1110, 0b1111]);
    }

    #[test]
    fn ties_go_to_merged_nodes_and_a_lone_symbol_gets_one_bit() {
        assert_eq!(code_lengths(&[1, 1, 2, 2], 16), [3, 3, 2, 1]);
        assert_eq!(code_lengths(&[0, 9, 0], 16), [0, 1, 0]);
        assert_eq!(code_lengths(&[0, 0], 16), [0, 0]);
    }

    #[test]
    fn limited_codes_are_complete_and_decode_through_any_table_size() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..250 {
            let limit = 7 + round % 10;
            let counts: [u32; 100] = std::array::from_fn(|_| rng.u32(..) >> rng.u32(6..32));
            let lengths = code_lengths(&counts, limit);
            let used: Vec<_> = (0..).zip(lengths).filter(|&(_, len)| len > 0).collect();
            assert!(
                counts.iter().zip(lengths).all(|(&n, len)| (n > 0) == (len > 0) && len <= limit)
            );
            assert_eq!(used.iter().map(|&(_, len)| 1 << (16 - len)).sum::<u32>(), 1 << 16);

            let (codes, mut writer) = (codes(&lengths), BitWriter::default());
            for &(symbol, len) in &used {
                writer.write(codes[usize::from(symbol)].bits.into(), len.into());
            }
            let (bytes, mut table) = (writer.into_bytes(), Table::<64, 100>::new());
            table.build(&used).unwrap();
            let mut reader = BitReader::new(&bytes);
            for &(symbol, _) in &used {
                reader.refill();
                assert_eq!(table.decode(&mut reader), Some(symbol));
            }
        }
    }

    #[test]
    fn bad_codes_and_unassigned_words_are_refused() {
        let mut table = Table::<4, 3>::new();
        assert_eq!(table.build(&[(0, 1), (1, 1), (2, 16)]), Err(OverSubscribed));
        table.build(&[(0, 1), (2, 5)]).unwrap();
        let decoded =
            [0x00, 0x80, 0x88, 0xff].map(|byte| table.decode(&mut BitReader::new(&[byte])));
        assert_eq!(decoded, [Some(0), Some(2), None, None]);
    }
}
