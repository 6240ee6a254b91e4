//! What is kept of an optimised loop, for the loops around it and for laying out its code.

use super::summary::Summary;
use crate::dpql::ir::Statement;
use crate::dpql::outline::LoopNumber;

/// A place in the list of optimised loops. Equal idioms share one.
pub(in crate::dpql) type Id = usize;

pub(super) struct Loop {
    /// `None` for a stub, whose commands were not read.
    pub body: Option<Body>,
    /// The most useful comes first.
    pub summaries: Box<[Summary]>,
    /// How deep the loops inside it go.
    pub height: u8,
    pub number: LoopNumber,
    /// Whether it is a stub, or has a stub anywhere inside.
    pub is_partial: bool,
}

/// A part of a body. Offsets are from the pointer as it would be, had each `Move` been made.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Do(Statement),
    Move(i16),
    Loop(Id),
}

pub(super) struct Body {
    pub parts: Box<[Part]>,
    /// The cells that are zero at its end, from where the pointer then is.
    pub zeros: Nearby,
    /// The cells that it may write, if it is known to end where it began.
    pub writes: Option<Nearby>,
}

/// A set of offsets. It holds only those near zero.
#[derive(Clone, Copy, Default)]
pub(super) struct Nearby(pub u64);

impl Nearby {
    pub const OFFSETS: std::ops::Range<i16> = -32..32;

    pub fn bit(offset: i16) -> u64 {
        if Self::OFFSETS.contains(&offset) { 1 << (offset - Self::OFFSETS.start) } else { 0 }
    }

    pub fn contains(self, offset: i16) -> bool {
        self.0 & Self::bit(offset) != 0
    }

    /// Adds `other`, shifted by `distance`. Offsets that the shifted set cannot represent are added
    /// too, to be safe.
    pub fn include(&mut self, other: Self, distance: i16) {
        let (untouched, places) = (!other.0, distance.unsigned_abs().into());
        let shift = if distance < 0 { u64::unbounded_shr } else { u64::unbounded_shl };
        self.0 |= !shift(untouched, places);
    }
}
