//! Both directions keep bits in a 64-bit word, which moves in whole bytes.

/// The most bits that one refill provides and one spill takes.
pub(crate) const MAX_BITS: u32 = 56;
