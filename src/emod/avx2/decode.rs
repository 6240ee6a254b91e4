//! Decodes 64 bytes at a time, where no value has more than eight.
//!
//! Comparisons find where the values end. Each value's bytes then go to an element, and neighbouring
//! digits are merged by multiplication.

use std::arch::x86_64::*;

use crate::cpu::vector::{cast, load};
use crate::emod::schedule::Schedule;
use crate::emod::tables::SHORT;
use crate::emod::tail::Tail;

const BLOCK: usize = 64;
/// A block, and the bytes that loads for its last values run into.
const WINDOW: usize = BLOCK + 8;

/// For each set of starts among eight bytes, a shuffle that takes four bytes from each start.
static SPREAD: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut starts = 0;
    while starts < 256 {
        let (mut rest, mut element) = (starts as u32, 0);
        while rest != 0 {
            table[starts][element] = 0x0302_0100 + 0x0101_0101 * rest.trailing_zeros();
            (rest, element) = (rest & (rest - 1), element + 1);
        }
        starts += 1;
    }
    table
};

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn decode(schedule: &Schedule, bytes: &[u8], values: &mut Vec<u64>) -> usize {
    // The last multiplication takes a weight of 32 bits.
    if bytes.len() < WINDOW
        || schedule.moduli().len() > SHORT
        || schedule.tables.weights[4] >> 32 > 0
    {
        return 0;
    }
    let (narrow, wide) = (Digits::new::<4>(schedule), Digits::new::<8>(schedule));
    let mut done = 0;
    while let Some(window) = bytes[done..].first_chunk::<WINDOW>() {
        let ends = find_ends(schedule.moduli(), load(window, 0));
        if ends == 0 {
            break;
        }
        let whole = u64::MAX >> ends.leading_zeros();
        let (starts, continued) = ((ends << 1 | 1) & whole, !ends & whole);
        let runs_of_2 = continued & continued >> 1;
        let runs_of_4 = runs_of_2 & runs_of_2 >> 2;
        if runs_of_4 == 0 {
            decode_narrow(&narrow, window, starts, values);
        } else if runs_of_4 & runs_of_4 >> 4 == 0 {
            decode_wide(&wide, window, starts, values);
        } else {
            break;
        }
        done += BLOCK - ends.leading_zeros() as usize;
    }
    done
}

/// A bit for each byte that ends a value, in a block that starts with one.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn find_ends(moduli: &[u16], block: [u8; BLOCK]) -> u64 {
    let [low, high]: [__m256i; 2] = cast(block);
    let reaching = |modulus: u16| {
        let least = _mm256_set1_epi8(modulus as i8);
        let bits = |half| u64::from(_mm256_movemask_epi8(at_least(half, least)) as u32);
        if modulus == 256 { 0 } else { bits(low) | bits(high) << 32 }
    };
    let (&last, first) = moduli.split_last().expect("a schedule has an entry");
    let enders = reaching(last);
    if first.is_empty() {
        return enders;
    }
    let mut early_enders = [0; SHORT];
    first.iter().zip(&mut early_enders).for_each(|(&modulus, mask)| *mask = reaching(modulus));
    // A byte's modulus depends on where its value starts. Suppose that one starts everywhere, and
    // keep only starts that follow an end: false ones soon fall into step with the true ones.
    let mut ends = u64::MAX;
    loop {
        let (mut open, mut found) = (ends << 1 | 1, 0);
        for enders in &early_enders[..first.len()] {
            found |= open & enders;
            open = (open & !enders) << 1;
        }
        // A carry runs through the bytes that continue at the last modulus.
        found |= ((open & !enders).wrapping_add(!enders) | open) & enders;
        if found == std::mem::replace(&mut ends, found) {
            return ends;
        }
    }
}

