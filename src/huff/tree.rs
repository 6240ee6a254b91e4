//! The shape of the code tree, which every update rule shares.
//!
//! Nodes are known by rank. The root is 0, a right child is odd with its left sibling next, and
//! NYT, the leaf that stands for every byte not yet transmitted, is last.

use crate::bits::{BitReader, BitWriter, MAX_BITS};

pub(super) const ROOT: usize = 0;

/// 257 leaves make 513 nodes. A power of two lets a mask stand in for a bounds check.
pub(super) const RANKS: usize = 1024;

/// What a rank holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Node {
    Nyt,
    Leaf(u8),
    Branch { right: u16 },
}

/// Why no symbol could be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    OutOfBits,
    /// A literal for a byte that already has a leaf.
    Repeated(u8),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Tree {
    nodes: [Node; RANKS],
    parents: [u16; RANKS],
    /// Each byte's rank, or [`ROOT`] while it has none.
    leaves: [u16; 256],
    nyt: usize,
}

impl Default for Tree {
    fn default() -> Self {
        Self { nodes: [Node::Nyt; RANKS], parents: [0; RANKS], leaves: [0; 256], nyt: ROOT }
    }
}

impl Tree {
    #[inline(always)]
    pub(super) fn node(&self, rank: usize) -> Node {
        self.nodes[rank % RANKS]
    }

    #[inline(always)]
    pub(super) fn parent(&self, rank: usize) -> usize {
        self.parents[rank % RANKS].into()
    }

    #[inline(always)]
    pub(super) fn leaf(&self, symbol: u8) -> Option<usize> {
        Some(self.leaves[usize::from(symbol)].into()).filter(|&rank| rank != ROOT)
    }

    pub(super) fn nyt(&self) -> usize {
        self.nyt
    }

    /// Turns NYT into a branch over NYT and a leaf for `symbol`. Returns the leaf's rank.
    pub(super) fn split(&mut self, symbol: u8) -> usize {
        let leaf = self.nyt + 1;
        self.place(self.nyt, Node::Branch { right: leaf as u16 });
        self.place(leaf, Node::Leaf(symbol));
        self.place(leaf + 1, Node::Nyt);
        leaf
    }

    /// Exchanges what two ranks hold. Subtrees go along.
    #[inline(always)]
    pub(super) fn swap(&mut self, first: usize, second: usize) {
        let (was_first, was_second) = (self.node(first), self.node(second));
        self.place(first, was_second);
        self.place(second, was_first);
    }

    #[inline(always)]
    fn place(&mut self, rank: usize, node: Node) {
        self.nodes[rank % RANKS] = node;
        match node {
            Node::Nyt => self.nyt = rank,
            Node::Leaf(symbol) => self.leaves[usize::from(symbol)] = rank as u16,
            Node::Branch { right } => {
                self.parents[usize::from(right) % RANKS] = rank as u16;
                self.parents[usize::from(right + 1) % RANKS] = rank as u16;
            }
        }
    }

    /// Writes the path from the root to `rank`, which can be 256 bits long.
    pub(super) fn write_path(&self, mut rank: usize, writer: &mut BitWriter) {
        let (mut bits, mut count) = (0, 0);
        while rank != ROOT && count < MAX_BITS {
            bits |= (rank as u64 & 1) << count;
            count += 1;
            rank = self.parent(rank);
        }
        if rank != ROOT {
            self.write_path(rank, writer);
        }
        writer.write(bits, count);
    }

    /// Writes a known byte as its path, and a new one as NYT's path and a literal.
    pub(super) fn write_symbol(&self, symbol: u8, writer: &mut BitWriter) {
        match self.leaf(symbol) {
            Some(rank) => self.write_path(rank, writer),
            None => {
                self.write_path(self.nyt, writer);
                writer.write(symbol.into(), 8);
            }
        }
    }

    /// Follows bits down from `rank` to a leaf or NYT.
    pub(super) fn descend(&self, mut rank: usize, reader: &mut BitReader<'_>) -> usize {
        while let Node::Branch { right } = self.node(rank) {
            rank = usize::from(right) + 1 - reader.read(1) as usize;
        }
        rank
    }

    /// Reads one symbol. `reader` moves only on success.
    pub(super) fn read_symbol(&self, reader: &mut BitReader<'_>) -> Result<u8, Stop> {
        self.read_below(ROOT, 0, reader)
    }

    /// As `read_symbol`, when the first `depth` bits are known to lead to `rank`.
    pub(super) fn read_below(
        &self,
        rank: usize,
        depth: u32,
        reader: &mut BitReader<'_>,
    ) -> Result<u8, Stop> {
        let mut ahead = *reader;
        ahead.consume(depth);
        let (symbol, is_literal) = match self.node(self.descend(rank, &mut ahead)) {
            Node::Leaf(symbol) => (symbol, false),
            _ => (ahead.read(8) as u8, true),
        };
        if ahead.remaining() < 0 {
            return Err(Stop::OutOfBits);
        }
        if is_literal && self.leaf(symbol).is_some() {
            return Err(Stop::Repeated(symbol));
        }
        *reader = ahead;
        Ok(symbol)
    }
}
