//! The substitution that is applied to chunks before they are coded.

mod error;
mod heading;
mod saved;
mod seeded;
mod table;

pub use error::PermutationError;
pub use table::Permutation;
