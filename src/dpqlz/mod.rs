//! diropqlz, the compressed and printable form of a [diropql](crate::dpql) program.
//!
//! The format is that of the CoE 164 course of 2023: a Burrows–Wheeler transform, move to front,
//! zero runs, a canonical Huffman code, a header and Base85. It holds the seven commands only.
//!
//! ```
//! use bitmill::dpqlz::{self, Options};
//!
//! let file = dpqlz::encode(b"iii pod q", &Options::default())?;
//! assert!(dpqlz::is_diropqlz(&file));
//! assert_eq!(dpqlz::decode(&file, &Options::default())?, b"iiipodq");
//! # Ok::<(), dpqlz::Error>(())
//! ```

mod alphabet;
mod base85;
mod bwt;
mod chains;
pub(crate) mod codec;
mod dc3;
pub(crate) mod envelope;
mod error;
#[cfg(feature = "cli")]
pub(crate) mod explain;
pub(crate) mod file;
mod header;
mod memory;
mod move_to_front;
mod options;
mod payload;
pub(crate) mod program;
mod rows;
pub(crate) mod saved;
#[cfg(feature = "cli")]
pub(crate) mod stage;
mod suffix_array;
mod tally;
#[cfg(test)]
mod tests;
mod zero_runs;

pub use codec::{decode, encode};
pub use error::Error;
pub use file::is_diropqlz;
pub use options::{MAX_SIZE, Options, SuffixSort};
