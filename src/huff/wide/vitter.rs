//! Vitter's rule on pairs, with slides that take constant time.
//!
//! A slide moves a leaf past branches or a branch past leaves, so it keeps the order within each
//! kind. Nodes are therefore stored by their index in that order, and the branch with index `n` is
//! always the parent of siblings `n`. A node's rank is its index plus the number of nodes of the
//! other kind before it, which is the same for its whole run: a slide changes that one number.
//!
//! A node's key is twice its weight, and one more for a branch.

use super::PairModel;
use super::runs::Runs;
use crate::huff::shape::{Node, ROOT, Shape, Siblings};

#[derive(Clone, Copy)]
struct Leaf {
    symbol: u16,
    run: u32,
}

pub(in crate::huff) struct Vitter {
    runs: Runs,
    /// For each run, how many nodes of the other kind rank before it.
    offsets: Vec<u32>,
    /// The run of each branch.
    branches: Vec<u32>,
    /// NYT is left out.
    leaves: Vec<Leaf>,
    /// Each symbol's index in `leaves`. It counts only if that leaf agrees, so is never cleared.
    indices: Vec<u16>,
}

impl Default for Vitter {
    fn default() -> Self {
        Self {
            runs: Runs::default(),
            offsets: vec![0],
            branches: Vec::new(),
            leaves: Vec::new(),
            indices: vec![0; 1 << u16::BITS],
        }
    }
}

impl Shape<u16> for Vitter {
    #[inline(always)]
    fn node(&self, rank: usize) -> Node<u16> {
        match self.runs.key(rank) {
            _ if rank == self.nyt() => Node::Nyt,
            key if key % 2 == 1 => Node::Branch(Siblings(self.index(rank) as u16)),
            _ => Node::Leaf(self.leaves[self.index(rank)].symbol),
        }
    }

    #[inline(always)]
    fn parent(&self, rank: usize) -> usize {
        let index = Siblings::number(rank);
        self.rank(index, self.branches[index])
    }

    #[inline(always)]
    fn leaf(&self, symbol: u16) -> Option<usize> {
        let index = self.indices[usize::from(symbol)].into();
        let leaf: &Leaf = self.leaves.get(index)?;
        (leaf.symbol == symbol).then(|| self.rank(index, leaf.run))
    }

    #[inline(always)]
    fn nyt(&self) -> usize {
        self.runs.last_rank()
    }
}

impl Vitter {
    #[inline(always)]
    fn index(&self, rank: usize) -> usize {
        rank - self.offsets[self.runs.run(rank)] as usize
    }

    #[inline(always)]
    fn rank(&self, index: usize, run: u32) -> usize {
        index + self.offsets[run as usize] as usize
    }

    /// Records that the node with `index` is at `rank`. Returns its run.
    #[inline(always)]
    fn settle(&mut self, index: usize, rank: usize) -> u32 {
        let run = self.runs.run(rank);
        if run >= self.offsets.len() {
            self.offsets.resize(run + 1, 0);
        }
        self.offsets[run] = (rank - index) as u32;
        run as u32
    }

    /// Turns NYT into a branch over NYT and a leaf for `symbol`. Returns the leaf's rank.
    fn split(&mut self, symbol: u16) -> usize {
        let (branch, index) = (self.nyt(), self.leaves.len());
        self.runs.split();
        if branch != ROOT {
            self.runs.raise(branch, 1);
        }
        let runs = [branch, branch + 1].map(|rank| self.settle(index, rank));
        self.branches.push(runs[0]);
        self.leaves.push(Leaf { symbol, run: runs[1] });
        self.indices[usize::from(symbol)] = index as u16;
        branch + 1
    }

    /// Exchanges the leaf of `symbol`, at `rank`, with the leader of its run. Returns that rank.
    #[inline(always)]
    fn lead(&mut self, symbol: u16, rank: usize) -> usize {
        let (leader, index) = (self.runs.leader(rank), self.index(rank));
        let first = index - (rank - leader);
        let displaced = std::mem::replace(&mut self.leaves[first].symbol, symbol);
        self.leaves[index].symbol = displaced;
        self.indices[usize::from(displaced)] = index as u16;
        self.indices[usize::from(symbol)] = first as u16;
        leader
    }

    /// Slides the leader at `from` as far as it must go, and raises it. Returns its new rank.
    #[inline(always)]
    fn slide_and_raise(&mut self, from: usize) -> usize {
        if self.runs.key(from - 1) != self.runs.key(from) + 1 {
            self.runs.raise(from, 2);
            return from;
        }
        let to = self.runs.leader(from - 1);
        self.offsets[self.runs.run(to)] += 1;
        self.runs.raise(from, 1);
        self.runs.raise(to, 1);
        to
    }

    /// Returns the leaf's new rank.
    #[inline(always)]
    fn raise_leaf(&mut self, from: usize) -> usize {
        if self.runs.raise_alone(from, 2) {
            return from;
        }
        let index = self.index(from);
        let to = self.slide_and_raise(from);
        self.leaves[index].run = self.settle(index, to);
        to
    }

    /// Raises each branch above `rank`. After a slide, the next is the branch's old parent.
    #[inline(always)]
    fn raise_ancestors(&mut self, mut rank: usize) {
        while let index @ 1.. = Siblings::number(rank) {
            rank = self.parent(rank);
            if !self.runs.raise_alone(rank, 2) {
                let to = self.slide_and_raise(rank);
                self.branches[index] = self.settle(index, to);
            }
        }
    }
}

impl PairModel for Vitter {
    fn shape(&self) -> &impl Shape<u16> {
        self
    }

    fn clear(&mut self) {
        self.runs.clear();
        self.branches.clear();
        self.leaves.clear();
    }

    #[inline(always)]
    fn update(&mut self, symbol: u16) {
        let leaf = match self.leaf(symbol) {
            Some(rank) => self.lead(symbol, rank),
            None => self.split(symbol),
        };
        let waits = leaf + 1 == self.nyt();
        let rank = if waits { leaf } else { self.raise_leaf(leaf) };
        self.raise_ancestors(rank);
        if waits {
            self.raise_leaf(leaf);
        }
    }
}
