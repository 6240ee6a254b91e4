//! The codecs behind the bitmill commands.

mod bits;
mod cpu;
pub mod frame;
pub mod huff;
pub mod npf;
