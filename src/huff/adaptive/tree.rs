//! The code tree as arrays by rank, and the ways in which its nodes move.

use std::hint::select_unpredictable;

use super::shape::{Node, ROOT, Shape, Siblings};
use super::symbol::{Symbol, Table};

#[derive(Clone)]
pub(super) struct Tree<S: Symbol = u8> {
    nodes: S::Table<Node<S>>,
    /// By the number of their [`Siblings`].
    parents: S::Table<u32>,
    /// Each symbol's rank, or [`ROOT`] while it has none.
    leaves: S::Table<u32>,
    nyt: usize,
}

impl<S: Symbol> Default for Tree<S> {
    fn default() -> Self {
        Self {
            nodes: Table::filled(1, Node::Nyt),
            parents: Table::filled(0, 0),
            leaves: Table::filled(1 << S::BITS, 0),
            nyt: ROOT,
        }
    }
}

impl<S: Symbol> Shape<S> for Tree<S> {
    #[inline(always)]
    fn node(&self, rank: usize) -> Node<S> {
        self.nodes[rank]
    }

    #[inline(always)]
    fn parent(&self, rank: usize) -> usize {
        self.parents[Siblings::number(rank)] as usize
    }

    #[inline(always)]
    fn leaf(&self, symbol: S) -> Option<usize> {
        Some(self.leaves[symbol.into()] as usize).filter(|&rank| rank != ROOT)
    }

    #[inline(always)]
    fn nyt(&self) -> usize {
        self.nyt
    }
}

impl<S: Symbol> Tree<S> {
    /// Turns NYT into a branch over NYT and a leaf for `symbol`. Returns the leaf's rank.
    pub(super) fn split(&mut self, symbol: S) -> usize {
        let leaf = self.nyt + 1;
        let children = Siblings::number(leaf);
        self.nodes.reach(leaf + 2, Node::Nyt);
        self.parents.reach(children + 1, 0);
        self.place(self.nyt, Node::Branch(Siblings(children as u16)));
        self.place(leaf, Node::Leaf(symbol));
        self.place(leaf + 1, Node::Nyt);
        leaf
    }

    /// Exchanges the nodes at two ranks, with their subtrees.
    #[inline(always)]
    pub(super) fn swap(&mut self, first: usize, second: usize) {
        let (was_first, was_second) = (self.node(first), self.node(second));
        self.place(first, was_second);
        self.place(second, was_first);
    }

    /// Moves a node ahead to the rank `to`, and each that it passes back by one.
    pub(super) fn slide(&mut self, from: usize, to: usize) {
        let node = self.node(from);
        for rank in (to..from).rev() {
            self.place(rank + 1, self.node(rank));
        }
        self.place(to, node);
    }

    /// Goes back to NYT alone, in time that depends only on how far the tree has grown.
    pub(super) fn clear(&mut self) {
        for rank in ROOT..self.nyt {
            if let Node::Leaf(symbol) = self.node(rank) {
                self.leaves[symbol.into()] = ROOT as u32;
            }
        }
        self.place(ROOT, Node::Nyt);
    }

    #[inline(always)]
    fn place(&mut self, rank: usize, node: Node<S>) {
        self.nodes[rank] = node;
        // This avoids a conditional jump, since leaf or branch cannot be predicted.
        let (is_leaf, index) = match node {
            Node::Nyt => return self.nyt = rank,
            Node::Leaf(symbol) => (true, symbol.into()),
            Node::Branch(children) => (false, children.0.into()),
        };
        select_unpredictable(is_leaf, &mut self.leaves, &mut self.parents)[index] = rank as u32;
    }
}
