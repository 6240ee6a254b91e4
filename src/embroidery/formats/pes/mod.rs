//! Brother PES: a part for editing programs, which differs with each version, and a PEC section.

mod read;
mod write;

pub use read::{read, recognise};
pub use write::write;
