//! The symbols of the three codes.

/// Bytes, then match lengths from 3, then the end.
pub(super) const SYMBOLS: usize = 511;
pub(super) const END: u16 = 510;
pub(super) const MIN_MATCH: usize = 3;
pub(super) const MAX_MATCH: usize = 256;
/// A match's symbol is its length plus this.
pub(super) const MATCH_BIAS: usize = 256 - MIN_MATCH;
/// A pointer is a distance less one, and its symbol is the number of bits in it.
pub(super) const POINTER_SYMBOLS: usize = 15;
/// Three kinds of zero run, then the code lengths from 1 to 16.
pub(super) const LENGTH_SYMBOLS: usize = 19;
