//! What all commands share. It serves `src/bin` and is not part of the library's API.
//!
//! A command declares its flags around [`Common`], hands [`main`] a function, and in it calls
//! [`Tool::filter`] with the work for one input.

mod access;
mod allocator;
mod attributes;
mod awaited;
mod emergency;
pub mod framed;
#[cfg(target_os = "linux")]
mod huge_pages;
pub(crate) mod inherited;
mod input;
mod listing;
mod mapping;
mod message;
mod options;
mod output;
pub(crate) mod paths;
mod pipe;
mod prepare;
pub mod progress;
mod replacement;
mod sibling;
mod signals;
mod startup;
mod stderr;
mod system;
mod temporary;
mod tool;

pub use allocator::Allocator;
pub use awaited::Awaited;
pub use input::{Contents, Input};
pub use listing::Listing;
pub use message::{Reported, describe, usage};
pub use options::{Common, parse_size};
pub use output::Output;
pub use paths::is_standard;
pub use startup::before_main;
pub use stderr::{Stderr, stderr};
pub use tool::{Data, Tool, main};

pub use crate::text::printable;
