//! Maps signed values and differences to the unsigned values that are coded, and back.

use std::fmt::{Debug, Display};

use super::error::Refusal;

/// Maps 0, −1, 1, −2, … to 0, 1, 2, 3, …
#[inline]
pub const fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

/// Undoes [`zigzag`].
#[inline]
pub const fn unzigzag(code: u64) -> i64 {
    (code >> 1) as i64 ^ -((code & 1) as i64)
}

/// What a stream carries: `u64`, or `i64`, which is coded by [`zigzag`].
pub trait Integer: Copy + Debug + Display + Eq + TryFrom<i128> + Bits {}

impl Integer for u64 {}
impl Integer for i64 {}

/// An integer as 64 bits. Other crates cannot name this, which seals [`Integer`].
pub trait Bits {
    const SIGNED: bool;
    fn from_bits(bits: u64) -> Self;
    fn to_bits(self) -> u64;
}

macro_rules! bits {
    ($($type:ty),*) => {$(
        impl Bits for $type {
            const SIGNED: bool = <$type>::MIN != 0;

            #[inline]
            fn from_bits(bits: u64) -> Self {
                bits as Self
            }

            #[inline]
            fn to_bits(self) -> u64 {
                self as u64
            }
        }
    )*};
}
bits!(u64, i64);

#[inline]
fn unsigned<T: Integer>(bits: u64) -> u64 {
    if T::SIGNED { zigzag(bits as i64) } else { bits }
}

/// The state of the mapping: whether it takes differences, and the previous value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mapping {
    delta: bool,
    previous: u64,
}

impl Mapping {
    pub(crate) fn new(delta: bool) -> Self {
        Self { delta, previous: 0 }
    }

    /// Replaces `codes` with the mapped `values`, stopping at the first that is refused.
    pub(crate) fn apply<T: Integer>(
        &mut self,
        values: &[T],
        codes: &mut Vec<u64>,
    ) -> Result<(), Refusal> {
        codes.clear();
        if self.delta {
            return values
                .iter()
                .try_for_each(|&value| self.code(value).map(|code| codes.push(code)));
        }
        codes.extend(values.iter().map(|value| unsigned::<T>(value.to_bits())));
        Ok(())
    }

    /// Maps the next value to the unsigned value that is coded.
    #[inline]
    pub(super) fn code<T: Integer>(&mut self, value: T) -> Result<u64, Refusal> {
        let (value, previous) = (value.to_bits(), self.previous);
        if !T::SIGNED && value < previous {
            return Err(Refusal::Decrease { value, previous });
        }
        self.previous = if self.delta { value } else { 0 };
        Ok(unsigned::<T>(value.wrapping_sub(previous)))
    }

    /// Replaces `values` by what `codes` stand for, stopping short where an unsigned sum overflows.
    pub(super) fn undo<T: Integer>(&mut self, codes: &[u64], values: &mut Vec<T>) {
        let steps = codes.iter().map(|&code| if T::SIGNED { unzigzag(code) as u64 } else { code });
        values.clear();
        if !self.delta {
            return values.extend(steps.map(T::from_bits));
        }
        let (mut sum, mut wrapped) = (self.previous, false);
        values.extend(steps.map(|step| {
            sum = sum.wrapping_add(step);
            wrapped |= sum < step;
            T::from_bits(sum)
        }));
        if wrapped && !T::SIGNED {
            let sound = values.iter().zip(codes).take_while(|&(sum, &code)| sum.to_bits() >= code);
            values.truncate(sound.count());
        }
        self.previous = sum;
    }
}
