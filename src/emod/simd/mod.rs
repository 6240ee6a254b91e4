//! What the vector kernels of every instruction set share: their outer loops and their tables.

mod appender;
pub(super) mod decode;
pub(super) mod encode;

pub(crate) use self::appender::Appender;
