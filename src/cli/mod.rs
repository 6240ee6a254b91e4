//! What all commands share. It serves `src/bin` and is not part of the library's API.
//!
//! A command declares its flags around [`Common`], hands [`main`] a function, and in it calls
//! [`Tool::filter`] with the work for one input.

mod allocator;
pub mod framed;
pub mod husdump;
pub(crate) mod input;
mod listing;
mod message;
mod options;
mod output;
pub(crate) mod pair;
pub(crate) mod progress;
mod sibling;
mod signals;
mod system;
mod tool;

pub use allocator::Allocator;
pub use input::{Contents, Input};
pub use listing::Listing;
pub use message::usage;
pub use options::{Common, parse_size};
pub use output::Output;
pub use tool::{Data, Tool, main};

pub use crate::text::printable;
