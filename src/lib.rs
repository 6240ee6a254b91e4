//! The codecs behind the bitmill commands.
//!
//! | Module | Codec |
//! |---|---|
//! | [`huff`] | Adaptive Huffman coding |
//! | [`npf`] | Non-prefix-free coding |
//! | [`frame`] | The checksummed stream that those two write |
//! | [`dpql`] | The diropql language |
//! | [`dpqlz`] | Compressed diropql programs |
//! | [`embroidery`] | Designs for embroidery machines: HUS, PES, JEF, DST and others |
//! | [`emod`] | EncodeMod integers |
//!
//! Each takes slices or `Read` and `Write`, and none prints, exits or opens a path. The default
//! feature `cli` builds the commands; a library that turns it off builds less.

// The codecs keep a few private items that only the commands call.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod bits;
mod buffer;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod commands;
mod cpu;
pub mod dpql;
pub mod dpqlz;
pub mod embroidery;
pub mod emod;
pub mod frame;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
pub mod huff;
mod huffman;
mod memory;
pub mod npf;
mod retry;
mod text;

/// Another name for [`embroidery`].
pub use embroidery as hus;
