//! Parses a chunk of ordinary decimal numbers with AVX2.
//!
//! One pass checks the text and lists where the numbers end. Another loads the eight bytes before
//! each end into an element, clears those that are not the number's, and merges the digits.

use std::arch::x86_64::*;

use crate::commands::emod::numbers::tokens::{CHUNK_LEN, Separator};
use crate::cpu::vector::{cast, load};
use crate::emod::Integer;
use crate::emod::simd::Appender;

/// The spaces before the text: room for the three words of the longest number.
const MARGIN: usize = 24;
/// The text with spaces on both sides, so that loads near its edges need no special case.
type Padded = [u8; MARGIN + CHUNK_LEN + 1];
/// The offset of the last digit of each number, and room for a last store.
type Ends = [u16; CHUNK_LEN / 2 + 4];

/// For each byte with no two adjacent bits set, the positions of its set bits, as 16-bit numbers.
static OFFSETS: [u64; 256] = {
    let mut table = [0; 256];
    let mut bits = 1;
    while bits < 256 {
        table[bits] = table[bits & (bits - 1)] << 16 | bits.trailing_zeros() as u64;
        bits += 1;
    }
    table
};

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn parse<T: Integer>(text: &[u8], extra: Separator, values: &mut Vec<T>) -> bool {
    if text.len() > CHUNK_LEN {
        return false;
    }
    let mut padded: Padded = [b' '; _];
    padded[MARGIN..][..text.len()].copy_from_slice(text);
    let mut ends: Ends = [0; _];
    let Some(count) = find_ends(&padded, text.len(), extra, T::SIGNED, &mut ends) else {
        return false;
    };
    let before = values.len();
    let all_fit = convert(&padded, &ends[..count.next_multiple_of(4)], values);
    values.truncate(before + if all_fit { count } else { 0 });
    all_fit
}

/// Lists and counts the numbers, if there is nothing else but separators.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn find_ends(
    padded: &Padded,
    len: usize,
    extra: Separator,
    signed: bool,
    ends: &mut Ends,
) -> Option<usize> {
    // This shuffle table holds each usual separator at the index given by its low four bits.
    let usual = _mm256_broadcastsi128_si256(cast(*b" \0\0\0\0\0\0\0\0\t\n;\0\r\0\0"));
    let equal = |bytes, byte: u8| _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(byte as i8));
    let is_separator = |bytes| {
        let is_usual = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(usual, bytes), bytes);
        _mm256_or_si256(is_usual, equal(bytes, extra.0))
    };
    let (mut count, mut all_known) = (0, _mm256_set1_epi8(-1));
    for offset in (0..len.min(CHUNK_LEN)).step_by(32) {
        let at = |start: usize| load::<__m256i>(padded, start + offset);
        let (before, block, after) = (at(MARGIN - 1), at(MARGIN), at(MARGIN + 1));
        let commas = _mm256_and_si256(equal(block, b','), is_separator(after));
        let mut known =
            _mm256_or_si256(_mm256_or_si256(is_digit(block), is_separator(block)), commas);
        if signed {
            let starts_number = _mm256_and_si256(is_separator(before), is_digit(after));
            known = _mm256_or_si256(known, _mm256_and_si256(equal(block, b'-'), starts_number));
        }
        all_known = _mm256_and_si256(all_known, known);
        let last_digits =
            _mm256_movemask_epi8(_mm256_andnot_si256(is_digit(after), is_digit(block)));
        for (index, bits) in last_digits.to_le_bytes().into_iter().enumerate() {
            let base = (offset + 8 * index) as u64 * 0x0001_0001_0001_0001;
            let offsets: [u16; 4] = cast(base + OFFSETS[usize::from(bits)]);
            ends[count..count + 4].copy_from_slice(&offsets);
            count += bits.count_ones() as usize;
        }
    }
    // Elements past the last number repeat the first.
    let first = ends[0];
    ends[count..count + 4].fill(first);
    (_mm256_movemask_epi8(all_known) == -1).then_some(count)
}

