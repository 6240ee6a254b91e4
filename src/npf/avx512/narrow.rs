//! Both directions at D=4 and 8.
//!
//! A byte of data has at most eight bits in each part, whether it is one chunk or two. So encoding
//! looks up both codes of 64 bytes in tables, which have the permutation built in. To decode, a
//! multiplication gives the end of each of eight codes within its run, and a multishift cuts them out.

use std::arch::x86_64::*;

use super::payload::read_runs;
use crate::bits::avx512::{Packer, Runs};
use crate::cpu::avx512::{ByteTable, byte_vector};
use crate::cpu::vector::cast;
use crate::npf::coder::Alphabet;
use crate::npf::width::{Code, length_code, payload_code};

/// The tables of one width and permutation, by the byte of data.
pub(super) struct ByteCodes {
    pl: ByteTable,
    di: ByteTable,
    /// PL's length is in the low nibble, and DI's in the high one.
    lengths: ByteTable,
    /// By the chunk's value instead.
    inverse: Option<ByteTable>,
}

impl ByteCodes {
    pub(super) fn new(alphabet: &Alphabet) -> Self {
        let d = alphabet.width.bits();
        let codes = |byte: u8| {
            let (mut pl, mut di) = ((0, 0), (0, 0));
            let append = |run: Code, (bits, len): Code| (run.0 << len | bits, run.1 + len);
            for index in (0..8 / d).rev() {
                let chunk = (u32::from(byte) >> (d * index)) % (1 << d);
                let code = payload_code(alphabet.forward().map_or(chunk, |to| to[chunk as usize]));
                (pl, di) = (append(pl, code), append(di, length_code(d, code.1)));
            }
            [pl.0, di.0, pl.1 | di.1 << 4].map(|entry| entry as u8)
        };
        let [pl, di, lengths] = [0, 1, 2].map(|index| ByteTable::new(|byte| codes(byte)[index]));
        let inverse = alphabet
            .inverse()
            .map(|table| ByteTable::new(|value| table[usize::from(value) % table.len()] as u8));
        Self { pl, di, lengths, inverse }
    }

    /// Codes the whole vectors in `data`, and returns how many bytes that was.
    #[inline]
    #[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
    pub(super) fn split(&self, data: &[u8], pl: &mut Packer, di: &mut Packer) -> usize {
        let low_nibbles = |bytes| _mm512_and_si512(bytes, _mm512_set1_epi8(15));
        let vectors = data.as_chunks::<64>().0;
        for &bytes in vectors {
            let bytes = cast(bytes);
            let lengths = self.lengths.lookup(bytes);
            pl.push::<8>(Runs::from_u8(self.pl.lookup(bytes), low_nibbles(lengths)));
            let lengths = low_nibbles(_mm512_srli_epi16::<4>(lengths));
            di.push::<8>(Runs::from_u8(self.di.lookup(bytes), lengths));
        }
        64 * vectors.len()
    }

    /// Decodes 64 chunks at a time while it can, and returns how many, or `None` for a bad code.
    #[inline]
    #[target_feature(enable = "avx512dq,avx512vbmi,avx512vbmi2")]
    pub(super) fn join<const D: u32>(
        &self,
        lengths: &[u8],
        pl: &[u8],
        position: &mut u64,
        data: &mut [u8],
    ) -> Option<usize> {
        let masks = byte_vector!(|length| (1u32 << (length % 16)) - 1);
        let forbidden = byte_vector!(|length| if length % 16 == D { (1 << D) - 2 } else { 0 });
        let (mut done, mut bad) = (0, _mm512_setzero_si512());
        for (&lengths, data) in
            lengths.as_chunks::<64>().0.iter().zip(data.chunks_exact_mut(8 * D as usize))
        {
            let lengths = cast(lengths);
            let ends = _mm512_mullo_epi64(lengths, _mm512_set1_epi8(1));
            let Some(runs) = read_runs(pl, position, _mm512_srli_epi64::<56>(ends)) else { break };
            let lowest_bits = _mm512_sub_epi8(_mm512_set1_epi8(64), ends);
            let codes = _mm512_multishift_epi64_epi8(lowest_bits, runs);
            let excess = _mm512_and_si512(codes, _mm512_shuffle_epi8(forbidden, lengths));
            bad = _mm512_or_si512(bad, excess);

            // A code of length L stands for itself plus 2^L − 2, which is its mask less one.
            let masks = _mm512_shuffle_epi8(masks, lengths);
            let bases = _mm512_sub_epi8(masks, _mm512_set1_epi8(1));
            let mut values = _mm512_add_epi8(_mm512_and_si512(codes, masks), bases);
            if let Some(inverse) = &self.inverse {
                values = inverse.lookup(values);
            }
            if D == 4 {
                let pairs = _mm512_maddubs_epi16(values, _mm512_set1_epi16(0x0110));
                values = _mm512_permutexvar_epi8(byte_vector!(|byte| 2 * byte), pairs);
            }
            data.copy_from_slice(&cast::<_, [u8; 64]>(values)[..8 * D as usize]);
            done += 64;
        }
        (_mm512_test_epi8_mask(bad, bad) == 0).then_some(done)
    }
}
