//! Plain lists of numbers as text.

pub(crate) mod doubt;
pub(crate) mod error;
mod lookout;
pub(crate) mod print;
pub(crate) mod reader;
pub(crate) mod tokens;
