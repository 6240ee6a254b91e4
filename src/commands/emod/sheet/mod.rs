//! One column of numbers from a saved sheet.
//!
//! The first lines decide the [`layout`]. The rest stream through [`column`](mod@column), and wait
//! only while a cell such as `1,000` is not [`settle`]d.

pub(crate) mod cell;
pub(crate) mod choice;
pub(crate) mod column;
mod headings;
mod layout;
mod lines;
mod rows;
mod settle;
mod table;
mod totals;
