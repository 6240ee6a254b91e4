//! The reference decoder for `docs/huff-auto.md`, which works a byte at a time.
//!
//! It shares no code with the optimised decoder, and the tests and the fuzzer compare the two.
//! `None` means that the payload is damaged.

mod grid;

use super::text;
use crate::huff::entropy::reference::{Code, number, plane, require};
use crate::huff::planes;

/// A table, as its rows.
type Rows = Vec<Vec<u8>>;

struct Reader<'a> {
    input: &'a [u8],
    codes: Vec<Option<Code>>,
    /// How many planes of this segment or reference were read.
    planes: usize,
    in_dictionary: bool,
    in_text: bool,
}

/// Decodes a block of `len` bytes that is not a short block. `base` has the files of the base.
pub(crate) fn decode(payload: &[u8], len: usize, base: &[&[u8]]) -> Option<Vec<u8>> {
    let mut reader = Reader {
        input: payload,
        codes: vec![None; 64],
        planes: 0,
        in_dictionary: false,
        in_text: false,
    };
    let data = match payload {
        [5, rest @ ..] => {
            reader.input = rest;
            reader.references(len, base)?
        }
        _ => reader.segments(len)?,
    };
    reader.input.is_empty().then_some(data)
}

impl Reader<'_> {
    fn segments(&mut self, len: usize) -> Option<Vec<u8>> {
        let mut data = Vec::new();
        while data.len() < len {
            let (kind, length) = (self.number(1)?, self.varint(4)?);
            require((1..=len - data.len()).contains(&length))?;
            let segment = match kind {
                0 => self.bytes(length)?,
                1 => {
                    let start = data.len().checked_sub(self.varint(4)?)?;
                    self.zstd(&data[start..], length)?
                }
                2 => planes::reference::segments(&mut self.input, length)?,
                3 => {
                    let width = self.varint(4).filter(|width| (1..=1024).contains(width))?;
                    require(length % width == 0 && length <= 1 << 20 && length / width <= 1 << 17)?;
                    self.planes = 0;
                    self.table(length / width, width, 0, false)?.concat()
                }
                6 => self.nested(|this| this.grid(length))?,
                7 if !self.in_dictionary => self.dictionary(length)?,
                8 if !self.in_dictionary && !self.in_text => {
                    self.nested(|this| this.text(length))?
                }
                _ => return None,
            };
            data.extend(segment);
        }
        Some(data)
    }

    /// Reads something that starts with no codes and leaves none.
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Option<Vec<u8>>) -> Option<Vec<u8>> {
        self.codes.fill(None);
        let data = read(self);
        self.codes.fill(None);
        data
    }

    fn text(&mut self, length: usize) -> Option<Vec<u8>> {
        text::reference::segment(&mut self.input, length, &mut |input, len| {
            let mut reader = Reader {
                input,
                codes: vec![None; 64],
                planes: 0,
                in_dictionary: false,
                in_text: true,
            };
            let list = reader.segments(len);
            *input = &input[input.len() - reader.input.len()..];
            list
        })
    }

    fn dictionary(&mut self, length: usize) -> Option<Vec<u8>> {
        let (number, order, count) = (self.number(1)?, self.number(1)?, self.varint(4)?);
        let (width, big_endian) = (number % 16, number >= 16);
        require(
            number < 32
                && [2, 3, 4, 8].contains(&width)
                && order < 2
                && length.is_multiple_of(width),
        )?;
        require((1..=65_536).contains(&count) && count <= length / width)?;
        let rank_width = if count > 256 { 2 } else { 1 };
        self.in_dictionary = true;
        let values = self.nested(|this| this.segments(count * width))?;
        let ranks = self.nested(|this| this.segments(length / width * rank_width))?;
        self.in_dictionary = false;
        let (mut data, mut last) = (Vec::new(), 0);
        for rank in ranks.chunks(rank_width) {
            let value = word(values.chunks(width).nth(word(rank, false) as usize)?, big_endian);
            last = if order == 1 { value.wrapping_add(last) } else { value };
            data.extend(bytes_of(last, width, big_endian));
        }
        Some(data)
    }

    fn zstd(&mut self, prefix: &[u8], length: usize) -> Option<Vec<u8>> {
        require(!prefix.starts_with(&[0x37, 0xa4, 0x30, 0xec]))?;
        let frame = self.bytes(zstd_safe::find_frame_compressed_size(self.input).ok()?)?;
        let mut data = vec![0; length];
        let decoded =
            zstd_safe::DCtx::create().decompress_using_dict(&mut data[..], &frame, prefix);
        (decoded == Ok(length)).then_some(data)
    }

    fn table(
        &mut self,
        rows: usize,
        width: usize,
        depth: usize,
        in_decimals: bool,
    ) -> Option<Rows> {
        if rows == 0 {
            return Some(Vec::new());
        }
        if width == 1 && matches!(self.input.first()?, 0..=4 | 10 | 11) {
            let bytes = plane(&mut self.input, rows, &mut self.codes[self.planes % 64])?;
            self.planes += 1;
            return Some(bytes.into_iter().map(|byte| vec![byte]).collect());
        }
        require(depth < 12)?;
        let inner = |this: &mut Self, rows, width| this.table(rows, width, depth + 1, in_decimals);
        match self.number(1)? {
            5 => {
                let mut table = vec![Vec::new(); rows];
                while table[0].len() < width {
                    let part = self
                        .varint(4)
                        .filter(|&part| part > 0 && table[0].len() + part <= width)?;
                    table
                        .iter_mut()
                        .zip(inner(self, rows, part)?)
                        .for_each(|(row, field)| row.extend(field));
                }
                Some(table)
            }
            6 => {
                let predictors = self.bytes(width)?;
                undo_differences(&predictors, &inner(self, rows, width)?)
            }
            7 => {
                let (word, bitmap) =
                    (self.bytes(width)?, inner(self, rows.div_ceil(8), 1)?.concat());
                let bits = Vec::from_iter(
                    (0..8 * bitmap.len()).map(|row| bitmap[row / 8] >> (row % 8) & 1 == 1),
                );
                require(!bits[rows..].contains(&true))?;
                let mut kept =
                    inner(self, bits.iter().filter(|&&bit| bit).count(), width)?.into_iter();
                bits[..rows]
                    .iter()
                    .map(|&bit| if bit { kept.next() } else { Some(word.clone()) })
                    .collect()
            }
            8 => {
                let (flags, scale) = (self.number(1)?, f64::from_bits(self.number(8)? as u64));
                require([4, 8].contains(&width) && !in_decimals && flags < 4 && scale.is_normal())?;
                let integers = self.table(rows, width, depth + 1, true)?;
                let corrections = self.table(rows, width, depth + 1, true)?;
                let floats = integers.iter().zip(corrections).map(|(integer, correction)| {
                    let unused = if width == 4 { 32 } else { 12 };
                    let integer = ((word(integer, false) as i64) << unused >> unused) as f64;
                    let value = if flags & 2 > 0 { integer * scale } else { integer / scale };
                    let bits =
                        if width == 4 { (value as f32).to_bits().into() } else { value.to_bits() };
                    bytes_of(bits.wrapping_add(word(&correction, false)), width, flags & 1 > 0)
                });
                Some(floats.collect())
            }
            9 => {
                require([2, 4, 8].contains(&width))?;
                let (flags, divisor, offset) =
                    (self.number(1)?, self.number(width)? as u64, self.number(width)? as u64);
                require(flags < 2 && divisor > 0)?;
                let twos = divisor.trailing_zeros();
                let words = inner(self, rows, width)?.into_iter().map(|quotient| {
                    let shifted = u128::from(word(&quotient, false)) << twos;
                    let rotated = (shifted | shifted >> (8 * width)) as u64;
                    bytes_of(
                        rotated.wrapping_mul(divisor >> twos).wrapping_add(offset),
                        width,
                        flags > 0,
                    )
                });
                Some(words.collect())
            }
            _ => None,
        }
    }

    fn references(&mut self, len: usize, base: &[&[u8]]) -> Option<Vec<u8>> {
        // Where each listed file starts, and the files of the base that it may be.
        let (mut listed, mut total) = (Vec::new(), 0usize);
        for _ in 0..self.varint(4).filter(|count| (1..=16_384).contains(count))? {
            let identity = (self.varint(9)?, self.number(4)?);
            let files = base.iter().filter(|file| (file.len(), fingerprint(file)) == identity);
            require(identity.0 > 0 && files.clone().count() > 0)?;
            listed.push((total, Vec::from_iter(files)));
            total += identity.0;
        }
        // The block so far, and whether a byte of the segments is still to be added to each byte.
        let (mut data, mut open) = (Vec::new(), Vec::new());
        while let kind @ 1.. = self.number(1)? {
            let (gap, length, offset) = (self.varint(4)?, self.varint(4)?, self.varint(9)?);
            require(kind < 4 && length > 0 && data.len() + gap + length <= len)?;
            let ((start, files), crc) =
                (listed.iter().rfind(|it| it.0 <= offset)?, self.number(4)?);
            let mut pieces =
                files.iter().filter_map(|file| file.get(offset - start..)?.get(..length));
            let old = pieces.find(|piece| crc32fast::hash(piece) as usize == crc)?;
            data.extend(vec![0; gap]);
            data.extend(if kind == 3 { self.classes(old)? } else { old.to_vec() });
            open.extend([vec![true; gap], vec![kind == 2; length]].concat());
        }
        data.resize(len, 0);
        open.resize(len, true);
        self.codes.fill(None);
        let rest = self.segments(open.iter().filter(|&&open| open).count())?;
        for (at, byte) in (0..len).filter(|&at| open[at]).zip(rest) {
            data[at] = data[at].wrapping_add(byte);
        }
        Some(data)
    }

    fn classes(&mut self, old: &[u8]) -> Option<Vec<u8>> {
        let (kind, exponent_bits, lowest) = (self.number(1)?, self.number(1)?, self.varint(4)?);
        let (width, big_endian) = (kind / 2, kind % 2 == 1);
        require(
            [2, 4, 8].contains(&width) && old.len().is_multiple_of(width) && old.len() <= 1 << 18,
        )?;
        require(exponent_bits <= 11 && lowest <= 2048)?;
        let words = Vec::from_iter(old.chunks(width).map(|bytes| word(bytes, big_endian)));
        let context = |word: u64| {
            let exponent =
                (word >> (8 * width - 1 - exponent_bits)) as usize % (1 << exponent_bits);
            exponent.saturating_sub(lowest).min(7)
        };
        let mut planes = Vec::new();
        self.planes = 0;
        for wanted in 0..8 {
            let count = words.iter().filter(|&&word| context(word) == wanted).count();
            require(self.varint(4)? == count)?;
            planes.push(self.table(count, 1, 0, false)?.concat().into_iter());
        }
        let size = self.varint(4)?;
        let raw = self.bytes(size)?;
        let mut bits = (0..8 * size).map(|at| u64::from(raw[at / 8] >> (at % 8) & 1));
        let mut data = Vec::new();
        for &word in &words {
            let class = planes[context(word)]
                .next()
                .map(u64::from)
                .filter(|&class| class < 32 * width as u64 - 4)?;
            let difference = difference(class, &mut bits)?;
            data.extend(bytes_of(word.wrapping_add(difference), width, big_endian));
        }
        (bits.len() < 8 && bits.all(|bit| bit == 0)).then_some(data)
    }

    fn varint(&mut self, most: usize) -> Option<usize> {
        let size = 1 + self.input.iter().take(most).position(|&byte| byte < 128)?;
        Some(
            self.bytes(size)?.iter().rfold(0, |value, &byte| 128 * value + usize::from(byte % 128)),
        )
    }

    fn number(&mut self, size: usize) -> Option<usize> {
        number(&mut self.input, size)
    }

    fn bytes(&mut self, count: usize) -> Option<Vec<u8>> {
        Some(self.input.split_off(..count)?.to_vec())
    }
}

