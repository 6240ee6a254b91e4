//! The key of each rank, and the first rank with that key, both in constant time.
//!
//! Keys never rise from one rank to the next, so equal ones form runs. They fit in 32 bits because
//! a frame's model covers at most 4 MiB.

/// The runs that always exist. The root's has a key that no other reaches.
const ROOT_RUN: u32 = 0;
const NYT_RUN: u32 = 1;

#[derive(Clone, Copy)]
struct Slot {
    key: u32,
    run: u32,
}

pub(super) struct Runs {
    /// By rank.
    slots: Vec<Slot>,
    /// The first rank of each run.
    leaders: Vec<u32>,
    /// Runs that have emptied, to be used again.
    spare: Vec<u32>,
}

impl Default for Runs {
    fn default() -> Self {
        let root = Slot { key: u32::MAX, run: ROOT_RUN };
        Self { slots: vec![root], leaders: vec![0, 1], spare: Vec::new() }
    }
}

impl Runs {
    /// Goes back to the root alone.
    pub(super) fn clear(&mut self) {
        self.slots.truncate(1);
        self.leaders.splice(1.., [1]);
        self.spare.clear();
    }

    /// Adds two ranks of key 0.
    pub(super) fn split(&mut self) {
        self.slots.extend([Slot { key: 0, run: NYT_RUN }; 2]);
    }

    #[inline(always)]
    pub(super) fn last_rank(&self) -> usize {
        self.slots.len() - 1
    }

    #[inline(always)]
    pub(super) fn key(&self, rank: usize) -> u32 {
        self.slots[rank].key
    }

    /// A small number that names the run of `rank` for as long as that has members.
    #[inline(always)]
    pub(super) fn run(&self, rank: usize) -> usize {
        self.slots[rank].run as usize
    }

    /// The lowest rank with the key of `rank`.
    #[inline(always)]
    pub(super) fn leader(&self, rank: usize) -> usize {
        self.leaders[self.run(rank)] as usize
    }

    /// Raises the key of `rank` if it is alone in its run both before and after. Returns whether so.
    #[inline(always)]
    pub(super) fn raise_alone(&mut self, rank: usize, by: u32) -> bool {
        let [before, own, after] = self.around(rank);
        let alone = before.key > own.key + by && own.key > after.key;
        if alone {
            own.key += by;
        }
        alone
    }

    /// Raises the key of `rank`, which leads its run, to at most the key before it.
    #[inline(always)]
    pub(super) fn raise(&mut self, rank: usize, by: u32) {
        let [before, own, after] = *self.around(rank);
        let key = own.key + by;
        if own.key == after.key {
            self.leaders[own.run as usize] = rank as u32 + 1;
        } else {
            self.spare.push(own.run);
        }
        let run = if before.key == key { before.run } else { self.start_run(rank) };
        self.slots[rank] = Slot { key, run };
    }

    #[inline(always)]
    fn start_run(&mut self, leader: usize) -> u32 {
        let run = self.spare.pop().unwrap_or_else(|| {
            self.leaders.push(0);
            self.leaders.len() as u32 - 1
        });
        self.leaders[run as usize] = leader as u32;
        run
    }

    #[inline(always)]
    fn around(&mut self, rank: usize) -> &mut [Slot; 3] {
        self.slots[rank - 1..].first_chunk_mut().expect("neither the root nor NYT is raised")
    }
}
