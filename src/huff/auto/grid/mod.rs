//! Grids and signals: each number is predicted from earlier ones, and its residual is coded.
//!
//! The words are cut into strips that do not depend on each other, and those are interleaved, so
//! that vectors can `predict` them in step. A residual is a class, which is coded by the level of
//! `noise` around it, and raw bits.

pub(super) mod model;
mod noise;
mod predict;

use self::model::{Model, STRIPS};
use self::predict::{Arithmetic, Floats, HOLE, Integers, Words};
use super::number::{Kind, with_number};
use super::residuals::{MARGIN, TILE, Units, check_classes};
use super::table_reader::TableReader;
use super::table_writer::TableWriter;
use super::words::{get, put};
use crate::bits::BitWriter;
use crate::cpu;
use crate::huff::payload::{Fields, PayloadError};

/// Calls a function whose generic parameters are the width that a word is widened to, the number of
/// strips, and the arithmetic.
macro_rules! with_shape {
    ($model:expr, $function:ident $arguments:tt) => {
        if $model.strips == 1 {
            with_shape!($model, 1, $function $arguments)
        } else {
            with_shape!($model, STRIPS, $function $arguments)
        }
    };
    ($model:expr, $strips:tt, $function:ident $arguments:tt) => {
        match ($model.number.width, $model.number.kind) {
            (4, Kind::Float) => $function::<4, $strips, Floats> $arguments,
            (_, Kind::Float) => $function::<8, $strips, Floats> $arguments,
            (1 | 2, _) => $function::<2, $strips, Integers> $arguments,
            (3 | 4, _) => $function::<4, $strips, Integers> $arguments,
            _ => $function::<8, $strips, Integers> $arguments,
        }
    };
}

/// Writes the body of a grid segment. `data` has as many words as the spans of all strips.
pub(super) fn write(model: &Model, data: &[u8], tables: &mut TableWriter, payload: &mut BitWriter) {
    model.write(payload);
    tables.forget_codes();
    with_shape!(model, write_words(model, data, tables, payload));
    tables.forget_codes();
}

/// Fills `data` from the body of a grid segment.
pub(super) fn read(
    fields: &mut Fields<'_>,
    tables: &mut TableReader,
    data: &mut [u8],
) -> Result<Model, PayloadError> {
    let model = Model::read(fields, data.len())?;
    tables.start_block();
    with_shape!(model, read_words(&model, fields, tables, data))?;
    tables.start_block();
    Ok(model)
}

fn write_words<const W: usize, const L: usize, A: Arithmetic<W>>(
    model: &Model,
    data: &[u8],
    tables: &mut TableWriter,
    payload: &mut BitWriter,
) {
    let count = data.len() / model.number.width;
    let mut buffer = tables.pool.take((W + 1) * count.next_multiple_of(TILE));
    let (words, classes) = buffer.split_at_mut(W * count.next_multiple_of(TILE));
    let words = words.as_chunks_mut::<W>().0;
    words[count..].fill([0; W]);
    let places = words[..count].as_chunks_mut::<L>().0;
    with_number!(model.number, interleave(data, model.number.flip(), places));
    predict::subtract::<W, L, A>(model, places, classes[..count].as_chunks_mut().0);

    let (mut units, mut position, mut found) = (Units::EMPTY, 0, [0; TILE]);
    cpu::with_best_instructions!(for (tile, classes) in
        words.as_chunks().0.iter().zip(classes.as_chunks_mut::<TILE>().0)
    {
        units.split(tile, &mut found);
        // The room is asked for as it is needed, since most grids have few raw bits.
        let room = payload.lend((4 + position / 8 + MARGIN).next_multiple_of(16 << 10)).0;
        position = units.write::<W>(&mut room[4..], position);
        classes.iter_mut().zip(found).for_each(|(class, found)| *class |= found);
    });
    payload.lend(4).0[..4].copy_from_slice(&(position.div_ceil(8) as u32).to_le_bytes());
    payload.resume(4 + position.div_ceil(8), 0, 0);
    noise::write(&classes[..count], &model.distances(), tables, payload);
    tables.pool.give(buffer);
}

