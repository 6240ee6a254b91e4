//! pyembroidery's CSV: a marker in each row's first cell, and positions in 0.1 mm with y down.
//! Embroidermodder's, which is read too, has millimetres with y up.

mod guard;
mod matrix;
mod read;
mod row;
mod write;

pub use read::{read, recognise};
pub use write::write;
