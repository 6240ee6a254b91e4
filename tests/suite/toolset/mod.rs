//! The toolset as it is installed: its files, its manuals and its make rules.

mod batch;
mod install;
mod manuals;
