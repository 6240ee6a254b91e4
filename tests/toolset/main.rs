//! The toolset as it is installed: its files, its manuals and its make rules.

#[path = "../common/mod.rs"]
mod common;

mod batch;
mod install;
mod manuals;
