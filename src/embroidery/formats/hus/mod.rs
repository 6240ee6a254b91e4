//! Husqvarna Viking HUS and Pfaff VIP: a header, and three compressed streams.

pub mod compression;
mod container;

pub use container::{is_hus, is_vip, read, stream, write};
