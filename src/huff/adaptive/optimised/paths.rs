//! What is cached about the path to each rank. Swapping two leaves changes none of it.

use super::gaps::{Gaps, NEAR};
use super::keys::{BOUNDARY, Steps, narrow_gap};
use crate::huff::adaptive::shape::{Node, ROOT, Shape};
use crate::huff::adaptive::symbol::{Fixed, RANKS, Table};
use crate::huff::adaptive::tree::Tree;

/// The longest code that a [`Path`] holds. Four fill one spill of the bit writer.
pub(super) const CODE_BITS: u16 = 14;

/// How many bits the decoder looks up at once.
pub(super) const TABLE_BITS: u32 = 11;

/// A change to the root's gap that makes the fast path fail. The root's gap has no other use.
const REFUSED: i16 = i16::MIN;

/// The path from the root to one rank.
#[derive(Clone, Copy, Default)]
pub(super) struct Path {
    /// Valid if `len` is at most [`CODE_BITS`].
    pub(super) code: u16,
    pub(super) len: u16,
    /// Its last rank with a gap.
    pub(super) anchor: u16,
    /// How many of its ranks are at or past the boundary, or the maximum if the code is too long.
    pub(super) depth: u16,
}

/// Where a string of [`TABLE_BITS`] leads, and how many of them that takes.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
pub(super) struct Entry {
    pub(super) rank: u16,
    pub(super) len: u16,
}

pub(super) struct Paths {
    by_rank: Fixed<Path>,
    steps: Fixed<Steps>,
    /// For each rank with a gap, how incrementing its whole path changes the gaps.
    changes: [Gaps; NEAR],
    table: [Entry; 1 << TABLE_BITS],
    /// Whether `table` is kept up to date. An encoder does not need it.
    has_table: bool,
    /// How much a key grows when its weight grows by one.
    unit: u8,
    /// The queue of `refresh`: each branch's rank, and that of its right child.
    pending: Fixed<(u16, u16)>,
}

impl Paths {
    /// The paths of a tree that is only NYT.
    pub(super) fn new(unit: u8) -> Self {
        let mut changes = [Gaps([0; NEAR]); NEAR];
        narrow_gap(&mut changes[ROOT], ROOT, unit);
        // The root's path stands in for that of an unseen byte.
        changes[ROOT].0[ROOT] = REFUSED;
        let mut steps = Fixed::filled(RANKS, Steps::padding(ROOT));
        (ROOT..BOUNDARY).for_each(|rank| steps[rank] = Steps::padding(rank));
        steps[BOUNDARY] = Steps::padding(BOUNDARY).then(BOUNDARY);
        Self {
            by_rank: Fixed::filled(RANKS, Path::default()),
            steps,
            changes,
            table: [Entry::default(); _],
            has_table: false,
            unit,
            pending: Fixed::filled(RANKS, (0, 0)),
        }
    }

    #[inline(always)]
    pub(super) fn to(&self, rank: usize) -> &Path {
        &self.by_rank[rank]
    }

    #[inline(always)]
    pub(super) fn steps(&self, rank: usize) -> &Steps {
        &self.steps[rank]
    }

    #[inline(always)]
    pub(super) fn change(&self, anchor: usize) -> &Gaps {
        &self.changes[anchor % NEAR]
    }

    /// The rank that the next [`TABLE_BITS`] lead to, and how many of them that takes.
    #[inline(always)]
    pub(super) fn look_up(&self, bits: u64) -> (usize, u32) {
        let entry = &self.table[bits as usize % self.table.len()];
        (entry.rank.into(), entry.len.into())
    }

    /// Makes `look_up` valid from now on.
    pub(super) fn keep_table(&mut self, tree: &Tree) {
        if !std::mem::replace(&mut self.has_table, true) {
            self.refresh(tree, [ROOT]);
        }
    }

    /// Brings everything below `ranks` up to date with what they now hold.
    #[inline(always)]
    pub(super) fn refresh(&mut self, tree: &Tree, ranks: impl IntoIterator<Item = usize>) {
        let mut count = 0;
        for rank in ranks {
            self.reach(tree, rank, *self.to(rank), &mut count);
        }
        let mut next = 0;
        while next < count {
            let (parent, right) = self.pending[next];
            let (parent, right) = (usize::from(parent), usize::from(right));
            next += 1;
            let above = *self.to(parent);
            let path = self.extend(parent, above, right);
            self.reach(tree, right, path, &mut count);
            let path = self.extend(parent, above, right + 1);
            self.reach(tree, right + 1, path, &mut count);
        }
    }

    /// Makes the path of `child` from `path`, which leads to `parent`.
    #[inline(always)]
    fn extend(&mut self, parent: usize, mut path: Path, child: usize) -> Path {
        path.code = path.code << 1 | child as u16 & 1;
        path.len += 1;
        let is_long = path.len > CODE_BITS;
        if child > BOUNDARY {
            self.steps[child] = self.steps[parent].then(child);
            path.depth = if is_long { u16::MAX } else { path.depth + 1 };
        } else {
            (path.anchor, path.depth) = (child as u16, (child == BOUNDARY).into());
            let mut change = self.changes[parent];
            change.0[ROOT] = if is_long { REFUSED } else { 0 };
            self.changes[child] = change;
            narrow_gap(&mut self.changes[child], child, self.unit);
        }
        self.by_rank[child] = path;
        path
    }

    /// Enters `rank` in the table, and adds it to the `count` pending ranks if it is a branch.
    ///
    /// Leaf or branch cannot be predicted, so a small subtree is entered like a leaf, and its nodes
    /// overwrite those entries later.
    #[inline(always)]
    fn reach(&mut self, tree: &Tree, rank: usize, path: Path, count: &mut usize) {
        const SMALL: usize = 4;
        let (is_branch, right) = match tree.node(rank) {
            Node::Branch(children) => (true, children.right()),
            _ => (false, 0),
        };
        self.pending[*count] = (rank as u16, right as u16);
        *count += usize::from(is_branch);
        let spare = TABLE_BITS.checked_sub(path.len.into());
        let Some(spare) = spare.filter(|_| self.has_table) else { return };
        let (start, width) = (usize::from(path.code) << spare, 1 << spare);
        let entry = Entry { rank: rank as u16, len: path.len };
        if width <= SMALL {
            let slots = &mut self.table[start..][..width];
            (0..SMALL).for_each(|at| slots[at & (width - 1)] = entry);
        } else if !is_branch {
            self.table[start..][..width].fill(entry);
        }
    }
}
