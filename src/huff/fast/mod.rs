//! The coder that forgets: a canonical code, rebuilt at intervals from counts that fade.
//!
//! `docs/huff-fast.md` specifies it.

mod decode;
mod encode;
mod format;
mod model;
#[cfg(test)]
mod tests;

pub(super) use decode::Decoder;
pub(super) use encode::Encoder;
