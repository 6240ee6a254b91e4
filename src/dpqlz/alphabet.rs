//! The letters of a program's transform.

/// What ends the program during the transform.
pub(crate) const NUL: u8 = 0;
/// All that the transform holds, in ascending order.
pub(crate) const ALPHABET: [u8; 8] = *b"\0dilopqr";