/// Appends the numbers that end at `ends`, unless one is near or past the limit of `T`.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn convert<T: Integer>(padded: &Padded, ends: &[u16], values: &mut Vec<T>) -> bool {
    let max_top = (if T::SIGNED { i64::MAX as u64 } else { u64::MAX }) / 10_u64.pow(16) - 1;
    let mut appender = Appender::new(values, ends.len());
    for &[a, b, c, d] in ends.as_chunks().0 {
        let word = |index: usize, open| {
            let word = |end: u16| load::<u64>(padded, usize::from(end) + MARGIN - 7 - 8 * index);
            Word::new(cast([word(a), word(b), word(c), word(d)]), open)
        };
        let mut number = word(0, _mm256_set1_epi8(-1));
        if number.any_open() {
            let mut high = word(1, number.open);
            if high.any_open() {
                let top = word(2, high.open);
                let too_large = _mm256_cmpgt_epi64(top.value, cast([max_top; 4]));
                if top.any_open() || _mm256_testz_si256(too_large, too_large) == 0 {
                    return false;
                }
                high = high.after(top);
            }
            number = number.after(high);
        }
        if T::SIGNED {
            let positive = _mm256_cmpeq_epi64(number.minus, _mm256_setzero_si256());
            number.value = _mm256_sub_epi64(positive, _mm256_xor_si256(number.value, positive));
        }
        appender.put(cast::<_, [u64; 4]>(number.value).map(T::from_bits), 4);
    }
    true
}

/// The last digits of a number in each element.
#[derive(Clone, Copy)]
struct Word {
    value: __m256i,
    /// All ones where more digits could come before them.
    open: __m256i,
    /// Not zero where a minus sign comes before them.
    minus: __m256i,
}

impl Word {
    /// Reads the digits at the end of each element that is `open`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(bytes: __m256i, open: __m256i) -> Self {
        let bytes = _mm256_and_si256(bytes, open);
        let mut foreign = _mm256_xor_si256(is_digit(bytes), _mm256_set1_epi8(-1));
        foreign = _mm256_or_si256(foreign, _mm256_srli_epi64::<8>(foreign));
        foreign = _mm256_or_si256(foreign, _mm256_srli_epi64::<16>(foreign));
        foreign = _mm256_or_si256(foreign, _mm256_srli_epi64::<32>(foreign));
        let digits = _mm256_andnot_si256(foreign, _mm256_and_si256(bytes, _mm256_set1_epi8(15)));
        let pairs = _mm256_maddubs_epi16(digits, cast([[10_u8, 1]; 16]));
        let fours = _mm256_madd_epi16(pairs, cast([[100_u16, 1]; 8]));
        let high = _mm256_mul_epu32(fours, cast([10_000_u64; 4]));
        let signs = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'-' as i8));
        Self {
            value: _mm256_add_epi64(high, _mm256_srli_epi64::<32>(fours)),
            open: _mm256_cmpeq_epi64(foreign, _mm256_setzero_si256()),
            minus: _mm256_andnot_si256(_mm256_srli_epi64::<8>(foreign), signs),
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn any_open(self) -> bool {
        _mm256_movemask_epi8(self.open) != 0
    }

    /// These eight digits, following those of `high`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn after(self, high: Self) -> Self {
        let scale = |half| _mm256_mul_epu32(half, cast([100_000_000_u64; 4]));
        let upper = _mm256_slli_epi64::<32>(scale(_mm256_srli_epi64::<32>(high.value)));
        let value = _mm256_add_epi64(_mm256_add_epi64(upper, scale(high.value)), self.value);
        Self { value, open: high.open, minus: _mm256_or_si256(self.minus, high.minus) }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn is_digit(bytes: __m256i) -> __m256i {
    // The offset moves the digits to the ten smallest signed bytes, so one comparison finds them.
    let moved = _mm256_add_epi8(bytes, _mm256_set1_epi8((0x80 - b'0') as i8));
    _mm256_cmpgt_epi8(_mm256_set1_epi8(i8::MIN + 10), moved)
}