fn read_words<const W: usize, const L: usize, A: Arithmetic<W>>(
    model: &Model,
    fields: &mut Fields<'_>,
    tables: &mut TableReader,
    data: &mut [u8],
) -> Result<(), PayloadError> {
    let (count, raw_len) = (data.len() / model.number.width, fields.number(4)? as usize);
    let raw = fields.0;
    fields.take(raw_len)?;
    let mut buffer = tables.pool.take((W + 1) * count.next_multiple_of(TILE));
    let (words, classes) = buffer.split_at_mut(W * count.next_multiple_of(TILE));
    classes[count..].fill(0);
    noise::read(fields, &model.distances(), tables, &mut classes[..count])?;

    let words = words.as_chunks_mut::<W>().0;
    let hole = if model.hole.is_some() { HOLE } else { 0 };
    read_residuals((raw, raw_len), classes.as_chunks().0, hole, words.as_chunks_mut().0)?;
    let places = words[..count].as_chunks_mut::<L>().0;
    predict::restore::<W, L, A>(model, places, classes[..count].as_chunks().0);
    with_number!(model.number, separate(places, model.number.flip(), data));
    tables.pool.give(buffer);
    Ok(())
}

/// Joins `classes` with the first `len` bytes of `raw`. The class `hole` has no bits.
fn read_residuals<const W: usize>(
    (raw, len): (&[u8], usize),
    classes: &[[u8; TILE]],
    hole: u8,
    residuals: &mut [[[u8; W]; TILE]],
) -> Result<(), PayloadError> {
    const WRONG_LENGTH: PayloadError = PayloadError::Range("the length of raw bits");
    // The last bits are read from a copy that has a margin.
    let tail_start = len.saturating_sub(MARGIN);
    let tail = [&raw[tail_start..len], &[0; MARGIN]].concat();
    let (mut units, mut position) = (Units::EMPTY, 0);
    cpu::with_best_instructions!({
        for (classes, residuals) in classes.iter().zip(residuals) {
            let mut classes = *classes;
            classes.iter_mut().for_each(|class| *class = if *class == hole { 0 } else { *class });
            check_classes::<W>(&classes)?;
            let (stream, skipped) =
                if position < 8 * tail_start { (raw, 0) } else { (&tail[..], 8 * tail_start) };
            position = skipped + units.read((stream, position - skipped), &classes, residuals);
            if position > 8 * len {
                return Err(WRONG_LENGTH);
            }
        }
        Ok(())
    })?;
    let is_padded = position % 8 == 0 || raw[position / 8] >> (position % 8) == 0;
    if position.div_ceil(8) == len && is_padded { Ok(()) } else { Err(WRONG_LENGTH) }
}

/// Puts the words of each strip of `data` in its element of `places`.
fn interleave<const N: usize, const BIG_ENDIAN: bool>(
    data: &[u8],
    flip: u64,
    places: &mut (impl Places + ?Sized),
) {
    places.fill_from::<N, BIG_ENDIAN>(data.as_chunks().0, flip);
}

/// The inverse of [`interleave`].
fn separate<const N: usize, const BIG_ENDIAN: bool>(
    places: &(impl Places + ?Sized),
    flip: u64,
    data: &mut [u8],
) {
    places.empty_into::<N, BIG_ENDIAN>(data.as_chunks_mut().0, flip);
}

/// Interleaved strips of any shape, which have words of `N` bytes in the data.
trait Places {
    fn fill_from<const N: usize, const BIG_ENDIAN: bool>(&mut self, data: &[[u8; N]], flip: u64);

    fn empty_into<const N: usize, const BIG_ENDIAN: bool>(&self, data: &mut [[u8; N]], flip: u64);
}

impl<const W: usize, const L: usize> Places for [Words<W, L>] {
    fn fill_from<const N: usize, const BIG_ENDIAN: bool>(&mut self, data: &[[u8; N]], flip: u64) {
        // Other pairs of widths do not occur, and this spares their code.
        assert!(W == N.next_power_of_two().max(2));
        let strips: [&[[u8; N]]; L] =
            std::array::from_fn(|strip| &data[strip * self.len()..][..self.len()]);
        cpu::with_best_instructions!(for (place, words) in self.iter_mut().enumerate() {
            for strip in 0..L {
                words[strip] = put::<W, false>(get::<N, BIG_ENDIAN>(strips[strip][place]) ^ flip);
            }
        });
    }

    fn empty_into<const N: usize, const BIG_ENDIAN: bool>(&self, data: &mut [[u8; N]], flip: u64) {
        /// So many places stay in the cache while each strip is taken from them.
        const BATCH: usize = 256;
        assert!(W == N.next_power_of_two().max(2));
        cpu::with_best_instructions!(for (first, places) in
            (0..).step_by(BATCH).zip(self.chunks(BATCH))
        {
            for strip in 0..L {
                for (word, words) in data[strip * self.len() + first..].iter_mut().zip(places) {
                    *word = put::<N, BIG_ENDIAN>(get::<W, false>(words[strip]) ^ flip);
                }
            }
        });
    }
}
