//! Cuts a block into segments, and keeps a layout for as long as the data stays alike.
//!
//! Detection takes as long as coding about 30 KB. So it runs only when a segment's cost differs
//! from that of the last segment it examined, and on the first two segments of a block or layout,
//! since the first may straddle two kinds of data. Segments grow while the data is steady.

use super::buffers::Buffers;
use super::detect::detect;
use super::format::{self, MIN_SEGMENT};
use super::layout::{Layout, MAX_WIDTH, WordSize};
use super::shuffle;
use crate::bits::BitWriter;
use crate::cpu;
use crate::huff::entropy::sample::BIT;
use crate::huff::entropy::{Coding, PlaneWriter, Scratch};

/// Multiples of every width, so that a plane keeps its place in the word from segment to segment.
const SHORT_SEGMENT: usize = 48 << 10;
const LONG_SEGMENT: usize = 192 << 10;
/// The initial change in cost per byte that triggers detection. It grows each time that detection
/// finds the same layout, so that data which keeps changing is not examined on every segment.
const DETECT_THRESHOLD: u32 = BIT / 6;
/// The change at which a long segment is redone as short ones, to find where it happens.
const CHANGED: u32 = BIT / 2;
/// The data counts as steady if the previous codes lose at most this much per byte.
const STEADY: u32 = BIT / 32;

#[derive(Default)]
pub(in crate::huff) struct SegmentEncoder {
    buffers: Buffers,
    scratch: Scratch,
    planes: [PlaneWriter; MAX_WIDTH],
    payload: BitWriter,
}

/// The costs of a coded segment, for each plane's share of an average byte.
struct Outcome {
    costs: [u32; MAX_WIDTH],
    excess_cost: u32,
}

impl Outcome {
    /// Whether the segment did not compress. Detection then always runs: the layout may be wrong,
    /// and storing raw bytes is fast enough to leave time for it.
    fn is_noise(&self) -> bool {
        self.costs.iter().sum::<u32>() > 15 * BIT / 2
    }

    fn distance(&self, earlier: &Self) -> u32 {
        let moves = self.costs.iter().zip(earlier.costs).map(|(cost, old)| cost.abs_diff(old));
        moves.sum::<u32>().max(self.excess_cost)
    }
}

impl SegmentEncoder {
    /// The encoder of `-a planes`, which writes no trees.
    pub(super) fn with_lanes() -> Self {
        Self { scratch: Scratch::new(Coding::Lanes), ..Self::default() }
    }

    /// Returns the payload of a block of at least [`MIN_SEGMENT`] bytes.
    pub(super) fn encode(&mut self, data: &[u8], word_size: Option<WordSize>) -> &[u8] {
        self.write_segments(data, word_size);
        self.payload.drain()
    }

    /// Appends the segments of at least [`MIN_SEGMENT`] bytes to another coder's `payload`.
    pub(in crate::huff) fn write(&mut self, data: &[u8], payload: &mut BitWriter) {
        std::mem::swap(&mut self.payload, payload);
        self.write_segments(data, None);
        std::mem::swap(&mut self.payload, payload);
    }

    fn write_segments(&mut self, data: &[u8], word_size: Option<WordSize>) {
        self.planes = Default::default();
        let mut layout = detect(first_segment(data, SHORT_SEGMENT), word_size, None);
        let (mut at, mut span, mut threshold) = (0, SHORT_SEGMENT, DETECT_THRESHOLD);
        // Segments stay short up to here, because a long one found a change somewhere before it.
        let mut short_until = 0;
        // The costs of the segment that detection last saw, and whether its layout was that of the
        // one before.
        let (mut examined, mut is_confirmed) = (None::<Outcome>, false);
        while at < data.len() {
            let (segment, start) = (first_segment(&data[at..], span), self.payload.byte_len());
            let outcome = self.write_segment(segment, layout);
            if let Some(distance) = examined.as_ref().map(|earlier| outcome.distance(earlier))
                && (distance > threshold || !is_confirmed || outcome.is_noise())
            {
                let found = detect(segment, word_size, Some(layout));
                let is_long = span > SHORT_SEGMENT;
                if found != layout || is_long && distance > CHANGED {
                    self.take_back(start);
                    if is_long {
                        (span, short_until) = (SHORT_SEGMENT, at + segment.len());
                    } else {
                        (layout, examined, is_confirmed) = (found, None, false);
                    }
                    continue;
                }
                threshold += if distance > threshold { threshold / 2 } else { 0 };
                (examined, is_confirmed) = (None, true);
            }
            at += segment.len();
            span = match outcome.excess_cost {
                ..=STEADY if at >= short_until => LONG_SEGMENT.min(2 * span),
                _ => SHORT_SEGMENT.max(span / 4),
            };
            examined.get_or_insert(outcome);
        }
    }

    /// Forgets the payload from `start` on, and with it the codes that it may have sent.
    fn take_back(&mut self, start: usize) {
        self.payload.truncate(start);
        self.planes = Default::default();
    }

    fn write_segment(&mut self, segment: &[u8], layout: Layout) -> Outcome {
        format::write_segment_header(layout, segment.len(), &mut self.payload);
        let mut buffers = self.buffers.planes(layout, segment.len());
        let is_its_own_plane = layout == Layout::BYTES;
        if !is_its_own_plane {
            shuffle::split(cpu::level(), layout, segment, &mut buffers);
        }
        let mut outcome = Outcome { costs: [0; _], excess_cost: 0 };
        for (index, writer) in self.planes[..layout.width].iter_mut().enumerate() {
            let len = layout.plane_len(index, segment.len());
            let plane = if is_its_own_plane { segment } else { &buffers[index][..len] };
            let start = self.payload.byte_len();
            outcome.excess_cost +=
                writer.write(plane, &mut self.scratch, &mut self.payload) / layout.width as u32;
            let bits = 8 * (self.payload.byte_len() - start) as u64;
            outcome.costs[index] = (bits * u64::from(BIT) / segment.len() as u64) as u32;
        }
        outcome
    }
}

/// The first `span` bytes, or all of them if the rest would be too short for a segment of its own.
fn first_segment(data: &[u8], span: usize) -> &[u8] {
    if data.len() < span + MIN_SEGMENT.max(span / 4) { data } else { &data[..span] }
}
