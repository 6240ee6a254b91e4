//! A rank index over the transform, as in an FM-index. It takes one byte a row, and one step of the
//! LF mapping reads one cache line.
//!
//! A table of next rows would be four times the size, and so miss the cache far more often.

use super::alphabet::ALPHABET;

const BLOCK_ROWS: usize = 64;

/// The index of 64 rows, in one cache line.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(super) struct Block {
    /// For each letter, the row that its first occurrence here leads to.
    targets: [u32; 8],
    /// The three bit planes of the rows' letters, each letter being its index in the alphabet.
    planes: [u64; 3],
    marks: u64,
}

pub(super) struct RankIndex(Vec<Block>);

/// Each letter's place in the alphabet, by its low five bits.
const PLACES: [u8; 32] = {
    let (mut places, mut place) = ([0; 32], 0);
    while place < ALPHABET.len() {
        places[ALPHABET[place] as usize % 32] = place as u8;
        place += 1;
    }
    places
};

impl RankIndex {
    /// Indexes a transform, whose letters are in the alphabet.
    #[inline(always)]
    pub(super) fn new(last: &[u8]) -> Self {
        let mut blocks = Vec::with_capacity(last.len().div_ceil(BLOCK_ROWS));
        let mut counts = [0u32; 8];
        for letters in last.chunks(BLOCK_ROWS) {
            let planes = planes_of(letters);
            blocks.push(Block { targets: counts, planes, marks: 0 });
            let present = u64::MAX >> (BLOCK_ROWS - letters.len());
            for (place, count) in counts.iter_mut().enumerate() {
                let agrees = |bit: usize| planes[bit] ^ (place as u64 >> bit & 1).wrapping_sub(1);
                *count += (agrees(0) & agrees(1) & agrees(2) & present).count_ones();
            }
        }
        let first_rows: [u32; 8] = std::array::from_fn(|place| counts[..place].iter().sum());
        for block in &mut blocks {
            block.targets = std::array::from_fn(|place| block.targets[place] + first_rows[place]);
        }
        Self(blocks)
    }

    #[inline(always)]
    pub(super) fn block(&self, row: u32) -> &Block {
        &self.0[row as usize / BLOCK_ROWS]
    }

    /// The address that [`block`](Self::block) reads, for prefetching.
    #[inline(always)]
    pub(super) fn address(&self, row: u32) -> *const Block {
        self.0.as_ptr().wrapping_add(row as usize / BLOCK_ROWS)
    }

    pub(super) fn mark(&mut self, row: u32) {
        self.0[row as usize / BLOCK_ROWS].marks |= 1 << (row % 64);
    }
}

impl Block {
    #[inline(always)]
    pub(super) fn is_marked(&self, row: u32) -> bool {
        self.marks >> (row % 64) & 1 != 0
    }

    /// The letter that ends `row`, and the row that starts with that letter.
    #[inline(always)]
    pub(super) fn step_back(&self, row: u32) -> (u8, u32) {
        let [low, middle, high] = self.planes;
        let bit = |plane: u64| plane >> (row % 64) & 1;
        let agrees = |plane: u64| plane ^ bit(plane).wrapping_sub(1);
        let earlier = agrees(low) & agrees(middle) & agrees(high) & ((1 << (row % 64)) - 1);
        let place = (bit(low) + 2 * bit(middle) + 4 * bit(high)) as usize;
        (ALPHABET[place], self.targets[place] + earlier.count_ones())
    }
}

#[inline(always)]
fn planes_of(letters: &[u8]) -> [u64; 3] {
    let mut places = [0; BLOCK_ROWS];
    for (place, &letter) in places.iter_mut().zip(letters) {
        *place = PLACES[usize::from(letter % 32)];
    }
    [plane(&places, 0), plane(&places, 1), plane(&places, 2)]
}

/// One bit of each byte, the first byte's lowest.
#[inline(always)]
pub(super) fn plane(bytes: &[u8; 64], bit: u32) -> u64 {
    let mut plane = 0;
    for (index, &eight) in bytes.as_chunks().0.iter().enumerate() {
        let bits = u64::from_le_bytes(eight) >> bit & 0x0101_0101_0101_0101;
        // The multiplication gathers all eight bits in the top byte.
        plane |= bits.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * index);
    }
    plane
}
