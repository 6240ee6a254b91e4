//! The rule of Faller, Gallager and Knuth.

use super::Reference;
use crate::huff::adaptive::shape::{ROOT, Shape};
use crate::huff::adaptive::symbol::Symbol;

pub(in crate::huff::adaptive) fn update<S: Symbol>(model: &mut Reference<S>, symbol: S) {
    let mut rank = model.leaf(symbol);
    while rank != ROOT {
        let leader = model.first_of_weight(rank);
        if leader != rank && leader != model.tree.parent(rank) {
            model.tree.swap(rank, leader);
            rank = leader;
        }
        model.weights[rank] += 1;
        rank = model.tree.parent(rank);
    }
    model.weights[ROOT] += 1;
}
