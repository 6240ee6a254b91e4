//! The commands against reference data and outside programs. Run it with `make conformance`.

#[path = "../common/mod.rs"]
mod common;

mod data;
mod dpql;
mod dpqlz;
mod emod;
mod huff;
mod husdump;
mod npf;
mod pipelines;
