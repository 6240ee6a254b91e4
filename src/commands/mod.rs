//! Each command whole: its flags and its glue. It serves `src/bin` and is not part of the API.

pub mod dpql;
pub mod dpqlz;
pub mod emod;
pub mod huff;
pub mod husdump;
pub mod npf;
