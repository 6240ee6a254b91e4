//! What is cached about the path to each rank. Swapping two leaves changes none of it.

use super::keys::{IDLE_STEPS, SEAM, STEPS, raise_lane};
use super::lanes::{LANES, Lanes};
use crate::huff::shape::{Node, ROOT, Shape};
use crate::huff::symbol::RANKS;
use crate::huff::tree::Tree;

/// The longest code that a [`Route`] holds. Four fill one spill of the bit writer.
pub(super) const CODE_BITS: u8 = 14;

/// How many bits the decoder looks up at once.
pub(super) const TABLE_BITS: u32 = 12;

/// The path from the root to one rank.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(super) struct Route {
    /// Its last ranks from the seam on, padded with idle steps.
    pub(super) steps: [u16; STEPS],
    /// Valid if `len` is at most [`CODE_BITS`].
    pub(super) code: u16,
    pub(super) len: u8,
    /// Its last rank with a lane.
    pub(super) anchor: u8,
    /// How many of its ranks are from the seam on; the maximum if the code is too long.
    pub(super) depth: u8,
}

impl Route {
    /// Too deep for a quick update, since it stands in for the route of an unseen byte.
    const ROOT: Self = Self { steps: IDLE_STEPS, code: 0, len: 0, anchor: 0, depth: u8::MAX };

    #[inline(always)]
    fn extended(mut self, child: usize) -> Self {
        self.code = self.code << 1 | child as u16 & 1;
        self.len = self.len.saturating_add(1);
        if child <= SEAM {
            (self.anchor, self.depth) = (child as u8, 0);
        }
        if child >= SEAM {
            let [a, b, c, d, _] = self.steps;
            self.steps = [child as u16, a, b, c, d];
            self.depth = self.depth.saturating_add(1);
        }
        if self.len > CODE_BITS {
            self.depth = u8::MAX;
        }
        self
    }
}

pub(super) struct Routes {
    by_rank: [Route; RANKS],
    /// For each rank with a lane, how one more on its whole path changes the gaps.
    changes: [Lanes; LANES],
    /// Where each string of [`TABLE_BITS`] leads: the rank, over six bits for the bits it takes.
    table: [u16; 1 << TABLE_BITS],
    /// An encoder saves itself the painting of `table`.
    has_table: bool,
    /// What one more adds to a key.
    unit: u8,
}

impl Routes {
    /// The routes of a tree that is only NYT.
    pub(super) fn new(unit: u8) -> Self {
        let mut changes = [Lanes([0; LANES]); LANES];
        raise_lane(&mut changes[ROOT], ROOT, unit);
        Self { by_rank: [Route::ROOT; RANKS], changes, table: [0; _], has_table: false, unit }
    }

    #[inline(always)]
    pub(super) fn to(&self, rank: usize) -> &Route {
        &self.by_rank[rank % RANKS]
    }

    #[inline(always)]
    pub(super) fn change(&self, anchor: usize) -> &Lanes {
        &self.changes[anchor % LANES]
    }

    /// The rank that the next [`TABLE_BITS`] lead to, and how many of them that takes.
    #[inline(always)]
    pub(super) fn look_up(&self, bits: u64) -> (usize, u32) {
        let entry = self.table[bits as usize % self.table.len()];
        (usize::from(entry >> 6), u32::from(entry & 63))
    }

    /// Makes `look_up` valid from now on.
    pub(super) fn keep_table(&mut self, tree: &Tree) {
        if !std::mem::replace(&mut self.has_table, true) {
            self.repaint(tree, ROOT);
        }
    }

    /// Brings everything below `rank` up to date with what `rank` now holds.
    #[inline(always)]
    pub(super) fn repaint(&mut self, tree: &Tree, rank: usize) {
        self.paint(tree, rank, *self.to(rank));
    }

    #[inline(always)]
    fn paint(&mut self, tree: &Tree, rank: usize, route: Route) {
        let len = u32::from(route.len);
        if let Node::Branch(children) = tree.node(rank) {
            self.paint_children(tree, rank, children.right());
            if len < TABLE_BITS {
                return;
            }
        }
        if self.has_table && len <= TABLE_BITS {
            let spare = TABLE_BITS - len;
            let entry = (rank as u16) << 6 | u16::from(route.len);
            self.table[usize::from(route.code) << spare..][..1 << spare].fill(entry);
        }
    }

    fn paint_children(&mut self, tree: &Tree, parent: usize, right: usize) {
        let above = *self.to(parent);
        for child in [right, right + 1] {
            let route = above.extended(child);
            self.by_rank[child % RANKS] = route;
            if child <= SEAM {
                self.changes[child] = self.changes[parent];
                raise_lane(&mut self.changes[child], child, self.unit);
            }
            self.paint(tree, child, route);
        }
    }
}
