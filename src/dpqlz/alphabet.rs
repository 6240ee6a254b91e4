//! The letters of a program's transform.

/// What ends the program during the transform.
pub(super) const NUL: u8 = 0;
/// All that the transform holds, in ascending order.
pub(super) const ALPHABET: [u8; 8] = *b"\0dilopqr";
