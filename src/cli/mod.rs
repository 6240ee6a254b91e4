//! What all commands share. It serves `src/bin` and is not part of the library's API.
//!
//! A command declares its flags around [`Common`], hands [`main`] a function, and in it calls
//! [`Tool::filter`] with the work for one input.

mod access;
mod allocator;
mod attributes;
mod clashes;
mod fatal;
pub mod framed;
mod holes;
#[cfg(target_os = "linux")]
mod huge_pages;
pub(crate) mod inherited;
mod input;
mod listing;
mod mapping;
mod message;
mod multiple;
mod options;
mod other_commands;
mod output;
pub(crate) mod paths;
mod pending_output;
mod pipe;
mod prepare;
pub(crate) mod progress;
mod range;
mod replacement;
mod signals;
mod sources;
mod spellings;
mod startup;
mod stderr;
mod system;
mod tasks;
mod temporary;
mod tool;

pub use allocator::Allocator;
pub use input::{Contents, Input};
pub use listing::Listing;
pub use message::usage;
pub use options::{Common, parse_size};
pub use output::Output;
pub use startup::before_main;
pub use tool::{Data, Tool, main};

pub(crate) use message::{Reported, describe};
pub(crate) use paths::is_standard;
pub(crate) use pending_output::PendingOutput;
pub(crate) use pipe::pump;
pub(crate) use spellings::{are_one_file, caseless_hash};
pub(crate) use stderr::stderr;
pub(crate) use temporary::Temporary;

pub use crate::text::printable;
