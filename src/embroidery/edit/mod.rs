//! Changes to a design: placing, sizing, colouring and trimming it, and cutting it up as formats need.

pub mod blocks;
mod colour;
mod place;
mod reshape;
pub mod steps;
pub mod travel;

pub use place::{Mirror, Turn};
pub use travel::Trims;
