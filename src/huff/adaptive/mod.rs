//! Adaptive Huffman coding by FGK and Vitter's algorithm, on bytes and on pairs of bytes.
//!
//! `reference` implements both rules as the format's page states them. `optimised` is the fast tree
//! for bytes, and `wide` the fast tree for pairs. `block` adapts either to the framed stream.

pub mod bare;
mod block;
mod classic;
mod model;
pub(super) mod optimised;
#[cfg(test)]
mod reference;
mod shape;
mod symbol;
#[cfg(test)]
mod tests;
mod tree;
pub(super) mod wide;

pub(super) use self::block::Blocks;
