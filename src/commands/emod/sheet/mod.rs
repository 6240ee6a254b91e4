//! One column of numbers from a saved sheet.
//!
//! The first lines decide the [`layout`]. The rest stream through [`column`](mod@column), and wait
//! only while a cell such as `1,000` is not [`decimal_mark`]d.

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
