//! The commands against reference data and outside programs. Run it with `make conformance`.

#[path = "../common/mod.rs"]
mod common;

mod data;
mod huff;
mod husdump;
mod npf;
