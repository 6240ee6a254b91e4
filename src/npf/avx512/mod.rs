//! The AVX-512 kernel.
//!
//! Up to D=8 the data is worked on in bytes, and above that each chunk is a 32-bit element. What is
//! left at the edges takes the portable loops.
#![allow(unsafe_code)]

mod lengths;
mod narrow;
mod payload;
mod wide;

use self::narrow::ByteCodes;
use super::coder::{Kernel, Parts};
use super::portable::Portable;
use super::width::{Width, specialise};
use crate::bits::avx512::Packer;
use crate::cpu::Avx512;

/// The bytes that are coded at one time. It is a multiple of every step of the vector loops.
const BATCH: usize = 15 << 9;

/// The AVX-512 kernel. Making one takes the token that proves AVX-512 is available.
pub(super) struct Avx512Kernel {
    portable: Portable,
    /// Only at D=4 and 8.
    bytes: Option<ByteCodes>,
}

impl Avx512Kernel {
    pub(super) fn new(_: Avx512, portable: Portable) -> Self {
        let alphabet = &portable.alphabet;
        let bytes = (alphabet.width.bits() <= 8).then(|| ByteCodes::new(alphabet));
        Self { portable, bytes }
    }

    /// Codes the start of `batch`, and returns how many bytes that was.
    #[target_feature(enable = "avx512cd,avx512vbmi,avx512vbmi2,popcnt")]
    fn split_batch(&self, batch: &[u8], parts: &mut Parts) -> usize {
        // Neither part of a chunk is longer than the chunk.
        let room = batch.len() + Packer::REACH;
        let (mut pl, mut di) = (Packer::new(parts.pl.lend(room)), Packer::new(parts.di.lend(room)));
        let table = self.portable.alphabet.forward();
        let done = match (&self.bytes, self.portable.alphabet.width) {
            (Some(codes), _) => codes.split(batch, &mut pl, &mut di),
            (_, Width::D12) => wide::split::<12>(batch, table, &mut pl, &mut di),
            (_, Width::D16) => wide::split::<16>(batch, table, &mut pl, &mut di),
            _ => wide::split::<20>(batch, table, &mut pl, &mut di),
        };
        let ends = [pl.finish(), di.finish()];
        for (writer, (written, part, pending)) in
            [&mut parts.pl, &mut parts.di].into_iter().zip(ends)
        {
            writer.resume(written, part, pending);
        }
        done
    }

    /// Decodes chunks until PL nears its end, and returns how many, or `None` for a bad code.
    #[target_feature(enable = "avx512dq,avx512vbmi,avx512vbmi2")]
    fn join_start(
        &self,
        lengths: &[u8],
        pl: &[u8],
        position: &mut u64,
        data: &mut [u8],
    ) -> Option<usize> {
        let table = self.portable.alphabet.inverse();
        match (&self.bytes, self.portable.alphabet.width) {
            (Some(codes), Width::D4) => codes.join::<4>(lengths, pl, position, data),
            (Some(codes), _) => codes.join::<8>(lengths, pl, position, data),
            (_, Width::D12) => wide::join::<12>(lengths, pl, position, table, data),
            (_, Width::D16) => wide::join::<16>(lengths, pl, position, table, data),
            _ => wide::join::<20>(lengths, pl, position, table, data),
        }
    }
}

impl Kernel for Avx512Kernel {
    fn split(&self, data: &[u8], count: usize, parts: &mut Parts) {
        let width = self.portable.alphabet.width;
        let batches = data[..data.len().min(count * width as usize / 8)].chunks(BATCH);
        // SAFETY: `self` exists only if the processor has the features.
        let done: usize = batches.map(|batch| unsafe { self.split_batch(batch, parts) }).sum();
        self.portable.split(&data[done..], count - width.chunks_in(done), parts);
    }

    fn lengths(&self, di: &[u8], zeros: &mut u8, lengths: &mut [u8]) -> usize {
        // SAFETY: `self` exists only if the processor has the features.
        specialise!(self.portable.alphabet.width, D => unsafe {
            lengths::lengths::<D>(&self.portable, di, zeros, lengths)
        })
    }

    fn join(&self, lengths: &[u8], pl: &[u8], mut start: u64, data: &mut [u8]) -> Option<u64> {
        // SAFETY: `self` exists only if the processor has the features.
        let done = unsafe { self.join_start(lengths, pl, &mut start, data) }?;
        let rest = &mut data[self.portable.alphabet.width.bytes_in(done)..];
        self.portable.join(&lengths[done..], pl, start, rest)
    }
}
