//! Chooses how each plane is coded, and writes it.
//!
//! Counting every byte would take as long as coding it, so the choices rest on a sample. Symbols
//! that the sample missed are patched, and if that costs too much the plane is counted in full.

use super::code::{self, Code, Weigh};
use super::format::{self, CONSTANT, Coding, PAIRS, RAW};
use super::pairs;
use super::sample::{BIT, Counts, NOISE, PATCH_BITS};
use super::tree::Lists;
use crate::bits::BitWriter;

/// The bytes sampled to choose a plane's kind, and the symbols sampled to build its code.
const KIND_SAMPLE: usize = 1024;
const SAMPLE: usize = 4096;
/// How much larger pairs may be than single bytes and still be chosen, since they are twice as
/// fast.
const PAIR_ALLOWANCE: u32 = BIT / 16;
/// A sampled code is rebuilt from full counts if over one symbol in this many had no codeword.
const OUTLIER_SHARE: usize = 128;

/// Buffers that all planes use in turn.
#[derive(Default)]
pub(in crate::huff) struct Scratch {
    symbols: Vec<u8>,
    unpaired: Vec<u32>,
    coder: Coder,
}

#[derive(Default)]
struct Coder {
    coding: Coding,
    lists: Lists,
    outliers: Vec<u32>,
}

impl Scratch {
    pub(in crate::huff) fn new(coding: Coding) -> Self {
        Self { coder: Coder { coding, ..Coder::default() }, ..Self::default() }
    }
}

/// The state that the planes at one offset in the word share.
#[derive(Default)]
pub(in crate::huff) struct PlaneWriter {
    /// The code that the decoder holds, if it is known.
    code: Option<Box<Code>>,
    base: u8,
}

impl PlaneWriter {
    /// Writes a plane. Returns the excess cost of a symbol under the previous code, which shows how
    /// much the data has changed.
    #[inline(never)]
    pub(in crate::huff) fn write(
        &mut self,
        bytes: &[u8],
        scratch: &mut Scratch,
        payload: &mut BitWriter,
    ) -> u32 {
        let start = payload.byte_len();
        if let Some(excess_cost) = self.shrink(bytes, scratch, payload) {
            if payload.byte_len() - start <= bytes.len() {
                return excess_cost;
            }
            payload.truncate(start);
            self.code = None;
        }
        payload.extend(&[RAW]);
        payload.extend(bytes);
        0
    }

    /// Writes nothing and returns `None` if the bytes look like noise.
    fn shrink(
        &mut self,
        bytes: &[u8],
        scratch: &mut Scratch,
        payload: &mut BitWriter,
    ) -> Option<u32> {
        let sample = Counts::sample(bytes, KIND_SAMPLE);
        let entropy = sample.entropy();
        if entropy > NOISE {
            return None;
        }
        // Patches are used if they cost at most `budget` in the sample, and twice that in the whole
        // plane.
        let most_outliers = |outliers: u32, budget: u32| {
            let most = bytes.len() * budget as usize / (PATCH_BITS * BIT) as usize;
            (sample.patch_cost(outliers) <= budget).then_some(2 * most)
        };
        let (commonest, outliers) = (sample.commonest(), &mut scratch.unpaired);
        if let Some(most) = most_outliers(sample.total - sample.peak(), BIT / 2)
            && pairs::find_outliers(bytes, commonest, most, outliers)
        {
            payload.extend(&[CONSTANT, commonest]);
            format::write_patches(outliers, bytes, payload);
            return Some(0);
        }

        // The old base is preferred, since the old code can then be used again.
        let base = sample.best_base();
        if sample.outside(self.base) > sample.outside(base) {
            self.base = base;
        }
        scratch.symbols.resize(bytes.len().div_ceil(2), 0);
        if let Some(most) =
            most_outliers(sample.outside(self.base), sample.waste() / 2 + PAIR_ALLOWANCE)
            && pairs::pack(bytes, (self.base, commonest), most, &mut scratch.symbols, outliers)
        {
            payload.extend(&[PAIRS, self.base]);
            let excess_cost =
                self.write_coded(&scratch.symbols, code::weigh_pairs, &mut scratch.coder, payload);
            format::write_patches(outliers, bytes, payload);
            return Some(excess_cost / 2);
        }
        Some(self.write_coded(bytes, code::weigh_bytes, &mut scratch.coder, payload))
    }

    fn write_coded(
        &mut self,
        symbols: &[u8],
        weigh: Weigh,
        Coder { coding, lists, outliers }: &mut Coder,
        payload: &mut BitWriter,
    ) -> u32 {
        let (start, mut excess_cost) = (payload.byte_len(), 0);
        for sample in [SAMPLE.max(symbols.len() / 8), symbols.len()] {
            let counts = Counts::sample(symbols, sample);
            let code = match self.code.take().map(|code| (code.excess_cost(&counts), code)) {
                Some((0, code)) => {
                    payload.extend(&[coding.kind(false)]);
                    code
                }
                stale => {
                    excess_cost += stale.map_or(0, |(excess_cost, _)| excess_cost);
                    payload.extend(&[coding.kind(true)]);
                    Box::new(Code::send(&counts, weigh, symbols.len(), *coding, payload))
                }
            };
            code.write(symbols, lists, payload, outliers);
            if outliers.len() <= symbols.len() / OUTLIER_SHARE
                || counts.total as usize == symbols.len()
            {
                self.code = Some(code);
                break;
            }
            payload.truncate(start);
        }
        format::write_patches(outliers, symbols, payload);
        excess_cost
    }
}
