//! The layout of the code tree, which every update rule shares, and the bits of a symbol.
//!
//! Nodes are known by rank. The root is 0, a right child is odd with its left sibling next, and
//! NYT, the leaf that stands for every symbol not yet transmitted, is last.

use super::symbol::Symbol;
use crate::bits::{BitReader, BitWriter, MAX_BITS};

pub(super) const ROOT: usize = 0;

/// What a rank holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Node<S> {
    Nyt,
    Leaf(S),
    Branch(Siblings),
}

/// Two children of one parent, numbered from 0 in order of rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Siblings(pub(super) u16);

impl Siblings {
    /// The number of the siblings that include `rank`, which is not the root.
    #[inline(always)]
    pub(super) fn number(rank: usize) -> usize {
        (rank - 1) / 2
    }

    /// The rank of the right one.
    #[inline(always)]
    pub(super) fn right(self) -> usize {
        2 * usize::from(self.0) + 1
    }
}

/// Why no symbol could be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop<S> {
    OutOfBits,
    /// A literal for a symbol that already has a leaf.
    Repeated(S),
}

/// The lower part of a path, collected from the leaf upwards.
pub(super) struct Path {
    /// The rank from which `bits` lead down.
    pub(super) top: usize,
    pub(super) bits: u64,
    pub(super) len: u32,
}

impl Path {
    #[inline(always)]
    pub(super) fn to(rank: usize) -> Self {
        Self { top: rank, bits: 0, len: 0 }
    }

    /// Extends the path upwards by one branch.
    #[inline(always)]
    pub(super) fn climb<S: Symbol>(&mut self, shape: &(impl Shape<S> + ?Sized)) {
        self.bits |= (self.top as u64 & 1) << self.len;
        self.len += 1;
        self.top = shape.parent(self.top);
    }
}

/// A code tree, however it is stored.
pub(super) trait Shape<S: Symbol> {
    fn node(&self, rank: usize) -> Node<S>;

    /// `rank` is not the root.
    fn parent(&self, rank: usize) -> usize;

    fn leaf(&self, symbol: S) -> Option<usize>;

    fn nyt(&self) -> usize;

    /// Writes the path from the root to `rank`, which can be 256 bits long.
    fn write_path(&self, rank: usize, writer: &mut BitWriter) {
        let mut path = Path::to(rank);
        while path.top != ROOT && path.len < MAX_BITS {
            path.climb(self);
        }
        if path.top != ROOT {
            self.write_path(path.top, writer);
        }
        writer.write(path.bits, path.len);
    }

    /// Writes a known symbol as its path, and a new one as NYT's path and a literal.
    fn write_symbol(&self, symbol: S, writer: &mut BitWriter) {
        match self.leaf(symbol) {
            Some(rank) => self.write_path(rank, writer),
            None => {
                self.write_path(self.nyt(), writer);
                writer.write(symbol.into() as u64, S::BITS);
            }
        }
    }

    /// Follows bits down from `rank` to a leaf or NYT.
    #[inline(always)]
    fn descend(&self, mut rank: usize, reader: &mut BitReader<'_>) -> usize {
        loop {
            reader.refill();
            for _ in 0..MAX_BITS {
                let Node::Branch(children) = self.node(rank) else { return rank };
                rank = children.right() + 1 - reader.peek(1) as usize;
                reader.consume(1);
            }
        }
    }

    /// Reads one symbol. `reader` moves only on success.
    fn read_symbol(&self, reader: &mut BitReader<'_>) -> Result<S, Stop<S>> {
        self.read_below(ROOT, 0, reader)
    }

    /// As `read_symbol`, when the first `depth` bits are known to lead to `rank`.
    fn read_below(&self, rank: usize, depth: u32, reader: &mut BitReader) -> Result<S, Stop<S>> {
        let mut ahead = *reader;
        ahead.consume(depth);
        let (symbol, is_literal) = match self.node(self.descend(rank, &mut ahead)) {
            Node::Leaf(symbol) => (symbol, false),
            _ => (S::from_bits(ahead.read(S::BITS)), true),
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
