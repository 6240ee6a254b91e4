//! The codecs behind the bitmill commands.

// Threads, recovery and listings are reached only through the commands.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

mod bits;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod cpu;
pub mod dpql;
pub mod dpqlz;
pub mod emod;
pub mod frame;
pub mod huff;
mod huffman;
pub mod hus;
pub mod npf;
mod text;
