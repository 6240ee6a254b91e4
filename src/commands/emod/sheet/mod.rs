//! One column of numbers from a saved sheet.
//!
//! The first lines decide the [`layout`]. The rest stream through [`column`](mod@column), and are
//! held back only while the [`decimal_mark`] of a cell such as `1,000` is unknown.

pub(crate) mod cell;
pub(crate) mod column;
mod decimal_mark;
mod headings;
mod layout;
mod lines;
mod rows;
pub(crate) mod selector;
mod table;
mod totals;
