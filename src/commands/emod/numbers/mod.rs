//! Reading and printing lists of numbers as text.

#[cfg(target_arch = "x86_64")]
mod avx2;
pub(crate) mod error;
mod prescan;
pub(crate) mod print;
pub(crate) mod reader;
pub(crate) mod tokens;
pub(crate) mod warning;
