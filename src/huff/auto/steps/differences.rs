//! The step that subtracts from each row the one before it, once or twice.
//!
//! A difference of whole words is worked out a column at a time: a byte's difference, plus the carry
//! out of the less significant byte beside it. The carry is rounded to the nearest, so the high bytes
//! of any small difference are zero, whatever its sign. So a word may have any width, place and byte
//! order, and every loop runs along a column. No two columns take their carries from each other.

use super::transform::{Nested, Outputs, Transform};
use crate::bits::BitWriter;
use crate::cpu;
use crate::huff::auto::table::{Pool, Table};
use crate::huff::auto::vector::{LANES, Shuffles, with_shuffles};
use crate::huff::payload::{Fields, PayloadError};

/// A predictor for each column. The step makes a table of residuals.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::huff::auto) struct Differences(pub(in crate::huff::auto) Vec<Predictor>);

impl Transform for Differences {
    fn write_parameters(&self, _: usize, payload: &mut BitWriter) {
        self.0.iter().for_each(|predictor| payload.extend(&[predictor.to_byte()]));
    }

    fn apply(&self, table: Table<'_>, pool: &mut Pool) -> Outputs {
        let mut residuals = pool.take(table.bytes.len());
        for (index, column) in residuals.chunks_mut(table.rows()).enumerate() {
            subtract(table, index, self.0[index], column);
        }
        Outputs(vec![(residuals, table.width)])
    }

    fn read(
        fields: &mut Fields<'_>,
        width: usize,
        table: &mut [u8],
        nested: &mut dyn Nested,
    ) -> Result<(), PayloadError> {
        let predictors = Predictor::parse_all(fields.take(width)?);
        let predictors = predictors.ok_or(PayloadError::Range("a predictor"))?;
        nested.read(fields, width, table)?;
        restore(&predictors, table);
        Ok(())
    }
}

/// The order of differences and the carry of one column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::huff::auto) struct Predictor {
    /// How many times differences are taken, from 0 to 2.
    pub(in crate::huff::auto) order: u8,
    pub(in crate::huff::auto) carry: Carry,
}

/// The column that holds the less significant byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::huff::auto) enum Carry {
    #[default]
    None = 0,
    FromPrevious = 1,
    FromNext = 2,
}

impl Predictor {
    pub(in crate::huff::auto) fn to_byte(self) -> u8 {
        4 * self.carry as u8 + self.order
    }

    fn from_byte(byte: u8) -> Option<Self> {
        let carry =
            *[Carry::None, Carry::FromPrevious, Carry::FromNext].get(usize::from(byte / 4))?;
        (byte % 4 < 3).then_some(Self { order: byte % 4, carry })
    }

    /// Parses a table's predictors. Returns `None` if one is unknown, or its carry has no source.
    pub(in crate::huff::auto) fn parse_all(bytes: &[u8]) -> Option<Vec<Self>> {
        let all = bytes.iter().map(|&byte| Self::from_byte(byte)).collect::<Option<Vec<_>>>()?;
        let is_cycle = |pair: &[Self]| {
            (pair[0].carry, pair[1].carry) == (Carry::FromNext, Carry::FromPrevious)
        };
        let is_inside =
            all.first()?.carry != Carry::FromPrevious && all.last()?.carry != Carry::FromNext;
        (is_inside && !all.windows(2).any(is_cycle)).then_some(all)
    }

    /// The column from which the one at `index` takes its carry.
    pub(in crate::huff::auto) fn source(self, index: usize) -> Option<usize> {
        match self.carry {
            Carry::None => None,
            Carry::FromPrevious => index.checked_sub(1),
            Carry::FromNext => Some(index + 1),
        }
    }
}

/// Fills `residuals` from the column at `index`.
pub(in crate::huff::auto) fn subtract(
    table: Table<'_>,
    index: usize,
    predictor: Predictor,
    residuals: &mut [u8],
) {
    combine(table.column(index), predictor.order, residuals, |_, difference| difference as u8);
    if let Some(source) = predictor.source(index) {
        combine(table.column(source), predictor.order, residuals, |byte, difference| {
            byte.wrapping_add(carry(difference))
        });
    }
}

