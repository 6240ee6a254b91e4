//! Chooses the steps. Nothing here is part of the format.
//!
//! A block is cut into `runs` where its data changes. Each run gets a `record` size, and each segment
//! of it gets `fields` and `predictors` from a sample of its rows. Every choice rests on integers or
//! on exactly rounded arithmetic, within one block, so the bytes are the same on every processor and
//! for any number of threads.

mod change;
mod fields;
mod numbers;
mod predictors;
mod record;
mod repeats;
mod runs;
mod sample;

pub(super) use fields::{Field, byte_to_mask, fields};
pub(super) use predictors::predictors;
pub(super) use record::Shape;
pub(super) use runs::{Method, Run, Search};
