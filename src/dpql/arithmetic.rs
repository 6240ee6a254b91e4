//! Clamping and wrapping arithmetic, and the effect of any run of `i` and `d`.

use std::num::Wrapping;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Clamp,
    Wrap,
}

impl Mode {
    /// Clamps or wraps an exact result to a cell's value.
    #[inline]
    pub fn fit(self, exact: i32) -> u8 {
        match self {
            Self::Clamp => exact.clamp(0, 255) as u8,
            Self::Wrap => exact as u8,
        }
    }

    /// The smallest addend or factor that has the effect of `amount`.
    pub fn reduce(self, amount: i64) -> i16 {
        match self {
            Self::Clamp => amount.clamp(-255, 255) as i16,
            Self::Wrap => (amount as i8).into(),
        }
    }
}

/// The function clamp(x + `add`, `low`, `high`), or x + `add` when cells wrap.
///
/// With clamping, `low` and `high` are the results for 0 and 255, so equal functions are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Change {
    pub add: i16,
    pub low: u8,
    pub high: u8,
}

impl Change {
    pub const NONE: Self = Self { add: 0, low: 0, high: 255 };

    /// A run of `i` if `amount` is positive, or of `d`.
    pub fn by(amount: i64, mode: Mode) -> Self {
        let add = mode.reduce(amount);
        match mode {
            Mode::Clamp => Self::between(add, mode.fit(add.into()), mode.fit(255 + i32::from(add))),
            Mode::Wrap => Self { add, ..Self::NONE },
        }
    }

    fn between(add: i16, low: u8, high: u8) -> Self {
        Self { add: if low == high { 0 } else { add }, low, high }
    }

    #[inline]
    pub fn apply(self, cell: u8, mode: Mode) -> u8 {
        let sum = i32::from(cell) + i32::from(self.add);
        match mode {
            Mode::Clamp => sum.max(self.low.into()).min(self.high.into()) as u8,
            Mode::Wrap => sum as u8,
        }
    }

    /// This change and then `next`, as one.
    pub fn then(self, next: Self, mode: Mode) -> Self {
        let add = self.add + next.add;
        match mode {
            Mode::Clamp => {
                Self::between(add, next.apply(self.low, mode), next.apply(self.high, mode))
            }
            Mode::Wrap => Self::by(add.into(), mode),
        }
    }

    /// Whether it is what a run of only `i` or only `d` does.
    pub fn is_plain(self, mode: Mode) -> bool {
        self == Self::by(self.add.into(), mode)
    }
}

/// 1 + `ratio` + `ratio`² + …, to this many `terms`, modulo 256.
pub(super) fn series(terms: u8, ratio: u8) -> u8 {
    let (mut sum, mut power) = (Wrapping(0), Wrapping(1));
    for bit in (0..u8::BITS).rev() {
        (sum, power) = (sum + sum * power, power * power);
        if terms >> bit & 1 == 1 {
            (sum, power) = (sum + power, power * Wrapping(ratio));
        }
    }
    sum.0
}