/// Turns a table of residuals back into the original table.
fn restore(predictors: &[Predictor], table: &mut [u8]) {
    let rows = table.len() / predictors.len();
    let all = || predictors.iter().enumerate();
    let forwards = all().filter(|(_, predictor)| predictor.carry != Carry::FromNext);
    let backwards = all().rev().filter(|(_, predictor)| predictor.carry == Carry::FromNext);
    for (index, predictor) in forwards.chain(backwards) {
        let (before, rest) = table.split_at_mut(index * rows);
        let (column, after) = rest.split_at_mut(rows);
        let source = match predictor.carry {
            Carry::None => None,
            Carry::FromPrevious => Some(&before[before.len() - rows..]),
            Carry::FromNext => Some(&after[..rows]),
        };
        if let Some(source) = source {
            combine(source, predictor.order, column, |byte, difference| {
                byte.wrapping_sub(carry(difference))
            });
        }
        for _ in 0..predictor.order {
            with_shuffles!(|shuffles| accumulate(shuffles, column));
        }
    }
}

#[inline(always)]
fn carry(difference: i16) -> u8 {
    ((difference + 128) >> 8) as u8
}

/// Combines each byte of `target` with the unwrapped difference of `source` in the same row.
#[inline(always)]
fn combine(source: &[u8], order: u8, target: &mut [u8], update: impl Fn(u8, i16) -> u8) {
    const WEIGHTS: [[i16; 3]; 3] = [[1, 0, 0], [1, -1, 0], [1, -2, 1]];
    let head = source.len().min(2);
    for row in 0..head {
        let terms = source[..=row].iter().rev().zip(WEIGHTS[usize::from(order)]);
        target[row] = update(target[row], terms.map(|(&byte, by)| by * i16::from(byte)).sum());
    }
    let (target, last) = (&mut target[head..], &source[head.saturating_sub(1)..]);
    let rows = target.iter_mut().zip(source[head..].iter().zip(last.iter().zip(source)));
    let rows = rows.map(|(byte, (&a, (&b, &c)))| (byte, i16::from(a), i16::from(b), i16::from(c)));
    cpu::with_best_instructions!(match order {
        0 => {
            for (byte, a, ..) in rows {
                *byte = update(*byte, a)
            }
        }
        1 => {
            for (byte, a, b, _) in rows {
                *byte = update(*byte, a - b)
            }
        }
        _ => {
            for (byte, a, b, c) in rows {
                *byte = update(*byte, a - 2 * b + c)
            }
        }
    });
}

#[inline(always)]
fn accumulate(shuffles: impl Shuffles, column: &mut [u8]) {
    let (mut sum, (vectors, tail)) = ([0; LANES], column.as_chunks_mut());
    for vector in vectors {
        *vector = shuffles.running_sum(*vector, &mut sum);
    }
    for byte in tail {
        sum[0] = sum[0].wrapping_add(*byte);
        *byte = sum[0];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn residuals(table: Table<'_>, predictors: &[Predictor]) -> Vec<u8> {
        Differences(predictors.to_vec()).apply(table, &mut Pool::default()).table(0).bytes.to_vec()
    }

    #[test]
    fn any_predictors_are_undone() {
        let mut rng = fastrand::Rng::with_seed(1);
        cpu::on_every_level(|| {
            for _ in 0..2000 {
                let bytes = Vec::from_iter((0..rng.usize(1..5)).map(|_| rng.u8(..12)));
                let Some(predictors) = Predictor::parse_all(&bytes) else { continue };
                let table = Vec::from_iter((0..bytes.len() * rng.usize(1..99)).map(|_| rng.u8(..)));
                let mut restored = residuals(Table::new(&table, bytes.len()), &predictors);
                restore(&predictors, &mut restored);
                assert_eq!(restored, table, "{predictors:?}");
            }
        });
    }

    #[test]
    fn small_steps_leave_the_high_bytes_zero() {
        let words = [0i32, -3, 100, 200, 300, 250].map(i32::to_le_bytes);
        let table = Vec::from_iter((0..4).flat_map(|byte| words.map(|word| word[byte])));
        let found = residuals(Table::new(&table, 4), &Predictor::parse_all(&[1, 5, 5, 5]).unwrap());
        assert_eq!(found[..6], [0, -3, 103, 100, 100, -50].map(|step: i8| step as u8));
        assert_eq!(found[6..], [0; 18]);
    }
}
