//! What the vector kernels of every instruction set share: their outer loops and their tables.

pub(super) mod decode;
pub(super) mod encode;
mod tail;

pub(crate) use self::tail::Tail;
