//! The tree that a code's lengths give.

use super::kernels::GROUP;
use crate::huff::entropy::format::{Lengths, MAX_CODE_LEN};

/// A symbol's rank is its place among the leaves, from the left.
#[derive(Clone, Copy)]
pub(super) enum Node {
    /// Its left child is the next node. Ranks from `split` on go to the `right` one.
    Inner { right: u16, split: u8 },
    /// A full subtree of `2^bits` leaves, from the rank `first` on.
    Flat { bits: u8, first: u8 },
}

pub(super) struct Shape {
    /// In preorder.
    pub(super) nodes: Vec<Node>,
    /// The symbol of each rank, and room for vectors' loads from the last.
    pub(super) leaves: [u8; 256 + 2 * GROUP],
    count: usize,
}

/// A flat subtree: its root's depth, its leaves' depth, and where they start among the symbols in the
/// order of their lengths.
type Subtree = (u8, u8, usize);

impl Shape {
    /// `lengths` must give a complete code.
    pub(super) fn of(lengths: &Lengths) -> Self {
        let mut ends = [0; MAX_CODE_LEN as usize + 1];
        lengths.iter().for_each(|&len| ends[usize::from(len)] += 1);
        let (mut subtrees, mut start) = (Vec::new(), 0);
        for len in 0..=MAX_CODE_LEN {
            let count: usize = std::mem::replace(&mut ends[usize::from(len)], start);
            for bits in (0..=8).rev().filter(|bits| count >> bits & 1 == 1) {
                subtrees.extend((len > 0).then(|| (len - bits, len, start)));
                start += 1 << bits;
            }
        }
        let mut sorted = [0; 256];
        for (symbol, &len) in (0..=u8::MAX).zip(lengths) {
            sorted[ends[usize::from(len)]] = symbol;
            ends[usize::from(len)] += 1;
        }
        subtrees.sort_unstable();
        let nodes = Vec::with_capacity(2 * subtrees.len());
        let mut shape = Self { nodes, leaves: [0; _], count: 0 };
        shape.add(0, &mut &subtrees[..], &sorted);
        shape
    }

    /// The symbols in the order of their ranks.
    pub(super) fn symbols(&self) -> &[u8] {
        &self.leaves[..self.count]
    }

    /// Adds a node at `depth`, with as many of the first `subtrees` as fill it.
    fn add(&mut self, depth: u8, subtrees: &mut &[Subtree], sorted: &[u8; 256]) {
        let ((root, len, start), place) = (subtrees[0], self.nodes.len());
        self.nodes.push(Node::Flat { bits: len - root, first: self.count as u8 });
        if root == depth {
            let symbols = &sorted[start..][..1 << (len - root)];
            self.leaves[self.count..][..symbols.len()].copy_from_slice(symbols);
            (self.count, *subtrees) = (self.count + symbols.len(), &subtrees[1..]);
        } else {
            self.add(depth + 1, subtrees, sorted);
            self.nodes[place] =
                Node::Inner { right: self.nodes.len() as u16, split: self.count as u8 };
            self.add(depth + 1, subtrees, sorted);
        }
    }
}
