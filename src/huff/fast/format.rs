//! What encoder and decoder agree on. Every constant here is part of the stream's format.

/// How many bit streams a payload has, so that decoding is not one dependency chain.
pub(super) const LANES: usize = 8;
/// The bits that give a lane's length in bytes.
pub(super) const LANE_LEN_BITS: u32 = 24;
pub(super) const MAX_CODE_LEN: u32 = 12;

/// The part of a piece that goes on `lane`. The last lane takes what does not divide.
pub(super) fn share_of(lane: usize, piece_len: usize) -> std::ops::Range<usize> {
    let share = piece_len / LANES;
    lane * share..if lane + 1 < LANES { (lane + 1) * share } else { piece_len }
}
