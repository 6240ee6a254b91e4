//! The AVX2 kernels that parse and print decimal numbers.
//!
//! Each takes the common cases only, and leaves the rest and all errors to the portable code.
#![allow(unsafe_code)]

mod parse;
mod print;

use super::tokens::Separator;
use crate::cpu::Avx2;
use crate::emod::Integer;

/// Appends every number in `text`, which holds whole tokens. If any is unusual, it appends none and
/// returns false.
pub(super) fn parse<T: Integer>(
    _: Avx2,
    text: &[u8],
    extra: Separator,
    values: &mut Vec<T>,
) -> bool {
    // SAFETY: the caller gave proof of the features.
    unsafe { parse::parse(text, extra, values) }
}

/// Prints a prefix of `values`, one a line, and returns its length.
pub(super) fn print<T: Integer>(_: Avx2, values: &[T], text: &mut Vec<u8>) -> usize {
    // SAFETY: the caller gave proof of the features.
    unsafe { print::print(values, text) }
}
