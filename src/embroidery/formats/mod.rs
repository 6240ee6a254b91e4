//! A file or folder for each format that stores a design, and [`table`], which lists them all.

mod csv;
mod dst;
pub mod edr;
mod exp;
pub mod hus;
pub mod inf;
mod jef;
mod pcs;
mod pec;
mod pes;
mod sew;
mod shv;
mod vp3;
mod xxx;

// What the formats share.
mod builder;
mod fields;
mod label;
mod pairs;

pub mod table;
pub mod unread;
