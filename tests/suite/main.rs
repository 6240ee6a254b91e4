//! The tests that need no outside data. They are one program, because each program is linked anew.

#[path = "../common/mod.rs"]
mod common;

mod cli;
mod collections;
mod dpql;
mod dpqlz;
mod emod;
mod frame;
mod huff;
mod husdump;
mod machines;
mod npf;
mod planes;
mod stages;
mod streams;
mod toolset;
