//! Seeded tests of the command's readers, its printer and its tuner.

mod binary;
mod numbers;
mod sheets;
mod tuner;

use crate::emod::tests::{Pieces, up_to_bits};
