//! The modulus of each byte position, and the lengths that follow from it.

use std::str::FromStr;
use std::{fmt, io};

use super::error::Refusal;
use super::moduli::{MAX_LEN, thresholds};
use super::tables::Tables;

/// Why a list of moduli is not a valid schedule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ScheduleError {
    /// There are this many entries: none, or over [`MAX_LEN`].
    #[error("a schedule has from 1 to {MAX_LEN} entries, not {0}")]
    Count(usize),
    /// This entry is not a number from 0 to 256.
    #[error("'{0}' is not a modulus from 0 to 256")]
    Modulus(String),
    /// This number of bits is more than 7.
    #[error("{0} is not a number of bits from 0 to 7")]
    Bits(u32),
    /// The last entry is 256.
    #[error("256 cannot be last, since no value would end")]
    Endless,
    /// An entry follows a 0.
    #[error("nothing can follow 0, which ends every value")]
    AfterEnd,
}

/// A modulus for each byte position, of which the last repeats. The default is 128.
///
/// ```
/// use bitmill::emod::Schedule;
///
/// let schedule: Schedule = "192,170,127".parse()?;
/// assert!(schedule.steps().take(3).eq([0x40, 0x40c0, 0x408040]));
/// assert_eq!(schedule.encoded_len(0x40c0), Some(3));
/// assert_eq!(Schedule::new(&[256, 0])?.max_value(), 65535);
/// # Ok::<(), bitmill::emod::ScheduleError>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
#[doc(alias = "varint")]
pub struct Schedule {
    moduli: Box<[u16]>,
    max_value: u64,
    pub(super) tables: Tables,
}

impl Schedule {
    /// A schedule of moduli from 0, which ends every value, to 256, which ends none.
    pub fn new(mut moduli: &[u16]) -> Result<Self, ScheduleError> {
        if let Some(modulus) = moduli.iter().find(|&&modulus| modulus > 256) {
            return Err(ScheduleError::Modulus(modulus.to_string()));
        }
        match moduli {
            _ if !(1..=MAX_LEN).contains(&moduli.len()) => {
                return Err(ScheduleError::Count(moduli.len()));
            }
            [before @ .., _] if before.contains(&0) => return Err(ScheduleError::AfterEnd),
            [.., 256] => return Err(ScheduleError::Endless),
            _ => {}
        }
        while matches!(moduli, [.., before, last] if before == last) {
            moduli = &moduli[..moduli.len() - 1];
        }
        let limit = thresholds(moduli).last().expect("there is a first byte");
        let max_value = u64::try_from(limit - 1).unwrap_or(u64::MAX);
        Ok(Self { moduli: moduli.into(), max_value, tables: Tables::new(moduli) })
    }

    /// The one modulus 2^`bits`, for `bits` from 0 to 7.
    pub fn from_bits(bits: u32) -> Result<Self, ScheduleError> {
        if bits > 7 { Err(ScheduleError::Bits(bits)) } else { Self::new(&[1 << bits]) }
    }

    /// The entries, without repeats of the last.
    pub fn moduli(&self) -> &[u16] {
        &self.moduli
    }

    /// The largest value that it holds, which is `u64::MAX` unless it ends in 0 or 1.
    pub fn max_value(&self) -> u64 {
        self.max_value
    }

    /// How many bytes `value` takes, if the schedule holds it.
    pub fn encoded_len(&self, value: u64) -> Option<usize> {
        let before_last = thresholds(&self.moduli).position(|limit| u128::from(value) < limit)?;
        Some(before_last + 1)
    }

    /// In order, each value that takes more bytes than the value before it.
    #[doc(alias = "thresholds")]
    pub fn steps(&self) -> impl Iterator<Item = u64> {
        let mut previous = 0;
        let held = thresholds(&self.moduli).filter(|&step| step <= self.max_value.into());
        held.map(|step| step as u64)
            .filter(move |&step| std::mem::replace(&mut previous, step) < step)
    }

    /// Refuses a value that the schedule does not hold.
    #[inline]
    pub(super) fn check_value(&self, value: u64) -> Result<(), Refusal> {
        match self.max_value {
            max if value <= max => Ok(()),
            max if self.moduli.ends_with(&[0]) => Err(Refusal::TooLarge { value, max }),
            max => Err(Refusal::TooLong { value, max }),
        }
    }
}

impl Default for Schedule {
    fn default() -> Self {
        Self::new(&[128]).expect("128 is a modulus")
    }
}

/// Reads moduli separated by commas.
impl FromStr for Schedule {
    type Err = ScheduleError;

    fn from_str(text: &str) -> Result<Self, ScheduleError> {
        let parse = |word: &str| word.parse().map_err(|_| ScheduleError::Modulus(word.into()));
        Self::new(&text.split(',').map(str::trim).map(parse).collect::<Result<Vec<_>, _>>()?)
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.moduli.iter().map(u16::to_string).collect::<Vec<_>>().join(","))
    }
}

impl fmt::Debug for Schedule {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Schedule({self})")
    }
}

impl From<ScheduleError> for io::Error {
    fn from(error: ScheduleError) -> Self {
        Self::new(io::ErrorKind::InvalidInput, error)
    }
}
