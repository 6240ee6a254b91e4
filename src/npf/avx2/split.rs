//! Encoding at D=4 and 8.
//!
//! Neighbouring codes are merged in their lanes, from 8 bits to 16, 32 and 64, which leaves one
//! scalar append for eight codes of PL or sixteen of DI.

use std::arch::x86_64::*;

use super::vector::{
    Substitution, high_nibbles, load, load_half, lookup, low_nibbles, quadwords, table,
};
use crate::bits::{BitWriter, MAX_BITS};
use crate::npf::coder::Parts;
use crate::npf::width::length_code;

/// How many vectors of chunks are merged before their codes are appended.
const BATCH: usize = 16;

/// Four runs of merged codes.
#[derive(Clone, Copy)]
struct Runs {
    bits: __m256i,
    lengths: __m256i,
}

/// Codes the whole batches in `data`, and returns how many bytes that was.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub(super) fn split<const D: u32>(
    data: &[u8],
    forward: Option<&Substitution>,
    parts: &mut Parts,
) -> usize {
    let vector_bytes = 4 * D as usize;
    let empty = Runs { bits: _mm256_setzero_si256(), lengths: _mm256_setzero_si256() };
    let (mut pl, mut di, mut di_doubled) = ([empty; BATCH], [empty; BATCH], [empty; BATCH / 2]);
    let batches = data.chunks_exact(BATCH * vector_bytes);
    let done = data.len() - batches.remainder().len();
    for batch in batches {
        for (index, bytes) in batch.chunks_exact(vector_bytes).enumerate() {
            let mut values = chunks::<D>(bytes);
            if let Some(forward) = forward {
                values = forward.apply::<D>(values);
            }
            (pl[index], di[index]) = codes::<D>(values);
        }
        let fit = double(&di, &mut di_doubled);
        append(&pl, [0, 1, 2, 3], &mut parts.pl);
        if fit {
            append(&di_doubled, [0, 2, 1, 3], &mut parts.di);
        } else {
            append(&di, [0, 1, 2, 3], &mut parts.di);
        }
    }
    done
}

/// The first 32 chunks, one in each byte.
#[inline]
#[target_feature(enable = "avx2")]
fn chunks<const D: u32>(bytes: &[u8]) -> __m256i {
    if D == 8 {
        return load(bytes.first_chunk().expect("32 chunks"));
    }
    let spread = _mm256_cvtepu8_epi16(load_half(bytes.first_chunk().expect("32 chunks")));
    low_nibbles(_mm256_or_si256(_mm256_srli_epi16::<4>(spread), _mm256_slli_epi16::<8>(spread)))
}

/// The PL and the DI of 32 values.
#[inline]
#[target_feature(enable = "avx2")]
fn codes<const D: u32>(values: __m256i) -> (Runs, Runs) {
    let ones = _mm256_set1_epi8(1);
    // A class is a code's length, but 0 for the two top values, which wrap round to 0 and 1.
    let mut raised = _mm256_add_epi8(values, _mm256_set1_epi8(2));
    let mut class = lookup(table!(|low| (low | 1).ilog2()), raised);
    if D == 8 {
        let by_high = table!(|high| (high << 4 | 1).ilog2());
        class = _mm256_max_epu8(class, lookup(by_high, high_nibbles(raised)));
    } else {
        raised = low_nibbles(raised);
    }

    // The first of a pair is multiplied by 2^length, which for 256 must be done as 255 + 1.
    let masks = lookup(table!(|class| (1u32 << length(D, class)) - 1), class);
    let bits = _mm256_and_si256(raised, masks);
    let scaled = _mm256_maddubs_epi16(_mm256_srli_epi16::<8>(masks), bits);
    let pairs = _mm256_add_epi16(scaled, _mm256_maddubs_epi16(ones, bits));
    let pl = merge(pairs, lookup(table!(|class| length(D, class)), class));

    let powers = lookup(table!(|class| 1 << di_length(D, class)), class);
    let factors = _mm256_or_si256(_mm256_srli_epi16::<8>(powers), _mm256_set1_epi16(0x100));
    let pairs = _mm256_maddubs_epi16(factors, _mm256_min_epu8(class, ones));
    (pl, merge(pairs, lookup(table!(|class| di_length(D, class)), class)))
}

