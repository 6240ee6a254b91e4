//! Vitter's rule on pairs, with slides that move nothing.
//!
//! A slide takes a leaf past branches or a branch past leaves, so it keeps the order within each
//! kind. Nodes below the root are therefore stored by their index in that order, and branch `n` is
//! always the parent of siblings `n + 1`. A node's rank follows from its index and the number of
//! nodes of the other kind before it, which depends only on its key.
//!
//! A key is twice the weight, and one more for a branch.

use super::rule::{PairModel, cover};
use crate::bits::BitWriter;
use crate::huff::adaptive::shape::{Node, Path, ROOT, Shape, Siblings};
use crate::huff::adaptive::symbol::Table;

pub(in crate::huff) struct Vitter {
    /// By rank. The root's is not kept.
    keys: Vec<u32>,
    branch_keys: Vec<u32>,
    /// NYT is left out, here and in `symbols`.
    leaf_keys: Vec<u32>,
    symbols: Vec<u16>,
    /// Each symbol's index. It counts only if `symbols` agrees, so it is never cleared.
    indices: Vec<u16>,
    /// For each key, how many nodes of its kind have a greater one. That wraps for a key below
    /// all 65,536 leaves, which no node can ask about.
    ahead: Vec<u16>,
}

impl Default for Vitter {
    fn default() -> Self {
        Self {
            keys: vec![0],
            branch_keys: Vec::new(),
            leaf_keys: Vec::new(),
            symbols: Vec::new(),
            indices: vec![0; 1 << u16::BITS],
            ahead: Vec::new(),
        }
    }
}

/// The rank of the first node of some kind if it had `key`.
#[inline(always)]
fn base(ahead: &[u16], key: u32) -> usize {
    1 + usize::from(ahead[key as usize - 1])
}

impl Shape<u16> for Vitter {
    #[inline(always)]
    fn node(&self, rank: usize) -> Node<u16> {
        let key = self.keys[rank];
        let index = || rank - base(&self.ahead, key);
        match rank {
            _ if rank == self.nyt() => Node::Nyt,
            ROOT => Node::Branch(Siblings(0)),
            _ if key % 2 == 1 => Node::Branch(Siblings(index() as u16 + 1)),
            _ => Node::Leaf(self.symbols[index()]),
        }
    }

    #[inline(always)]
    fn parent(&self, rank: usize) -> usize {
        let index = Siblings::number(rank).wrapping_sub(1);
        self.branch_keys.get(index).map_or(ROOT, |&key| index + base(&self.ahead, key))
    }

    #[inline(always)]
    fn leaf(&self, symbol: u16) -> Option<usize> {
        self.index(symbol).map(|index| index + base(&self.ahead, self.leaf_keys[index]))
    }

    #[inline(always)]
    fn nyt(&self) -> usize {
        self.keys.len() - 1
    }
}

impl Vitter {
    #[inline(always)]
    fn index(&self, symbol: u16) -> Option<usize> {
        let index = self.indices[usize::from(symbol)].into();
        (self.symbols.get(index) == Some(&symbol)).then_some(index)
    }

    /// Turns NYT into a branch over NYT and a leaf for `symbol`. Returns the leaf's index and rank.
    fn split(&mut self, symbol: u16) -> (usize, usize) {
        let (index, branch) = (self.symbols.len(), self.nyt());
        if branch != ROOT {
            self.branch_keys.push(1);
        }
        self.keys.reach(branch + 3, 0);
        self.leaf_keys.push(0);
        self.symbols.push(symbol);
        self.indices[usize::from(symbol)] = index as u16;
        (index, branch + 1)
    }

    /// Exchanges a leaf with the first of its weight. Returns that one's index and rank.
    #[inline(always)]
    fn lead(&mut self, symbol: u16, index: usize) -> (usize, usize) {
        let key = self.leaf_keys[index];
        let first = self.ahead[key as usize].into();
        let displaced = std::mem::replace(&mut self.symbols[first], symbol);
        self.symbols[index] = displaced;
        self.indices[usize::from(displaced)] = index as u16;
        self.indices[usize::from(symbol)] = first as u16;
        (first, first + base(&self.ahead, key))
    }

    /// Slides and raises the leaf with `index` and the rank `from`. Returns its new rank.
    #[inline(always)]
    fn raise_leaf(&mut self, index: usize, from: usize) -> usize {
        raise(&mut self.keys, &mut self.ahead, &mut self.leaf_keys[index], index, from)
    }

    /// Slides and raises the parent of `child`. Returns its old rank, unless it is the root.
    #[inline(always)]
    fn raise_parent(&mut self, child: usize) -> Option<usize> {
        let index = Siblings::number(child).wrapping_sub(1);
        let key = self.branch_keys.get_mut(index)?;
        let from = index + base(&self.ahead, *key);
        raise(&mut self.keys, &mut self.ahead, key, index, from);
        Some(from)
    }
}

/// Adds one to the weight of the first node with `key`, which was at `from`. Returns its new rank.
#[inline(always)]
fn raise(keys: &mut [u32], ahead: &mut [u16], key: &mut u32, index: usize, from: usize) -> usize {
    let old = *key;
    let to = index + base(ahead, old + 2);
    *key = old + 2;
    ahead[old as usize] = (index + 1) as u16;
    // If it slid, the last node that it passed is now at `from`.
    keys[from] = old + 1;
    keys[to] = old + 2;
    to
}

impl PairModel for Vitter {
    fn shape(&self) -> &impl Shape<u16> {
        self
    }

    fn clear(&mut self) {
        self.keys.truncate(1);
        self.branch_keys.clear();
        self.leaf_keys.clear();
        self.symbols.clear();
        self.ahead.clear();
    }

    #[inline(always)]
    fn update(&mut self, symbol: u16) {
        let (index, leaf) = match self.index(symbol) {
            Some(index) => self.lead(symbol, index),
            None => self.split(symbol),
        };
        cover(&mut self.ahead, self.keys[1] + 2);
        let waits = leaf + 1 == self.nyt();
        let mut rank = if waits { leaf } else { self.raise_leaf(index, leaf) };
        while let Some(parent) = self.raise_parent(rank) {
            rank = parent;
        }
        if waits {
            self.raise_leaf(index, leaf);
        }
    }

    /// Finds the code during the update, so that the two walks wait for memory together. Raising
    /// a node changes the rank of no heavier branch, so the code's walk need only stay ahead.
    #[inline(always)]
    fn encode(&mut self, symbol: u16, writer: &mut BitWriter) {
        let Some(found) = self.leaf(symbol).filter(|&rank| rank + 1 != self.nyt()) else {
            self.write_symbol(symbol, writer);
            return self.update(symbol);
        };
        let (index, leaf) = self.lead(symbol, self.indices[usize::from(symbol)].into());
        cover(&mut self.ahead, self.keys[1] + 2);
        let (mut path, mut rank) = (Path::to(found), self.raise_leaf(index, leaf));
        while path.top > rank {
            path.climb(self);
        }
        loop {
            if path.top != ROOT {
                path.climb(self);
            }
            let Some(parent) = self.raise_parent(rank) else { break };
            rank = parent;
        }
        writer.write(path.bits, path.len);
    }
}
