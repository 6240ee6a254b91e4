//! Permutations drawn from a seed.

use super::error::{MAX_SEED, PermutationError};
use super::table::Permutation;
use crate::npf::width::Width;

impl Permutation {
    /// The permutation that NPFCoding's generator makes from `seed` with glibc.
    pub fn from_seed(width: Width, seed: u32) -> Result<Self, PermutationError> {
        if seed > MAX_SEED {
            return Err(PermutationError::Seed(seed));
        }
        let (mut random, mut pool) = (GlibcRandom::new(seed), Pool::full(width.bits()));
        let remaining = (1..=1 << width.bits()).rev();
        Ok(Self {
            width,
            forward: remaining.map(|count| pool.take(random.next() % count)).collect(),
        })
    }
}

/// glibc's `rand`: an additive generator over its last 31 values.
struct GlibcRandom {
    recent: [u32; 31],
    index: usize,
}

impl GlibcRandom {
    fn new(seed: u32) -> Self {
        let mut recent = [seed.max(1); 31];
        for i in 1..31 {
            recent[i] = (16807 * u64::from(recent[i - 1]) % u64::from(MAX_SEED)) as u32;
        }
        // Values 31 to 33 repeat 0 to 2, which already sit in their slots.
        let mut random = Self { recent, index: 34 };
        while random.index < 344 {
            random.next();
        }
        random
    }

    fn next(&mut self) -> u32 {
        let value = self.recent[self.index % 31].wrapping_add(self.recent[(self.index - 3) % 31]);
        self.recent[self.index % 31] = value;
        self.index += 1;
        value >> 1
    }
}

/// The values not yet taken, as a binary tree in which each branch counts those on its left.
struct Pool {
    on_left: Vec<u32>,
}

impl Pool {
    fn full(bits: u32) -> Self {
        Self {
            on_left: (0..1u32 << bits).map(|node| 1 << (bits - 1 - node.max(1).ilog2())).collect(),
        }
    }

    /// Removes the value that has `rank` smaller ones.
    fn take(&mut self, mut rank: u32) -> u32 {
        let mut node = 1;
        while let Some(on_left) = self.on_left.get_mut(node) {
            // The direction is random, so a branch would be mispredicted at every other level.
            let right = rank >= *on_left;
            rank -= std::hint::select_unpredictable(right, *on_left, 0);
            *on_left -= u32::from(!right);
            node = 2 * node + usize::from(right);
        }
        (node - self.on_left.len()) as u32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generator_is_glibcs() {
        let mut random = GlibcRandom::new(1);
        assert_eq!([random.next(), random.next()], [1_804_289_383, 846_930_886]);
    }

    #[test]
    fn a_seed_draws_from_an_ordered_pool() {
        for seed in [0, 272, MAX_SEED] {
            let (mut random, mut pool) = (GlibcRandom::new(seed), Vec::from_iter(0..4096));
            let reference: Vec<u32> =
                (0..4096).map(|_| pool.remove(random.next() as usize % pool.len())).collect();
            let drawn = Permutation::from_seed(Width::from_bits(12).unwrap(), seed).unwrap();
            assert_eq!(drawn.forward(), reference);
        }
        assert_eq!(
            Permutation::from_seed(Width::D4, 1 << 31),
            Err(PermutationError::Seed(1 << 31))
        );
    }
}
