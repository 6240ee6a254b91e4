//! Adaptive Huffman coding by FGK and Vitter's algorithm, on bytes and on pairs of bytes.
//!
//! `plain` is the reference implementation of both rules. `tuned` is the optimised tree for bytes,
//! and `wide` that for pairs. `block` makes either a coder of the framed stream's payloads.

pub mod bare;
mod block;
mod classic;
mod model;
#[cfg(test)]
mod plain;
mod shape;
mod symbol;
#[cfg(test)]
mod tests;
mod tree;
pub(super) mod tuned;
pub(super) mod wide;

pub(super) use self::block::Blocks;
