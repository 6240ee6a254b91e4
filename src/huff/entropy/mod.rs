//! Encodes and decodes one plane of bytes, for byte planes and for `auto`.
//!
//! `docs/huff-planes.md` specifies a plane. `format` holds all that is fixed; what `writer` chooses
//! is not part of it.

#[cfg(target_arch = "x86_64")]
mod avx512;
mod code;
mod format;
mod lanes;
mod pairs;
mod reader;
#[cfg(any(test, fuzzing))]
pub(super) mod reference;
pub(super) mod sample;
mod tree;
mod writer;

pub(super) use format::{Coding, Plane, is_plane};
pub(super) use reader::{PlaneReader, ReadBuffers};
pub(super) use writer::{PlaneWriter, Scratch};
