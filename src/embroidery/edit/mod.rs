//! Changes to a design that keep its shape: placing it, trimming it, and cutting it up as formats need.

pub mod blocks;
mod place;
pub mod steps;
pub mod travel;

pub use place::Turn;
pub use travel::Trims;
