//! Appends eight runs at a time to a bit stream.
//!
//! A prefix sum of the lengths says how far into a byte each run starts. A funnel shift puts the
//! bits that precede it in that byte above it, so that each element starts at a byte boundary. The
//! bytes that the run completes are then compressed together and stored. Bits that do not complete
//! a byte are never stored by their own run: a later run takes them from its predecessors.

use std::arch::x86_64::*;

use super::runs::{Runs, prefix_sums};
use crate::cpu::avx512::byte_vector;
use crate::cpu::vector::{cast, store};

/// A bit stream that is being written to a slice.
pub(crate) struct Packer<'a> {
    room: &'a mut [u8],
    written: usize,
    /// Every element ends in the bits of the unfinished byte.
    recent: __m512i,
    /// Every element is the number of those bits, modulo 8.
    position: __m512i,
}

impl<'a> Packer<'a> {
    /// A push stores this many bytes, though it may complete fewer.
    pub(crate) const REACH: usize = 64;

    /// Starts with an unfinished byte of `pending` bits, which are the low ones of `part`.
    #[inline]
    #[target_feature(enable = "avx512f")]
    pub(crate) fn new((room, part, pending): (&'a mut [u8], u64, u32)) -> Self {
        let (recent, position) =
            (_mm512_set1_epi64(part as i64), _mm512_set1_epi64(pending.into()));
        Self { room, written: 0, recent, position }
    }

    /// How many bytes are complete, and then the unfinished one as [`new`](Self::new) takes it.
    #[inline]
    pub(crate) fn finish(self) -> (usize, u64, u32) {
        let [part, position] = [self.recent, self.position].map(|it| cast::<_, [u64; 8]>(it)[0]);
        (self.written, part, position as u32 % 8)
    }

    /// Writes runs of `SHORTEST` to 64 bits, where `SHORTEST` is at least 2.
    #[inline]
    #[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
    pub(crate) fn push<const SHORTEST: u32>(&mut self, runs: Runs) {
        let (starts, total) = prefix_sums(runs.lengths);
        let tails = tails::<SHORTEST>(runs);
        let mut before = _mm512_alignr_epi64::<7>(tails, self.recent);
        if SHORTEST < 7 {
            before = _mm512_or_si512(before, _mm512_sllv_epi64(self.recent, starts));
        }
        let pending = _mm512_add_epi64(self.position, starts);
        let pending = _mm512_and_si512(pending, _mm512_set1_epi64(7));
        let on_top = _mm512_rorv_epi64(runs.bits, runs.lengths);
        let words = _mm512_shrdv_epi64(on_top, before, pending);

        let bytes = _mm512_shuffle_epi8(words, byte_vector!(|byte| byte ^ 7));
        let filled = _mm512_add_epi64(pending, runs.lengths);
        let filled = _mm512_shuffle_epi8(filled, byte_vector!(|byte| byte & 8));
        let complete = _mm512_cmpge_epu8_mask(filled, byte_vector!(|byte| 8 * (byte % 8 + 1)));
        // The form of compression that writes to memory is very slow on Zen 4.
        store(self.room, self.written, _mm512_maskz_compress_epi8(complete, bytes));

        self.written += complete.count_ones() as usize;
        self.recent = _mm512_permutexvar_epi64(_mm512_set1_epi64(7), tails);
        self.position = _mm512_add_epi64(self.position, total);
    }
}

/// Extends each run with bits of the earlier runs, until it has seven bits or there are no more.
#[inline]
#[target_feature(enable = "avx512f")]
fn tails<const SHORTEST: u32>(mut runs: Runs) -> __m512i {
    const { assert!(SHORTEST >= 2) };
    if SHORTEST < 7 {
        runs = moved_up::<7>(runs).followed_by(runs);
    }
    if 2 * SHORTEST < 7 {
        runs = moved_up::<6>(runs).followed_by(runs);
    }
    runs.bits
}

/// Returns the first `KEPT` runs in the top elements, with empty runs below them.
#[inline]
#[target_feature(enable = "avx512f")]
fn moved_up<const KEPT: i32>(runs: Runs) -> Runs {
    let moved = |vector| _mm512_alignr_epi64::<KEPT>(vector, _mm512_setzero_si512());
    Runs { bits: moved(runs.bits), lengths: moved(runs.lengths) }
}
