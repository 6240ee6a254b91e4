//! Suffix sorting by the difference cover modulo 3, of Kärkkäinen and Sanders.
//!
//! The suffixes that start at 1 or 2 modulo 3, the sample, are sorted by recursion. Any other is a
//! letter followed by a sampled suffix, so the rest sort in one pass and the two orders merge.

/// A text whose letters are below `alphabet`.
pub(super) struct Text<'a, T> {
    letters: &'a [T],
    alphabet: usize,
}

impl<'a> Text<'a, u8> {
    pub(super) fn new(letters: &'a [u8]) -> Self {
        Self { letters, alphabet: 256 }
    }
}

impl<T: Copy + Into<u32>> Text<'_, T> {
    /// Where each suffix starts, in ascending order of the suffixes.
    pub(super) fn suffix_array(&self) -> Vec<u32> {
        let sample = self.sample_order();
        self.merge(&sample, &self.rest_order(&sample))
    }

    /// The order R12. It may start with the empty suffix, which keeps apart the two halves of the
    /// text of names.
    pub(super) fn sample_order(&self) -> Vec<u32> {
        let end = self.letters.len() as u32;
        let mut order: Vec<u32> = (1..=end).step_by(3).chain((2..=end).step_by(3)).collect();
        for offset in [2, 1, 0] {
            order = self.sort_by_letter(&order, offset);
        }

        // Each triple is named by its rank. Those at 1 modulo 3 come first in the text of names.
        let half = end.div_ceil(3);
        let triple = |start| [self.at(start), self.at(start + 1), self.at(start + 2)];
        let (mut names, mut distinct, mut previous) = (vec![0u32; order.len()], 0, None);
        for &start in &order {
            distinct += u32::from(previous.replace(triple(start)) != previous);
            names[(start / 3 + (start % 3 - 1) * half) as usize] = distinct - 1;
        }
        if distinct as usize == order.len() {
            return order;
        }
        drop(order);
        let order = Text { letters: &names, alphabet: distinct as usize }.suffix_array();
        let start_of = |name| if name < half { name * 3 + 1 } else { (name - half) * 3 + 2 };
        order.into_iter().map(start_of).collect()
    }

    /// The order R0: by first letter, and then as the sampled suffixes after them.
    pub(super) fn rest_order(&self, sample: &[u32]) -> Vec<u32> {
        let by_tail = sample.iter().filter(|&start| start % 3 == 1).map(|start| start - 1);
        self.sort_by_letter(&by_tail.collect::<Vec<_>>(), 0)
    }

    fn merge(&self, sample: &[u32], rest: &[u32]) -> Vec<u32> {
        let slot = |start: u32| (start - start / 3 - 1) as usize;
        let mut ranks = vec![0u32; sample.len() + 2];
        for (rank, &start) in (1..).zip(sample) {
            ranks[slot(start)] = rank;
        }
        // After one or two letters both suffixes are in the sample, whose order is known.
        let precedes = |sampled: u32, other: u32| {
            let skip = sampled % 3;
            let key = |at| (self.at(at), self.at(at + skip - 1), ranks[slot(at + skip)]);
            key(sampled) < key(other)
        };
        let mut merged = Vec::with_capacity(self.letters.len());
        let mut rest = rest.iter().copied().peekable();
        for &sampled in sample.iter().filter(|&&start| (start as usize) < self.letters.len()) {
            merged.extend(std::iter::from_fn(|| rest.next_if(|&other| !precedes(sampled, other))));
            merged.push(sampled);
        }
        merged.extend(rest);
        merged
    }

    /// A stable counting sort by the letter `offset` into each suffix.
    fn sort_by_letter(&self, starts: &[u32], offset: u32) -> Vec<u32> {
        let mut next = vec![0u32; self.alphabet + 1];
        for &start in starts {
            next[self.at(start + offset)] += 1;
        }
        let mut total = 0;
        for count in &mut next {
            total += std::mem::replace(count, total);
        }
        let mut sorted = vec![0; starts.len()];
        for &start in starts {
            let place = &mut next[self.at(start + offset)];
            sorted[*place as usize] = start;
            *place += 1;
        }
        sorted
    }

    /// One more than a letter, so that zero can stand for everything past the end.
    fn at(&self, index: u32) -> usize {
        self.letters.get(index as usize).map_or(0, |&letter| letter.into() as usize + 1)
    }
}
