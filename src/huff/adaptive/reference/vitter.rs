//! Vitter's algorithm Λ. Within a weight, branches rank before leaves.

use super::Reference;
use crate::huff::adaptive::shape::{Node, ROOT, Shape};
use crate::huff::adaptive::symbol::Symbol;

pub(in crate::huff::adaptive) fn update<S: Symbol>(model: &mut Reference<S>, symbol: S) {
    let found = model.leaf(symbol);
    let leaf = (model.first_of_weight(found)..found).find(|&rank| is_leaf(model, rank));
    let leaf = leaf.unwrap_or(found);
    model.tree.swap(found, leaf);

    // NYT's sibling has the weight of its own parent, and must not slide past it.
    let waits = leaf + 1 == model.tree.nyt();
    let mut rank = if waits { model.tree.parent(leaf) } else { leaf };
    while rank != ROOT {
        rank = slide_and_raise(model, rank);
    }
    model.weights[ROOT] += 1;
    if waits {
        slide_and_raise(model, leaf);
    }
}

/// Returns the rank to raise next.
fn slide_and_raise<S: Symbol>(model: &mut Reference<S>, from: usize) -> usize {
    let (leaf, weight) = (is_leaf(model, from), model.weights[from]);
    let passes = if leaf { (false, weight) } else { (true, weight + 1) };
    let mut to = from;
    while (is_leaf(model, to - 1), model.weights[to - 1]) == passes {
        to -= 1;
    }
    let old_parent = model.tree.parent(from);
    model.tree.slide(from, to);
    model.weights[to..=from].rotate_right(1);
    model.weights[to] += 1;
    if leaf { model.tree.parent(to) } else { old_parent }
}

fn is_leaf<S: Symbol>(model: &Reference<S>, rank: usize) -> bool {
    !matches!(model.tree.node(rank), Node::Branch(_))
}
