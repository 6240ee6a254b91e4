//! The commands against reference data and outside programs. Run it with `make conformance`.

#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code)]
#[path = "../suite/cli/subjects.rs"]
mod subjects;

mod caseless;
mod catalogue;
mod data;
mod dpql;
mod dpqlz;
mod emod;
mod examples;
mod huff;
mod husdump;
mod machines;
mod mime;
mod npf;
mod pipelines;
mod rights;
mod text;
