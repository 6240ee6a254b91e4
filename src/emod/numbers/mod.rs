//! Numbers as text: plain lists, and columns of saved sheets.

mod cell;
mod column;
mod doubt;
mod error;
mod layout;
mod lines;
mod lookout;
mod print;
mod reader;
mod rows;
mod settle;
pub(super) mod tokens;

pub use error::{Mistake, NumberError};
#[cfg(any(feature = "cli", fuzzing))]
pub use reader::NumberReader;
pub use tokens::Separator;
#[cfg(feature = "cli")]
pub(crate) use {
    column::ColumnReader,
    doubt::Doubt,
    layout::{Column, LayoutError},
    print::print,
};
