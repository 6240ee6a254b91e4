//! Decodes the values of a block, given where they start.
//!
//! Each value's bytes go to one element, which then reads as a number in base 256. The weights
//! there are too large, so the excess of each upper half is subtracted to leave the value.

use std::arch::aarch64::*;
use std::array::from_fn;

use crate::cpu::vector::{cast, load};
use crate::emod::schedule::Schedule;
use crate::emod::simd::Appender;
use crate::emod::simd::decode::{BLOCK, SPREAD, Window, decode_blocks, next_words, suits};

#[target_feature(enable = "neon")]
pub(super) fn decode(schedule: &Schedule, bytes: &[u8], values: &mut Vec<u64>) -> usize {
    if !suits(schedule, bytes) {
        return 0;
    }
    let (narrow, wide) = (Digits::new::<4>(schedule), Digits::new::<8>(schedule));
    decode_blocks(
        schedule,
        bytes,
        values,
        |window, least| reaching(window, least),
        |window, starts, values| decode_narrow(&narrow, window, starts, values),
        |window, starts, values| decode_wide(&wide, window, starts, values),
    )
}

/// A bit for each byte of the block that is at least `least`.
#[inline]
#[target_feature(enable = "neon")]
fn reaching(window: &Window, least: u8) -> u64 {
    let places = cast([0x8040_2010_0804_0201_u64; 2]);
    let bits = |bytes| vandq_u8(vcgeq_u8(bytes, vdupq_n_u8(least)), places);
    let [a, b, c, d] = load::<[uint8x16_t; 4]>(window, 0).map(bits);
    let nibbles = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
    vgetq_lane_u64::<0>(cast(vpaddq_u8(nibbles, nibbles)))
}

/// Values of up to four bytes: all that start among eight bytes at once.
#[inline]
#[target_feature(enable = "neon")]
fn decode_narrow(digits: &Digits, window: &Window, starts: u64, values: &mut Vec<u64>) {
    let mut appender = Appender::new(values, BLOCK);
    let counts: [u8; 8] = cast(vcnt_u8(vcreate_u8(starts)));
    for (index, starts) in starts.to_le_bytes().into_iter().enumerate() {
        let spread: [uint8x16_t; 2] = cast(SPREAD[usize::from(starts)]);
        let widened = spread.map(|places| {
            let elements = vqtbl1q_u8(load(window, 8 * index), places);
            let ends: uint32x4_t = cast(digits.ends(elements));
            let own = veorq_u32(ends, vsubq_u32(ends, vdupq_n_u32(1)));
            let sums = digits.sums_of_four(elements, cast(own));
            [vmovl_u32(vget_low_u32(sums)), vmovl_high_u32(sums)]
        });
        // SAFETY: a byte has at most eight bits, and there is room for eight stores of eight.
        unsafe { appender.put_unchecked::<8>(cast(widened), counts[index].into()) };
    }
}

/// Values of up to eight bytes, four at once.
#[inline]
#[target_feature(enable = "neon")]
fn decode_wide(digits: &Digits, window: &Window, mut starts: u64, values: &mut Vec<u64>) {
    let mut appender = Appender::new(values, BLOCK);
    while starts != 0 {
        let (words, count) = next_words(window, &mut starts);
        let sums = cast::<_, [uint8x16_t; 2]>(words).map(|elements| {
            let ends: uint64x2_t = cast(digits.ends(elements));
            let own = veorq_u64(ends, vsubq_u64(ends, vdupq_n_u64(1)));
            let halves: uint64x2_t = cast(digits.sums_of_four(elements, cast(own)));
            let low = vandq_u64(halves, vdupq_n_u64(0xffff_ffff));
            vmlal_n_u32(low, vshrn_n_u64::<32>(halves), digits.half_weight)
        });
        appender.put::<4>(cast(sums), count);
    }
}

/// A schedule's first positions, repeated for each element.
struct Digits {
    moduli: uint8x16_t,
    /// The top bit of each byte whose modulus is not 256.
    can_end: uint8x16_t,
    /// How far the weight of the upper half of each 16 and 32 bits is below its weight in base 256.
    byte_excess: uint16x8_t,
    pair_excess: uint32x4_t,
    /// The weight of the upper half of 64 bits.
    half_weight: u32,
}

impl Digits {
    fn new<const ELEMENT: usize>(schedule: &Schedule) -> Self {
        let modulus = |byte: usize| schedule.tables.moduli[byte % ELEMENT];
        let pair = |byte: usize| u32::from(modulus(byte)) * u32::from(modulus(byte + 1));
        Self {
            moduli: cast::<[u8; 16], _>(from_fn(|byte| modulus(byte) as u8)),
            can_end: cast::<[u8; 16], _>(from_fn(|byte| u8::from(modulus(byte) < 256) << 7)),
            byte_excess: cast::<[u16; 8], _>(from_fn(|index| 256 - modulus(2 * index))),
            pair_excess: cast::<[u32; 4], _>(from_fn(|index| (1 << 16) - pair(4 * index))),
            half_weight: schedule.tables.weights[4] as u32,
        }
    }

    /// The top bit of each byte that would end a value in its position.
    #[inline]
    #[target_feature(enable = "neon")]
    fn ends(&self, elements: uint8x16_t) -> uint8x16_t {
        vandq_u8(vcgeq_u8(elements, self.moduli), self.can_end)
    }

    /// Returns the weighted sum of each four digits, counting only the bytes in `own`.
    #[inline]
    #[target_feature(enable = "neon")]
    fn sums_of_four(&self, elements: uint8x16_t, own: uint8x16_t) -> uint32x4_t {
        let digits = cast(vandq_u8(vsubq_u8(elements, self.moduli), own));
        let pairs = cast(vmlsq_u16(digits, vshrq_n_u16::<8>(digits), self.byte_excess));
        vmlsq_u32(pairs, vshrq_n_u32::<16>(pairs), self.pair_excess)
    }
}
