//! The exact steps of each update rule, for the symbols that move a node.

use super::state::State;
use crate::huff::adaptive::shape::{Node, ROOT, Shape};

/// How nodes move so that their keys never rise from one rank to the next.
pub(in crate::huff::adaptive) trait Rule: Send + Sync + Sized {
    /// How much a node's key grows when its weight grows by one.
    const UNIT: u8;

    /// Does what comes before the climb. Returns the rank at which that starts.
    fn start(state: &mut State, symbol: u8) -> usize;

    /// Moves a node if it must, and raises it. Returns the rank to raise next.
    fn climb(state: &mut State, rank: usize) -> usize;
}

/// A node's key is its weight.
pub(in crate::huff) struct Fgk;

impl Rule for Fgk {
    const UNIT: u8 = 1;

    #[inline(always)]
    fn start(state: &mut State, symbol: u8) -> usize {
        state.tree.leaf(symbol).unwrap_or_else(|| state.split(symbol))
    }

    #[inline(always)]
    fn climb(state: &mut State, mut rank: usize) -> usize {
        let leader = state.keys.leader(rank);
        if leader != rank && leader != state.tree.parent(rank) {
            let nodes = (state.tree.node(rank), state.tree.node(leader));
            state.tree.swap(rank, leader);
            if !matches!(nodes, (Node::Leaf(_), Node::Leaf(_))) {
                state.refresh([rank, leader]);
            }
            rank = leader;
        }
        state.keys.raise(rank, 1);
        state.tree.parent(rank)
    }
}

/// A node's key is twice its weight, and one more for a branch. So the nodes that it slides past
/// are those whose key is its own plus one.
pub(in crate::huff) struct Vitter;

impl Rule for Vitter {
    const UNIT: u8 = 2;

    #[inline(always)]
    fn start(state: &mut State, symbol: u8) -> usize {
        let found = state.tree.leaf(symbol).unwrap_or_else(|| {
            state.keys.raise(state.tree.nyt(), 1);
            state.split(symbol)
        });
        let leaf = state.keys.leader(found);
        if leaf != found {
            state.tree.swap(found, leaf);
        }
        if leaf + 1 != state.tree.nyt() {
            return leaf;
        }
        // No other branch is as light as its parent, so it will not slide and need not wait.
        state.keys.raise(leaf, 2);
        state.tree.parent(leaf)
    }

    #[inline(always)]
    fn climb(state: &mut State, from: usize) -> usize {
        debug_assert_ne!(from, ROOT);
        if state.keys.has_room(from, 2) {
            state.keys.raise(from, 2);
            return state.tree.parent(from);
        }
        // Seen by rank, a slide adds one to the key at each of its ends.
        let to = state.keys.leader(from - 1);
        state.keys.raise(from, 1);
        state.keys.raise(to, 1);
        let is_leaf = matches!(state.tree.node(from), Node::Leaf(_));
        state.tree.slide(from, to);
        if is_leaf {
            state.refresh(to..=from);
            state.tree.parent(to)
        } else {
            state.refresh([to, from]);
            state.tree.parent(from)
        }
    }
}