/// Values of up to four bytes: all that start among eight bytes at once.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn decode_narrow(digits: &Digits, window: &[u8; WINDOW], starts: u64, values: &mut Vec<u64>) {
    let mut tail = Tail::new(values, BLOCK);
    for (index, starts) in starts.to_le_bytes().into_iter().enumerate() {
        let bytes = _mm256_broadcastsi128_si256(load(window, 8 * index));
        let elements = _mm256_shuffle_epi8(bytes, cast(SPREAD[usize::from(starts)]));
        let ends = digits.ends(elements);
        let own = _mm256_xor_si256(ends, _mm256_add_epi32(ends, _mm256_set1_epi32(-1)));
        let [low, high]: [__m128i; 2] = cast(digits.sums_of_four(elements, own));
        let widened = [_mm256_cvtepu32_epi64(low), _mm256_cvtepu32_epi64(high)];
        // SAFETY: a byte has at most eight bits, and there is room for eight stores of eight.
        unsafe { tail.put_unchecked::<8>(cast(widened), starts.count_ones() as usize) };
    }
}

/// Values of up to eight bytes, four at once.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn decode_wide(digits: &Digits, window: &[u8; WINDOW], mut starts: u64, values: &mut Vec<u64>) {
    let mut tail = Tail::new(values, BLOCK);
    while starts != 0 {
        let count = starts.count_ones().min(4) as usize;
        let mut words = [0_u64; 4];
        for word in &mut words {
            *word = load(window, starts.trailing_zeros() as usize);
            starts &= starts.wrapping_sub(1);
        }
        let ends = digits.ends(cast(words));
        let own = _mm256_xor_si256(ends, _mm256_add_epi64(ends, _mm256_set1_epi64x(-1)));
        let halves = digits.sums_of_four(cast(words), own);
        let high = _mm256_mul_epu32(_mm256_srli_epi64::<32>(halves), digits.half_weight);
        let low = _mm256_blend_epi32::<0xaa>(halves, _mm256_setzero_si256());
        tail.put::<4>(cast(_mm256_add_epi64(low, high)), count);
    }
}

/// A schedule's first positions, repeated for each element.
struct Digits {
    moduli: __m256i,
    /// The top bit of each byte whose modulus is not 256.
    can_end: __m256i,
    /// What the upper half of each 16, 32 and 64 bits is worth, if its lower half is worth 1.
    byte_weights: __m256i,
    pair_weights: __m256i,
    half_weight: __m256i,
}

impl Digits {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new<const ELEMENT: usize>(schedule: &Schedule) -> Self {
        use std::array::from_fn;
        let modulus = |byte: usize| schedule.tables.moduli[byte % ELEMENT];
        let pair = |byte: usize| u32::from(modulus(byte)) * u32::from(modulus(byte + 1));
        Self {
            moduli: cast::<[u8; 32], _>(from_fn(|byte| modulus(byte) as u8)),
            can_end: cast::<[u8; 32], _>(from_fn(|byte| u8::from(modulus(byte) < 256) << 7)),
            byte_weights: cast::<[u16; 16], _>(from_fn(|index| modulus(2 * index))),
            pair_weights: cast::<[u32; 8], _>(from_fn(|index| pair(4 * index))),
            half_weight: cast([schedule.tables.weights[4]; 4]),
        }
    }

    /// The top bit of each byte that would end a value in its position.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn ends(&self, elements: __m256i) -> __m256i {
        _mm256_and_si256(at_least(elements, self.moduli), self.can_end)
    }

    /// What each four bytes are worth, counting only those in `own`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn sums_of_four(&self, elements: __m256i, own: __m256i) -> __m256i {
        let digits = _mm256_and_si256(_mm256_sub_epi8(elements, self.moduli), own);
        let high = _mm256_mullo_epi16(_mm256_srli_epi16::<8>(digits), self.byte_weights);
        let pairs = _mm256_add_epi16(_mm256_and_si256(digits, _mm256_set1_epi16(0xff)), high);
        let high = _mm256_mullo_epi32(_mm256_srli_epi32::<16>(pairs), self.pair_weights);
        _mm256_add_epi32(_mm256_and_si256(pairs, _mm256_set1_epi32(0xffff)), high)
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn at_least(bytes: __m256i, least: __m256i) -> __m256i {
    _mm256_cmpeq_epi8(_mm256_max_epu8(bytes, least), bytes)
}
