//! Tajima DST: a text header, then three bytes a record. There is no code for a trim: a machine
//! cuts the thread when it meets a set number of jumps in a row.

mod read;
mod record;
mod write;

pub use read::{read, recognise};
pub use write::write;
