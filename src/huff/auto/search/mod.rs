//! Chooses the steps. Nothing here is part of the format.
//!
//! A block is split into `runs` where its data changes. Each run gets a `record` size, and each of
//! its segments gets `fields` and `predictors` from a sample of its rows. Every choice depends on
//! one block only, and uses integers or exactly rounded arithmetic. So the output is the same on
//! every processor and for any number of threads.
//!
//! A cost is an estimated size, in fractions of a bit. A penalty is added to the cost of a choice
//! that is slower, or that a small sample would overfit.

mod change;
mod fields;
mod grid;
mod numbers;
mod predictors;
mod record;
mod repeats;
mod runs;
mod sample;
mod table;

pub(super) use grid::{GridSearch, Region};
pub(super) use record::Shape;
pub(super) use runs::{Method, Run, Search};
pub(super) use table::plan_table;
