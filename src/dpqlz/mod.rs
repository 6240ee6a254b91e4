//! diropqlz, the compressed and printable form of a [diropql](crate::dpql) program.
//!
//! The format is that of the CoE 164 course of 2023: a Burrows–Wheeler transform, move to front,
//! zero runs, a canonical Huffman code, a header and Base85. It holds the seven commands only.
//!
//! ```
//! use bitmill::dpqlz::{self, Options, SuffixSort};
//!
//! let options = Options::default().with_suffix_sort(SuffixSort::Dc3).with_max_size(7);
//! let file = dpqlz::encode(b"iii pod q", &options)?;
//! assert!(dpqlz::decode(&file, &options.with_max_size(6)).is_err());
//! assert!(dpqlz::is_diropqlz(&file));
//! assert_eq!(dpqlz::decode(&file, &Options::default())?, b"iiipodq");
//! # Ok::<(), dpqlz::Error>(())
//! ```

pub(crate) mod alphabet;
pub(crate) mod base85;
pub(crate) mod bwt;
pub(crate) mod codec;
pub(crate) mod dc3;
pub(crate) mod envelope;
mod error;
pub(crate) mod file;
pub(crate) mod header;
mod inverse_bwt;
pub(crate) mod memory;
pub(crate) mod move_to_front;
mod options;
pub(crate) mod payload;
pub(crate) mod program;
mod rank_index;
pub(crate) mod suffix_array;
pub(crate) mod tally;
#[cfg(test)]
mod tests;
pub(crate) mod text_input;
pub(crate) mod zero_runs;

pub use codec::{decode, encode};
pub use error::Error;
pub use file::is_diropqlz;
pub use options::{MAX_SIZE, Options, SuffixSort};