/// The difference that has this `class`, and whose raw bits come next.
fn difference(class: u64, bits: &mut impl Iterator<Item = u64>) -> Option<u64> {
    let count = (class / 4).saturating_sub(1);
    let below: u64 = (0..count).map(|place| Some(bits.next()? << place)).sum::<Option<_>>()?;
    let zigzag = ((class - 4 * count) << count) + below;
    Some(if zigzag.is_multiple_of(2) { zigzag / 2 } else { !(zigzag / 2) })
}

fn fingerprint(file: &[u8]) -> usize {
    let pieces = file.chunks(file.len().div_ceil(64).max(4096));
    crc32fast::hash(&Vec::from_iter(pieces.flat_map(|piece| piece.iter().take(4096).copied())))
        as usize
}

fn undo_differences(predictors: &[u8], residuals: &Rows) -> Option<Rows> {
    let source = |column: usize| match predictors[column] / 4 {
        0 => Some(None),
        1 => column.checked_sub(1).map(Some),
        2 => (column + 1 < predictors.len()).then_some(Some(column + 1)),
        _ => None,
    };
    let mut table = vec![vec![0; predictors.len()]; residuals.len()];
    let mut done = vec![false; predictors.len()];
    while done.contains(&false) {
        let is_ready = |&column: &usize| {
            !done[column] && source(column).is_some_and(|it| it.is_none_or(|it| done[it]))
        };
        let column = (0..predictors.len()).find(is_ready)?;
        let weights =
            [[1, 0, 0], [1, -1, 0], [1, -2, 1]].get(usize::from(predictors[column] % 4))?;
        for row in 0..table.len() {
            // The byte being restored is still 0, so its difference is short by exactly that byte.
            let difference = |column: usize| -> i32 {
                (0..=row.min(2))
                    .map(|back| weights[back] * i32::from(table[row - back][column]))
                    .sum()
            };
            let carry =
                source(column)?.map_or(0, |source| (difference(source) + 128).div_euclid(256));
            table[row][column] =
                (i32::from(residuals[row][column]) - carry - difference(column)) as u8;
        }
        done[column] = true;
    }
    Some(table)
}

fn word(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}

fn bytes_of(word: u64, width: usize, big_endian: bool) -> Vec<u8> {
    if big_endian {
        word.to_be_bytes()[8 - width..].to_vec()
    } else {
        word.to_le_bytes()[..width].to_vec()
    }
}
