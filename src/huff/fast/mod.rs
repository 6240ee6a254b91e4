//! The coder that forgets: a canonical code, rebuilt at intervals from counts that fade.
//!
//! `docs/huff-fast.md` specifies it. Every constant here is part of the stream's format.

mod decode;
mod encode;
mod model;
#[cfg(test)]
mod tests;

pub(super) use decode::Decoder;
pub(super) use encode::Encoder;

/// How many bit streams a payload has, so that decoding is not one dependency chain.
const LANES: usize = 8;
/// The bits that give a lane's length in bytes.
const LANE_LEN_BITS: u32 = 24;
const MAX_CODE_LEN: u32 = 12;

/// The part of a piece that goes on `lane`. The last lane takes what does not divide.
fn share_of(lane: usize, piece_len: usize) -> std::ops::Range<usize> {
    let share = piece_len / LANES;
    lane * share..if lane + 1 < LANES { (lane + 1) * share } else { piece_len }
}
