//! Computes the CRCs of overlapping ranges of input in linear total time.
//!
//! After a payload fails its checksum, recovery looks for the next block inside it. On input made
//! only of block headers, that would sum each byte once for every header before it. But a CRC is
//! linear, so the CRC of a range follows from the running CRC at its two ends. The running CRC is
//! therefore saved at regular marks, and only the edges of a range are summed again.

use std::collections::VecDeque;

use crc32fast::Hasher;

use super::format::crc32;

/// The bytes from one mark to the next.
const STEP: usize = 512;

#[derive(Default)]
pub(super) struct Checksums {
    /// The furthest end of any stretch so far.
    summed: u64,
    /// The running CRC at offset `first`, and at every step after it.
    marks: VecDeque<u32>,
    first: u64,
}

impl Checksums {
    /// The CRC of `bytes`, which lie at `offset`. No later call may have a smaller offset.
    pub(super) fn of(&mut self, bytes: &[u8], offset: u64) -> u32 {
        let overlaps = offset < self.summed;
        self.summed = self.summed.max(offset + bytes.len() as u64);
        if !overlaps || bytes.len() < 2 * STEP {
            return crc32(0, bytes);
        }
        let first = offset.next_multiple_of(STEP as u64);
        let passed = ((first - self.first) / STEP as u64).min(self.marks.len() as u64);
        self.marks.drain(..passed as usize);
        self.first = first;
        if self.marks.is_empty() {
            self.marks.push_back(0);
        }

        let (head, rest) = bytes.split_at((first - offset) as usize);
        let (steps, tail) = rest.as_chunks::<STEP>();
        for step in steps.iter().skip(self.marks.len() - 1) {
            self.marks.push_back(crc32(self.marks[self.marks.len() - 1], step));
        }
        // The last mark's CRC includes the first mark's, shifted over the bytes between. Replace
        // that part with the CRC of the head.
        let mut sum = Hasher::new_with_initial(crc32(0, head) ^ self.marks[0]);
        let len = (steps.len() * STEP) as u64;
        sum.combine(&Hasher::new_with_initial_len(self.marks[steps.len()], len));
        crc32(sum.finalize(), tail)
    }
}

#[test]
fn stretches_get_their_plain_crc() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut input = vec![0; 400_000];
    rng.fill(&mut input);
    let (mut checksums, mut offset) = (Checksums::default(), 0);
    while offset < 300_000 {
        let stretch = &input[offset..][..rng.usize(..20_000) >> rng.u32(..4)];
        assert_eq!(checksums.of(stretch, offset as u64), crc32(0, stretch), "at {offset}");
        offset += rng.usize(..12_000) >> rng.u32(..14);
    }
}
