//! The segment for numbers as text, which `docs/huff-text.md` specifies.
//!
//! Text is cut into *tokens*, each a number and the literal after it. A token's *pattern* is all of
//! it but the number's value: the number's style, the literal, and the column of the next token.
//! Each column has a list of patterns and a list of values, which the caller codes as nested
//! sequences of segments. Since a pattern names the next column, the decoder knows nothing of
//! delimiters, quotes or lines.
//!
//! The encoder finds tables with `detect`, cuts them with `scan` and `split` by the rules of a
//! `dialect`, and then chooses each column's `styles` and its `predictor`.

#[cfg(any(test, fuzzing))]
pub(crate) mod bare;
mod decode;
mod detect;
mod dialect;
mod encode;
mod format;
mod predictor;
mod print;
#[cfg(any(test, fuzzing))]
pub(super) mod reference;
mod scan;
mod split;
mod styles;
#[cfg(test)]
mod tests;

pub(super) use decode::TextDecoder;
pub(super) use encode::{Content, TextEffort, runs};
