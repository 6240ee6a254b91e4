//! A token that proves that NEON is available, and NEON's interleaving loads and stores.
#![allow(unsafe_code)]

use std::arch::aarch64::*;
use std::arch::is_aarch64_feature_detected;
use std::array::from_fn;

use super::vector::{load, store};

/// Proof that the processor has NEON and is little-endian, as the kernels' casts assume.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        let present = cfg!(target_endian = "little") && is_aarch64_feature_detected!("neon");
        present.then_some(Self(()))
    }

    /// Loads 16 words of `W` bytes, as a vector for each byte of a word. `W` is 1 to 4, 6 or 8.
    #[inline(always)]
    pub(crate) fn load_planes<const W: usize>(self, words: &[[u8; W]; 16]) -> [uint8x16_t; W] {
        let bytes = words.as_flattened();
        let source = bytes.as_ptr();
        // SAFETY: `self` proves NEON, and each arm reads the `16 * W` bytes of `words`.
        unsafe {
            // A wide word is loaded as two narrow ones, which are then told apart by their parity.
            let unzip = |first: &[uint8x16_t], second: &[uint8x16_t]| {
                from_fn(|plane| match plane.checked_sub(W / 2) {
                    None => vuzp1q_u8(first[plane], second[plane]),
                    Some(plane) => vuzp2q_u8(first[plane], second[plane]),
                })
            };
            let two = |uint8x16x2_t(a, b)| [a, b];
            let three = |uint8x16x3_t(a, b, c)| [a, b, c];
            let four = |uint8x16x4_t(a, b, c, d)| [a, b, c, d];
            let all = |planes: &[uint8x16_t]| from_fn(|plane| planes[plane]);
            match W {
                1 => all(&[load(bytes, 0)]),
                2 => all(&two(vld2q_u8(source))),
                3 => all(&three(vld3q_u8(source))),
                4 => all(&four(vld4q_u8(source))),
                6 => unzip(&three(vld3q_u8(source)), &three(vld3q_u8(source.add(48)))),
                8 => unzip(&four(vld4q_u8(source)), &four(vld4q_u8(source.add(64)))),
                _ => unreachable!("there is no load for words of {W} bytes"),
            }
        }
    }

    /// The inverse of [`load_planes`](Self::load_planes).
    #[inline(always)]
    pub(crate) fn store_planes<const W: usize>(
        self,
        words: &mut [[u8; W]; 16],
        planes: [uint8x16_t; W],
    ) {
        let (bytes, planes) = (words.as_flattened_mut(), planes.as_slice());
        let target = bytes.as_mut_ptr();
        // SAFETY: `self` proves NEON, and each arm writes the `16 * W` bytes of `words`.
        unsafe {
            match *planes {
                [a] => store(bytes, 0, a),
                [a, b] => vst2q_u8(target, uint8x16x2_t(a, b)),
                [a, b, c] => vst3q_u8(target, uint8x16x3_t(a, b, c)),
                [a, b, c, d] => vst4q_u8(target, uint8x16x4_t(a, b, c, d)),
                [a, b, c, d, e, f] => {
                    let [a, b, c] = [vzipq_u8(a, d), vzipq_u8(b, e), vzipq_u8(c, f)];
                    vst3q_u8(target, uint8x16x3_t(a.0, b.0, c.0));
                    vst3q_u8(target.add(48), uint8x16x3_t(a.1, b.1, c.1));
                }
                [a, b, c, d, e, f, g, h] => {
                    let [a, b, c, d] =
                        [vzipq_u8(a, e), vzipq_u8(b, f), vzipq_u8(c, g), vzipq_u8(d, h)];
                    vst4q_u8(target, uint8x16x4_t(a.0, b.0, c.0, d.0));
                    vst4q_u8(target.add(64), uint8x16x4_t(a.1, b.1, c.1, d.1));
                }
                _ => unreachable!("there is no store for words of {W} bytes"),
            }
        }
    }

    /// Each byte plus those before it, modulo 256.
    #[inline(always)]
    pub(crate) fn running_sums(self, mut sums: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves NEON.
        unsafe {
            let zero = vdupq_n_u8(0);
            sums = vaddq_u8(sums, vextq_u8::<15>(zero, sums));
            sums = vaddq_u8(sums, vextq_u8::<14>(zero, sums));
            sums = vaddq_u8(sums, vextq_u8::<12>(zero, sums));
            vaddq_u8(sums, vextq_u8::<8>(zero, sums))
        }
    }
}
