//! What passes between machine code and its caller.

use super::registers::CACHE;
use crate::dpql::outline::LoopNumber;

pub(super) const MISS_COUNTS: usize = 32;

/// What the code and its caller share. Each `usize` is an address.
#[derive(Default)]
#[repr(C)]
pub(super) struct Context {
    pub pointer: usize,
    pub zone_start: usize,
    pub zone_end: usize,
    /// Where the next byte of output goes.
    pub cursor: usize,
    pub buffer_end: usize,
    pub fuel: u64,
    /// Where to go on from, or zero for the start.
    pub resume: usize,
    /// Whether the host is asking the code to bail out.
    pub interrupted: bool,
    /// The loop at which the code bailed out.
    pub number: LoopNumber,
    /// For each trace, how many iterations in a row have taken a side exit.
    pub misses: [u8; MISS_COUNTS],
    pub cache: [u64; CACHE.len()],
}

/// Why the code returned.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
pub(super) enum Pause {
    Finished,
    BailedOut,
    LeftZone,
    OutOfFuel,
    BufferFull,
}
