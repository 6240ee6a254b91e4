//! The letters of a program's transform.

/// The sentinel that ends the program during the transform.
pub(crate) const NUL: u8 = 0;
/// Every letter that the transform can hold, in ascending order.
pub(crate) const ALPHABET: [u8; 8] = *b"\0dilopqr";
