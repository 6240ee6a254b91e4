//! Packs short codes into a bit stream with AVX-512, for NPF's two parts and the Huffman lanes.
//!
//! Neighbouring codes are merged until they are eight [`Runs`] of at most 64 bits, and a [`Packer`]
//! writes all eight with one store. No scalar code touches a code or a run.

mod packer;
mod runs;

pub(crate) use packer::Packer;
pub(crate) use runs::{Runs, prefix_sums};