const fn length(d: u32, class: u32) -> u32 {
    if class == 0 { d } else { class }
}

const fn di_length(d: u32, class: u32) -> u32 {
    length_code(d, length(d, class)).1
}

/// Merges 16-bit `pairs` of codes into runs of eight, given the length of each code.
#[inline]
#[target_feature(enable = "avx2")]
fn merge(pairs: __m256i, lengths: __m256i) -> Runs {
    let zero = _mm256_setzero_si256();
    let shifts = _mm256_srli_epi32::<16>(_mm256_maddubs_epi16(lengths, _mm256_set1_epi8(1)));
    let first = _mm256_sllv_epi32(_mm256_blend_epi16::<0xaa>(pairs, zero), shifts);
    let fours = _mm256_or_si256(first, _mm256_srli_epi32::<16>(pairs));
    let shifts = _mm256_sad_epu8(_mm256_blend_epi32::<0x55>(lengths, zero), zero);
    let first = _mm256_sllv_epi64(_mm256_blend_epi32::<0xaa>(fours, zero), shifts);
    let bits = _mm256_or_si256(first, _mm256_srli_epi64::<32>(fours));
    Runs { bits, lengths: _mm256_sad_epu8(lengths, zero) }
}

/// Merges neighbouring runs, leaving each four in the order 0, 2, 1, 3. Returns whether all fit.
#[inline]
#[target_feature(enable = "avx2")]
fn double(runs: &[Runs; BATCH], doubled: &mut [Runs; BATCH / 2]) -> bool {
    let mut all = _mm256_setzero_si256();
    for ([a, b], doubled) in runs.as_chunks().0.iter().zip(doubled) {
        let shifts = _mm256_unpackhi_epi64(a.lengths, b.lengths);
        let first = _mm256_sllv_epi64(_mm256_unpacklo_epi64(a.bits, b.bits), shifts);
        doubled.bits = _mm256_or_si256(first, _mm256_unpackhi_epi64(a.bits, b.bits));
        doubled.lengths = _mm256_add_epi64(_mm256_unpacklo_epi64(a.lengths, b.lengths), shifts);
        all = _mm256_or_si256(all, doubled.lengths);
    }
    _mm256_testz_si256(all, _mm256_set1_epi64x(!63)) == 1
}

/// Writes the runs, taking each four in `order`.
#[inline(always)]
fn append(all: &[Runs], order: [usize; 4], writer: &mut BitWriter) {
    let (room, mut accumulator, pending) = writer.lend(32 * all.len());
    let (mut written, mut pending) = (0, u64::from(pending));
    let mut write = |bits: u64, length: u64| {
        accumulator = accumulator << length | bits;
        pending += length;
        let word = accumulator.rotate_right(pending as u32).to_be_bytes();
        debug_assert!(written + 8 <= room.len());
        // SAFETY: a run has at most 64 bits, and the room has eight bytes for each and eight more.
        unsafe { room.as_mut_ptr().add(written).cast::<[u8; 8]>().write(word) };
        written += (pending / 8) as usize;
        pending %= 8;
    };
    // Loading the lanes from memory is quicker than extracting them from registers.
    for runs in std::hint::black_box(all) {
        let (bits, lengths) = (quadwords(runs.bits), quadwords(runs.lengths));
        for lane in order {
            if lengths[lane] <= MAX_BITS.into() {
                write(bits[lane], lengths[lane]);
            } else {
                std::hint::cold_path();
                write(bits[lane] >> 32, lengths[lane] - 32);
                write(bits[lane] & 0xffff_ffff, 32);
            }
        }
    }
    writer.resume(written, accumulator, pending as u32);
}
