//! Integers of a fixed width, as other programs store them.

use std::array::from_fn;
use std::fmt;
use std::io::{self, Read};

use super::numbers::error::NumberErrorKind;
use crate::emod::Integer;
use crate::retry::read_some;

const READ_LEN: usize = 64 << 10;

/// A width, a signedness and a byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct IntType {
    width: usize,
    signed: bool,
    big_endian: bool,
}

/// Calls a method with the width as a constant, so that its loop has no inner one.
macro_rules! with_width {
    ($self:ident.$method:ident $arguments:tt) => {
        match $self.width {
            1 => $self.$method::<T, 1> $arguments,
            2 => $self.$method::<T, 2> $arguments,
            4 => $self.$method::<T, 4> $arguments,
            _ => $self.$method::<T, 8> $arguments,
        }
    };
}

impl IntType {
    pub(super) const U64_LE: Self = Self { width: 8, signed: false, big_endian: false };

    /// The name of each type.
    pub(crate) const NAMES: [&str; 14] = [
        "u8", "u16le", "u16be", "u32le", "u32be", "u64le", "u64be", //
        "i8", "i16le", "i16be", "i32le", "i32be", "i64le", "i64be",
    ];

    /// The type that has one of [`NAMES`](Self::NAMES), in either case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = Self::NAMES.iter().find(|known| known.eq_ignore_ascii_case(name))?;
        let bits: usize = name.trim_matches(char::is_alphabetic).parse().ok()?;
        Some(Self {
            width: bits / 8,
            signed: name.starts_with('i'),
            big_endian: name.ends_with("be"),
        })
    }

    /// Appends `values` as far as the first that does not fit, and returns how many that is.
    pub(crate) fn pack<T: Integer>(self, values: &[T], bytes: &mut Vec<u8>) -> usize {
        let (least, most) = self.shared_range::<T>();
        let fits = |value: &T| value.to_bits().wrapping_sub(least) <= most.wrapping_sub(least);
        let fitting = values.iter().position(|value| !fits(value)).unwrap_or(values.len());
        with_width!(self.store(&values[..fitting], bytes));
        fitting
    }

    /// Returns the bit patterns of the least and the greatest value that fit both this type and
    /// `T`.
    fn shared_range<T: Integer>(self) -> (u64, u64) {
        let most = u64::MAX >> (64 - 8 * self.width + usize::from(self.signed));
        let least = if self.signed && T::SIGNED { !most } else { 0 };
        (least, most.min(u64::MAX >> u32::from(T::SIGNED)))
    }

    fn store<T: Integer, const WIDTH: usize>(self, values: &[T], bytes: &mut Vec<u8>) {
        let (start, unused) = (bytes.len(), 64 - 8 * WIDTH);
        bytes.resize(start + WIDTH * values.len(), 0);
        for (stored, value) in bytes[start..].as_chunks_mut::<WIDTH>().0.iter_mut().zip(values) {
            let bits = value.to_bits();
            let ordered = if self.big_endian { bits.swap_bytes() >> unused } else { bits };
            *stored = from_fn(|index| ordered.to_le_bytes()[index]);
        }
    }

    fn load<T: Integer, const WIDTH: usize>(self, bytes: &[u8], values: &mut Vec<T>) {
        // The closure borrows nothing, so that its loop is vectorised wherever it is compiled.
        values.extend(bytes.as_chunks::<WIDTH>().0.iter().map(move |stored| {
            let unused = 64 - 8 * WIDTH;
            let bits = u64::from_le_bytes(from_fn(|index| stored.get(index).copied().unwrap_or(0)));
            let top = if self.big_endian { bits.swap_bytes() } else { bits << unused };
            T::from_bits(if self.signed { (top as i64 >> unused) as u64 } else { top >> unused })
        }));
    }
}

impl fmt::Display for IntType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = Self::NAMES.iter().find(|name| Self::named(name) == Some(*self));
        formatter.write_str(name.expect("every type is made from its name"))
    }
}

/// An integer that cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("byte {offset}: {error_kind}")]
pub(crate) struct IntError {
    offset: u64,
    pub(crate) error_kind: IntErrorKind,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum IntErrorKind {
    #[error("the input ends inside this {0}")]
    Cut(IntType),
    #[error("{0} {1}")]
    Value(i128, NumberErrorKind),
}

/// Reads integers of one type, in batches.
pub(crate) struct IntReader<R, T> {
    input: R,
    kind: IntType,
    buffer: Box<[u8]>,
    /// How many bytes of an unfinished integer start the buffer.
    carried: usize,
    batch_offset: u64,
    values: Vec<T>,
    /// The error to return after `values`.
    error_kind: Option<IntErrorKind>,
}

impl<R: Read, T: Integer> IntReader<R, T> {
    pub(crate) fn new(input: R, kind: IntType) -> Self {
        let (buffer, values) = (vec![0; READ_LEN].into(), Vec::new());
        Self { input, kind, buffer, carried: 0, batch_offset: 0, values, error_kind: None }
    }

    /// Returns the next values, or none at the end. An error is returned only after every value
    /// before it.
    pub(crate) fn read_batch(&mut self) -> io::Result<&[T]> {
        self.batch_offset = self.offset_of(self.values.len());
        self.values.clear();
        while self.values.is_empty() {
            if let Some(error_kind) = self.error_kind {
                let error = IntError { offset: self.batch_offset, error_kind };
                return Err(io::Error::new(io::ErrorKind::InvalidData, error));
            }
            match read_some(&mut self.input, &mut self.buffer[self.carried..])? {
                0 if self.carried == 0 => break,
                0 => self.error_kind = Some(IntErrorKind::Cut(self.kind)),
                read => self.convert(self.carried + read),
            }
        }
        Ok(&self.values)
    }

    /// Where the value at `index` of the last batch starts.
    pub(crate) fn offset_of(&self, index: usize) -> u64 {
        self.batch_offset + (index * self.kind.width) as u64
    }

    fn convert(&mut self, len: usize) {
        let kind = self.kind;
        with_width!(kind.load(&self.buffer[..len], &mut self.values));
        self.carried = len % kind.width;
        self.buffer.copy_within(len - self.carried..len, 0);
        // Signed and unsigned agree on all but the values with the top bit set.
        if kind.signed != T::SIGNED
            && let Some(index) = self.values.iter().position(|value| value.to_bits() >> 63 == 1)
        {
            let bits = self.values[index].to_bits();
            self.error_kind = Some(if kind.signed {
                IntErrorKind::Value((bits as i64).into(), NumberErrorKind::Negative)
            } else {
                IntErrorKind::Value(bits.into(), NumberErrorKind::OutOfSignedRange)
            });
            self.values.truncate(index);
        }
    }
}
