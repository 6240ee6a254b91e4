//! The one operation that does nearly all of the interpreter's arithmetic.
//!
//! Doing a little needless work on every statement is quicker than dispatching on its kind.

use crate::dpql::arithmetic::{Change, Mode};
use crate::dpql::ir::{Expression, Slot};
use crate::dpql::memory::{REACH, TEMPORARIES};

/// The memory from `REACH` below the pointer, as a size that any [`Place`] indexes.
pub(super) type Window = [u8; 1 << 16];

/// An index into a [`Window`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place(u16);

impl Place {
    /// A dummy location for the stores that a step does not need.
    const SINK: Self = Self::at(TEMPORARIES - 64);
    /// A dummy location for the loads that a step does not need. Nothing is stored there, so they
    /// never stall.
    const IDLE: Self = Self::at(TEMPORARIES - 128);

    pub const fn at(offset: i16) -> Self {
        Self((REACH + offset) as u16)
    }

    /// The places just below the temporaries, from 1.
    pub const fn spare(index: i16) -> Self {
        Self::at(TEMPORARIES - index)
    }

    /// The place of `slot`, or else its constant.
    pub fn of(slot: Slot) -> Result<Self, u8> {
        match slot {
            Slot::Cell(offset) => Ok(Self::at(offset)),
            Slot::Temporary(index) => Ok(Self::at(TEMPORARIES + index as i16)),
            Slot::Constant(byte) => Err(byte),
        }
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// `to` becomes `change` of `base`, plus `factor` times `from`. Then `reset` becomes `byte`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    to: Place,
    base: Place,
    /// A mask for `base`. It is zero when the step sets a constant.
    mask: u8,
    change: Change,
    from: Place,
    factor: i16,
    reset: Place,
    byte: u8,
}

impl Step {
    /// The step that assigns `value`, if one can.
    pub fn assign(to: Place, value: Expression<Slot>) -> Option<Self> {
        Some(match value.map(Place::of) {
            Expression::Copy(base) => Self::copy(to, base),
            Expression::Adjust(base @ Ok(_), change) => Self { change, ..Self::copy(to, base) },
            Expression::AddScaled(base, Ok(from), factor) => {
                Self { from, factor, ..Self::copy(to, base) }
            }
            _ => return None,
        })
    }

    /// The step that copies a place, or sets a constant.
    pub fn copy(to: Place, source: Result<Place, u8>) -> Self {
        let (base, mask, add) = match source {
            Ok(base) => (base, u8::MAX, 0),
            Err(byte) => (Place::IDLE, 0, byte.into()),
        };
        let change = Change { add, ..Change::NONE };
        Self { to, base, mask, change, from: Place::IDLE, factor: 0, reset: Place::SINK, byte: 0 }
    }

    /// This step and then the assignment of `value`, as one, if that can be. `is_wanted` tells
    /// whether later code reads a temporary.
    pub fn then(
        self,
        to: Place,
        value: Expression<Slot>,
        is_wanted: impl Fn(Slot) -> bool,
    ) -> Option<Self> {
        match value {
            _ if self.reset != Place::SINK => None,
            Expression::Copy(Slot::Constant(byte)) => Some(Self { reset: to, byte, ..self }),
            Expression::AddScaled(base, from, factor) if self.factor == 0 => {
                let from = Place::of(from).ok().filter(|&from| from != self.to)?;
                let is_spent =
                    to == self.to || matches!(base, Slot::Temporary(_)) && !is_wanted(base);
                (Place::of(base) == Ok(self.to) && is_spent).then_some(Self {
                    to,
                    from,
                    factor,
                    ..self
                })
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub fn run(&self, window: &mut Window, mode: Mode) {
        let (base, from) = (window[self.base.index()] & self.mask, window[self.from.index()]);
        let changed = i32::from(base) + i32::from(self.change.add);
        let mut sum = changed + i32::from(from) * i32::from(self.factor);
        // Few steps meet a bound, so one test is quicker than four clamps.
        let slack =
            (changed - i32::from(self.change.low)) | (i32::from(self.change.high) - changed);
        if mode == Mode::Clamp && (slack | sum) as u32 > 255 {
            cold_path();
            let changed = self.change.apply(base, mode);
            sum = Expression::AddScaled(changed, from, self.factor).evaluate(mode).into();
        }
        window[self.to.index()] = sum as u8;
        window[self.reset.index()] = self.byte;
    }
}

/// Marks its caller's branch as rare, so that it stays a branch and out of the way.
#[cold]
#[inline]
fn cold_path() {}
