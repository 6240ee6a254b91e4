//! The parameters of a grid segment, and their bytes.

use std::fmt;
use std::ops::Range;

use crate::bits::BitWriter;
use crate::huff::auto::format::read_within;
use crate::huff::auto::number::Number;
use crate::huff::payload::{Fields, PayloadError, write_varint};

/// How many strips a grid has, unless it has one.
pub(in crate::huff::auto) const STRIPS: usize = 8;
pub(in crate::huff::auto) const MAX_WORDS: usize = 1 << 21;
pub(in crate::huff::auto) const MAX_CHANNELS: usize = 32;
pub(in crate::huff::auto) const MAX_TAPS: usize = 32;
pub(super) const MAX_NEIGHBOURS: usize = 16;
const MAX_SPANS: usize = 1024;
/// A coefficient is stored as a multiple of one over this.
pub(in crate::huff::auto) const SCALE: f32 = 4096.0;

/// A term of the prediction: the word this far back, less the word that far back.
pub(in crate::huff::auto) type Tap = [usize; 2];

#[derive(Clone, Debug, PartialEq)]
pub(in crate::huff::auto) struct Model {
    pub(in crate::huff::auto) number: Number,
    pub(in crate::huff::auto) strips: usize,
    pub(in crate::huff::auto) channels: usize,
    /// The word that stands for no value, such as land in a map of the sea.
    pub(in crate::huff::auto) hole: Option<u64>,
    pub(in crate::huff::auto) taps: Vec<Tap>,
    /// How far back the residuals lie that give a word's level of noise.
    pub(in crate::huff::auto) neighbours: Vec<usize>,
    pub(in crate::huff::auto) spans: Vec<Span>,
}

/// The same part of every strip.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::huff::auto) struct Span {
    pub(in crate::huff::auto) places: Range<usize>,
    /// Whether each strip has its own coefficients.
    pub(in crate::huff::auto) is_split: bool,
    /// For each strip or for all, for each channel, one for each [usable] tap.
    pub(in crate::huff::auto) coefficients: Vec<i16>,
}

/// The taps that stay within a strip from the place `start` on.
pub(in crate::huff::auto) fn usable(taps: &[Tap], start: usize) -> Vec<Tap> {
    taps.iter().copied().filter(|tap| tap[0].max(tap[1]) <= start).collect()
}

impl Model {
    /// The bytes of data in its segment.
    pub(in crate::huff::auto) fn data_len(&self) -> usize {
        self.spans.last().map_or(0, |span| span.places.end) * self.strips * self.number.width
    }

    /// How far back each neighbour lies once the strips are interleaved.
    pub(super) fn distances(&self) -> Vec<usize> {
        self.neighbours.iter().map(|lag| lag * self.strips).collect()
    }

    pub(super) fn write(&self, payload: &mut BitWriter) {
        let flags = u8::from(self.strips > 1) + 2 * u8::from(self.hole.is_some());
        payload.extend(&[self.number.to_byte(), flags, self.channels as u8]);
        if let Some(hole) = self.hole {
            payload.extend(&hole.to_le_bytes()[..self.number.width]);
        }
        for (count, lags) in
            [(self.taps.len(), self.taps.as_flattened()), (self.neighbours.len(), &self.neighbours)]
        {
            write_varint(count as u64, payload);
            lags.iter().for_each(|&lag| write_varint(lag as u64, payload));
        }
        for span in &self.spans {
            write_varint((2 * span.places.len() + usize::from(span.is_split)) as u64, payload);
            span.coefficients.iter().for_each(|it| payload.extend(&it.to_le_bytes()));
        }
    }

    /// Reads the model of a segment of `len` bytes.
    pub(super) fn read(fields: &mut Fields<'_>, len: usize) -> Result<Self, PayloadError> {
        let (number, flags) = (fields.byte()?, fields.byte()?);
        let number = Number::from_byte(number).ok_or(PayloadError::Unknown("a number", number))?;
        if flags > 3 {
            return Err(PayloadError::Unknown("a grid", flags));
        }
        let (strips, channels) =
            (if flags & 1 > 0 { STRIPS } else { 1 }, usize::from(fields.byte()?));
        let is_whole = len.is_multiple_of(number.width * strips) && len / number.width <= MAX_WORDS;
        if !is_whole || !(1..=MAX_CHANNELS).contains(&channels) {
            return Err(PayloadError::Range("the shape of a grid"));
        }
        let hole = (flags & 2 > 0).then(|| fields.number(number.width)).transpose()?;
        let mut lags = |most: usize, each: usize| -> Result<Vec<usize>, PayloadError> {
            let count = each * read_within(fields, 0..=most, "the number of lags")?;
            (0..count).map(|_| read_within(fields, 1..=MAX_WORDS, "a lag")).collect()
        };
        let (taps, neighbours) =
            (lags(MAX_TAPS, 2)?.as_chunks().0.to_vec(), lags(MAX_NEIGHBOURS, 1)?);

        let (mut spans, mut start, end) = (Vec::new(), 0, len / number.width / strips);
        while start < end {
            let most = if spans.len() < MAX_SPANS { 2 * (end - start) + 1 } else { 0 };
            let head = read_within(fields, 2..=most, "a span")?;
            let (places, is_split) = (start..start + head / 2, head % 2 == 1);
            let count = if is_split { strips } else { 1 } * channels * usable(&taps, start).len();
            let coefficients =
                fields.take(2 * count)?.as_chunks().0.iter().copied().map(i16::from_le_bytes);
            start = places.end;
            spans.push(Span { places, is_split, coefficients: coefficients.collect() });
        }
        Ok(Self { number, strips, channels, hole, taps, neighbours, spans })
    }
}

/// What a listing shows. Each stride has a tap from it to the last word.
impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "grid={}", self.number)?;
        if self.channels > 1 {
            write!(formatter, ",channels={}", self.channels)?;
        }
        let links = self.taps.iter().filter(|tap| tap[1] == self.channels && tap[0] > tap[1]);
        let strides =
            std::collections::BTreeSet::from_iter(links.map(|tap| tap[0] / self.channels));
        for (name, stride) in ["row", "slice"].into_iter().zip(strides) {
            write!(formatter, ",{name}={stride}")?;
        }
        formatter.write_str(if self.hole.is_some() { ",holes" } else { "" })
    }
}
