//! Adaptive Huffman coding by FGK and Vitter's algorithm, on bytes and on pairs of bytes.
//!
//! `reference` is the reference implementation of both rules. `optimised` is the optimised tree for bytes,
//! and `wide` that for pairs. `block` makes either a coder of the framed stream's payloads.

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
