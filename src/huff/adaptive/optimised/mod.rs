//! FGK and Vitter's rule on bytes, bit for bit, without the walk to the root.
//!
//! Both rules exist to keep the *sibling property*: listed by rank, weights never rise, which is
//! what makes the tree a Huffman tree. So a node moves only if it would overtake the rank before
//! it, and most symbols move none. For those, the whole update is one vector addition for the ranks
//! near the root and a fixed number of increments for the rest, with no branch that depends on the
//! path's length. Any other symbol takes the exact steps of its rule.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod coder;
mod fast_path;
mod gaps;
mod keys;
mod loops;
mod paths;
mod rules;
mod state;

pub(in crate::huff) use self::coder::Optimised;
#[cfg(test)]
pub(super) use self::rules::Rule;
pub(in crate::huff) use self::rules::{Fgk, Vitter};
