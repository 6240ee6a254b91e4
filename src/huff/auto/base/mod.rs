//! Coding by the differences from a base, which is some files that both encoder and decoder have.
//!
//! `index` and `align` match parts of a block with parts of the base. Those parts become
//! `references`, and the rest of the block is coded as usual.

mod align;
mod choose;
mod classes;
mod decode;
mod encode;
mod files;
mod identity;
mod index;
mod references;
mod shared;
mod source;

pub(super) use self::decode::BaseDecoder;
pub(super) use self::encode::BaseEncoder;
pub(in crate::huff) use self::identity::Identity;
pub use self::shared::Base;
pub use self::source::ReadAt;
