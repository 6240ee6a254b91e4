//! The reversible steps on a table. Each file has one, with its parameters and both directions.

pub(super) mod decimals;
pub(super) mod differences;
pub(super) mod divisor;
pub(super) mod mask;
mod transform;

use self::decimals::Decimals;
use self::differences::Differences;
use self::divisor::Divisor;
use self::mask::Mask;
use self::transform::Transform;
pub(super) use self::transform::{Nested, Outputs};
use super::table::{Pool, Table};
use crate::bits::BitWriter;
use crate::huff::payload::{Fields, PayloadError};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Step {
    Differences(Differences),
    Mask(Mask),
    Decimals(Decimals),
    Divisor(Divisor),
}

/// A step without its parameters, numbered as in a payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Differences = 6,
    Mask = 7,
    Decimals = 8,
    Divisor = 9,
}

impl Step {
    fn parts(&self) -> (Kind, &dyn Transform) {
        match self {
            Self::Differences(step) => (Kind::Differences, step),
            Self::Mask(step) => (Kind::Mask, step),
            Self::Decimals(step) => (Kind::Decimals, step),
            Self::Divisor(step) => (Kind::Divisor, step),
        }
    }

    pub(super) fn apply(&self, table: Table<'_>, pool: &mut Pool) -> Outputs {
        self.parts().1.apply(table, pool)
    }

    /// Writes the step's kind and its parameters.
    pub(super) fn write(&self, width: usize, payload: &mut BitWriter) {
        let (kind, step) = self.parts();
        payload.extend(&[kind as u8]);
        step.write_parameters(width, payload);
    }
}

type Read = fn(&mut Fields<'_>, usize, &mut [u8], &mut dyn Nested) -> Result<(), PayloadError>;

impl Kind {
    pub(super) fn from_byte(byte: u8) -> Option<Self> {
        [Self::Differences, Self::Mask, Self::Decimals, Self::Divisor]
            .into_iter()
            .find(|&it| it as u8 == byte)
    }

    /// Its name in a listing, and what undoes it.
    pub(super) fn reader(self) -> (&'static str, Read) {
        match self {
            Self::Differences => ("differences", Differences::read),
            Self::Mask => ("mask", Mask::read),
            Self::Decimals => ("decimals", Decimals::read),
            Self::Divisor => ("divisor", Divisor::read),
        }
    }
}
