//! Changes to a design that keep its shape: placing it, and cutting it up as formats need.

pub mod blocks;
mod place;
pub mod steps;

pub use place::Turn;
