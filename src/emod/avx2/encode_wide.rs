//! Encodes eight values at a time, where each has at most eight bytes and 50 bits.
//!
//! AVX2 has no wide integer multiplication, so the elements hold doubles.

use std::arch::x86_64::*;

use crate::cpu::vector::cast;
use crate::emod::schedule::Schedule;
use crate::emod::simd::Appender;
use crate::emod::tables::SHORT;

/// Up to this, a product's rounding error is less than the half that is added to the dividend.
const MAX: u64 = (1 << 50) - 1;
/// Adding this to a small whole number leaves its two's complement in the low bits.
const BIAS: f64 = (3_u64 << 51) as f64;

/// Appends all of `group`, which the schedule must hold. If a value is too large for this kernel,
/// it appends none and returns false.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn encode(schedule: &Schedule, group: &[u64; 8], bytes: &mut Vec<u8>) -> bool {
    if group.iter().fold(0, |all, value| all | value) > MAX {
        return false;
    }
    let [first, second]: [__m256i; 2] = cast(*group);
    let mut halves = [Quartet::new(first), Quartet::new(second)];
    for position in 0..SHORT {
        halves[0].step(schedule, position);
        halves[1].step(schedule, position);
        if _mm256_movemask_epi8(_mm256_or_si256(halves[0].open, halves[1].open)) == 0 {
            let words: [[u8; 8]; 8] = cast([halves[0].words, halves[1].words]);
            let lens: [u64; 8] = cast([halves[0].lens, halves[1].lens]);
            let mut appender = Appender::new(bytes, 8 * SHORT);
            words.into_iter().zip(lens).for_each(|(word, len)| appender.put(word, len as usize));
            return true;
        }
    }
    false
}

/// The encoding state of four values.
struct Quartet {
    /// What is left to code.
    values: __m256d,
    /// All ones for a value that has not ended.
    open: __m256i,
    words: __m256i,
    lens: __m256i,
}

impl Quartet {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(values: __m256i) -> Self {
        let bias = _mm256_set1_pd(BIAS);
        let values = _mm256_sub_pd(_mm256_or_pd(_mm256_castsi256_pd(values), bias), bias);
        Self { values, open: cast([u64::MAX; 4]), words: cast([0_u64; 4]), lens: cast([0_u64; 4]) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn step(&mut self, schedule: &Schedule, position: usize) {
        let modulus = f64::from(schedule.tables.moduli[position]);
        let inverse = f64::from_bits(schedule.tables.inverses[position]);
        let rest = _mm256_sub_pd(self.values, _mm256_set1_pd(256.0 - modulus));
        let continues = _mm256_cmp_pd::<_CMP_GE_OQ>(rest, _mm256_setzero_pd());
        let scaled =
            _mm256_mul_pd(_mm256_add_pd(rest, _mm256_set1_pd(0.5)), _mm256_set1_pd(inverse));
        self.values = _mm256_and_pd(_mm256_floor_pd(scaled), continues);
        // For a value that ends here this is negative, and its low byte is the one to write.
        let remainder = _mm256_sub_pd(rest, _mm256_mul_pd(self.values, _mm256_set1_pd(modulus)));
        let bits = _mm256_castpd_si256(_mm256_add_pd(remainder, _mm256_set1_pd(BIAS)));
        let byte = _mm256_and_si256(bits, cast([0xff_u64; 4]));
        let placed = _mm256_sllv_epi64(byte, cast([8 * position as u64; 4]));
        self.words = _mm256_or_si256(self.words, placed);
        self.lens = _mm256_sub_epi64(self.lens, self.open);
        self.open = _mm256_and_si256(self.open, _mm256_castpd_si256(continues));
    }
}
