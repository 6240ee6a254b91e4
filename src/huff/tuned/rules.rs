//! The exact steps of each update rule, for the symbols that move a node.

use super::Tuned;
use crate::huff::shape::{Node, ROOT, Shape};

/// How nodes move so that their keys never rise from one rank to the next.
pub(in crate::huff) trait Rule: Send + Sized {
    /// What one more in a node's weight adds to its key.
    const UNIT: u8;

    /// Does what comes before the climb. Returns the rank at which that starts.
    fn start(model: &mut Tuned<Self>, symbol: u8) -> usize;

    /// Moves a node if it must, and raises it. Returns the rank to raise next.
    fn climb(model: &mut Tuned<Self>, rank: usize) -> usize;
}

/// A node's key is its weight.
pub(in crate::huff) struct Fgk;

impl Rule for Fgk {
    const UNIT: u8 = 1;

    #[inline(always)]
    fn start(model: &mut Tuned<Self>, symbol: u8) -> usize {
        model.tree.leaf(symbol).unwrap_or_else(|| model.split(symbol))
    }

    #[inline(always)]
    fn climb(model: &mut Tuned<Self>, mut rank: usize) -> usize {
        let leader = model.keys.leader(rank);
        if leader != rank && leader != model.tree.parent(rank) {
            let nodes = (model.tree.node(rank), model.tree.node(leader));
            model.tree.swap(rank, leader);
            if !matches!(nodes, (Node::Leaf(_), Node::Leaf(_))) {
                model.repaint([rank, leader]);
            }
            rank = leader;
        }
        model.keys.raise(rank, 1);
        model.tree.parent(rank)
    }
}

/// A node's key is twice its weight, and one more for a branch. So the nodes that it slides past
/// are those whose key is its own plus one.
pub(in crate::huff) struct Vitter;

impl Rule for Vitter {
    const UNIT: u8 = 2;

    #[inline(always)]
    fn start(model: &mut Tuned<Self>, symbol: u8) -> usize {
        let found = model.tree.leaf(symbol).unwrap_or_else(|| {
            model.keys.raise(model.tree.nyt(), 1);
            model.split(symbol)
        });
        let leaf = model.keys.leader(found);
        if leaf != found {
            model.tree.swap(found, leaf);
        }
        if leaf + 1 != model.tree.nyt() {
            return leaf;
        }
        // No other branch is as light as its parent, so it will not slide and need not wait.
        model.keys.raise(leaf, 2);
        model.tree.parent(leaf)
    }

    #[inline(always)]
    fn climb(model: &mut Tuned<Self>, from: usize) -> usize {
        debug_assert_ne!(from, ROOT);
        if model.keys.has_room(from, 2) {
            model.keys.raise(from, 2);
            return model.tree.parent(from);
        }
        // Seen by rank, a slide adds one to the key at each of its ends.
        let to = model.keys.leader(from - 1);
        model.keys.raise(from, 1);
        model.keys.raise(to, 1);
        let is_leaf = matches!(model.tree.node(from), Node::Leaf(_));
        model.tree.slide(from, to);
        if is_leaf {
            model.repaint(to..=from);
            model.tree.parent(to)
        } else {
            model.repaint([to, from]);
            model.tree.parent(from)
        }
    }
}
