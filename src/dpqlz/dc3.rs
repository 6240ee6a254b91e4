//! Suffix sorting by the difference cover modulo 3, of Kärkkäinen and Sanders.
//!
//! The suffixes that start at 1 or 2 modulo 3, the sample, are sorted by recursion. Any other is a
//! letter followed by a sampled suffix, so the rest sort in one pass and the two orders merge.

/// A text whose letters are below `alphabet`.
pub(crate) struct Text<'a, T> {
    letters: &'a [T],
    alphabet: usize,
}

impl<'a> Text<'a, u8> {
    pub(crate) fn new(letters: &'a [u8]) -> Self {
        Self { letters, alphabet: 256 }
    }
}

impl<'a> Text<'a, u32> {
    pub(crate) fn of_names(names: &'a [u32], distinct: usize) -> Self {
        Self { letters: names, alphabet: distinct }
    }
}

/// Each sampled suffix's place in R12, from 1. Zero is for those that start past the end.
pub(crate) struct Places(Vec<u32>);

impl Places {
    pub(crate) fn new(sample: &[u32]) -> Self {
        let mut places = vec![0; sample.len() + 2];
        for (place, &start) in (1..).zip(sample) {
            places[Self::slot(start)] = place;
        }
        Self(places)
    }

    /// Counts from 0.
    pub(crate) fn of(&self, start: u32) -> Option<u32> {
        self.0[Self::slot(start)].checked_sub(1)
    }

    fn slot(start: u32) -> usize {
        (start - start / 3 - 1) as usize
    }
}

impl<T: Copy + Into<u32>> Text<'_, T> {
    /// Where each suffix starts, in ascending order of the suffixes.
    pub(crate) fn suffix_array(&self) -> Vec<u32> {
        let sample = self.sample_order();
        self.merge(&sample, &self.rest_order(&sample))
    }

    /// The order R12. It may start with the empty suffix, which keeps apart the two halves of the
    /// text of names.
    pub(crate) fn sample_order(&self) -> Vec<u32> {
        let order = self.sample_by_triple();
        let (names, distinct) = self.names(&order);
        if distinct == order.len() {
            return order;
        }
        drop(order);
        let (order, half) = (Text::of_names(&names, distinct).suffix_array(), self.half());
        let start_of = |name| if name < half { name * 3 + 1 } else { (name - half) * 3 + 2 };
        order.into_iter().map(start_of).collect()
    }

    /// The starts at 1 modulo 3, and then those at 2.
    pub(crate) fn sample(&self) -> Vec<u32> {
        let end = self.letters.len() as u32;
        (1..=end).step_by(3).chain((2..=end).step_by(3)).collect()
    }

    /// The sample in the order of its first three letters.
    pub(crate) fn sample_by_triple(&self) -> Vec<u32> {
        let sort = |order: Vec<u32>, offset| self.sort_by_letter(&order, offset);
        [2, 1, 0].into_iter().fold(self.sample(), sort)
    }

    /// Each triple's rank from 0, in the order of [`sample`](Self::sample), and how many differ.
    pub(crate) fn names(&self, by_triple: &[u32]) -> (Vec<u32>, usize) {
        let triple = |start| [self.at(start), self.at(start + 1), self.at(start + 2)];
        let (mut names, mut distinct, mut previous) = (vec![0u32; by_triple.len()], 0, None);
        for &start in by_triple {
            distinct += u32::from(previous.replace(triple(start)) != previous);
            names[self.name_index(start)] = distinct - 1;
        }
        (names, distinct as usize)
    }

    /// Where `start` is in [`sample`](Self::sample).
    pub(crate) fn name_index(&self, start: u32) -> usize {
        (start / 3 + (start % 3 - 1) * self.half()) as usize
    }

    /// How many of the sample are at 1 modulo 3.
    fn half(&self) -> u32 {
        (self.letters.len() as u32).div_ceil(3)
    }

    /// The order R0: by first letter, and then as the sampled suffixes after them.
    pub(crate) fn rest_order(&self, sample: &[u32]) -> Vec<u32> {
        let by_tail = sample.iter().filter(|&start| start % 3 == 1).map(|start| start - 1);
        self.sort_by_letter(&by_tail.collect::<Vec<_>>(), 0)
    }

    pub(crate) fn merge(&self, sample: &[u32], rest: &[u32]) -> Vec<u32> {
        let places = Places::new(sample);
        // After one or two letters both suffixes are in the sample, whose order is known.
        let precedes = |sampled: u32, other: u32| {
            let skip = sampled % 3;
            let key = |at| (self.at(at), self.at(at + skip - 1), places.of(at + skip));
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
    pub(crate) fn at(&self, index: u32) -> usize {
        self.letters.get(index as usize).map_or(0, |&letter| letter.into() as usize + 1)
    }
}
