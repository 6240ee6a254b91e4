//! The diropql language: 10,000 byte cells in a ring, and seven commands.
//!
//! `l` and `r` move the pointer, `i` and `d` add and subtract one, stopping at 255 and 0, `o`
//! writes the cell, and `p` and `q` enclose a loop that runs while the cell is not zero.
//!
//! ```
//! use bitmill::dpql::{self, Options, Program};
//!
//! let mut text = Vec::new();
//! dpql::generate(&b"Hello"[..], &mut text)?;
//! let mut printed = Vec::new();
//! Program::parse(&text)?.run(&mut printed, &Options::default())?;
//! assert_eq!(printed, b"Hello");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arithmetic;
mod budget;
pub(crate) mod commands;
mod compiled;
mod driver;
mod error;
mod generate;
mod host;
mod interpreter;
mod ir;
#[cfg(all(target_arch = "x86_64", unix))]
mod jit;
mod memory;
mod optimise;
mod options;
mod outline;
mod program;
mod reference;
mod segment;
mod stepper;
mod tape;
#[cfg(test)]
mod tests;

pub use error::Error;
pub use generate::generate;
pub use options::{Engine, Options};
pub use program::Program;
pub use tape::Tape;
