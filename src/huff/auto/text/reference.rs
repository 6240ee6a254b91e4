//! The reference decoder for `docs/huff-text.md`, which prints with the standard library.
//!
//! It shares no code with the optimised decoder. `None` means that the payload is damaged.

use std::collections::VecDeque;

use crate::huff::entropy::reference::{number, require};

/// Reads a nested sequence of segments of the given length.
type Nested<'a> = dyn FnMut(&mut &[u8], usize) -> Option<Vec<u8>> + 'a;

#[derive(Clone)]
struct Pattern {
    kind: u8,
    flags: u8,
    blanks: usize,
    min_whole: usize,
    min_decimals: usize,
    scale: usize,
    power: i64,
    literal: Vec<u8>,
    next: usize,
}

#[derive(Default)]
struct Column {
    patterns: Vec<Pattern>,
    indices: VecDeque<usize>,
    residuals: VecDeque<i64>,
    predictor: Option<usize>,
    /// Its last value, and that value's unit.
    last: (i64, i64),
}

/// Decodes the body of a segment of `len` bytes.
pub(in crate::huff::auto) fn segment(
    input: &mut &[u8],
    len: usize,
    nested: &mut Nested<'_>,
) -> Option<Vec<u8>> {
    let mut columns = columns(input, len, nested)?;
    let (mut text, mut at) = (Vec::new(), 0);
    for _ in 0..columns.iter().map(|column| column.indices.len()).sum() {
        let index = columns[at].indices.pop_front()?;
        let pattern = columns[at].patterns[index].clone();
        if pattern.kind > 0 {
            let unit = if pattern.kind == 1 { pattern.power } else { 0 };
            let (last, last_unit) = columns[at].predictor.map_or((0, 0), |it| columns[it].last);
            let prediction = match last_unit - unit {
                shift @ 0..=18 => last.wrapping_mul(10i64.pow(shift as u32)),
                shift @ -18..0 => last / 10i64.pow(-shift as u32),
                _ => 0,
            };
            let value = columns[at].residuals.pop_front()?.wrapping_add(prediction);
            columns[at].last = (value, unit);
            text.extend(print(value, &pattern)?.bytes());
        }
        text.extend(pattern.literal);
        require(text.len() <= len)?;
        at = pattern.next;
    }
    (text.len() == len).then_some(text)
}

fn columns(input: &mut &[u8], len: usize, nested: &mut Nested<'_>) -> Option<Vec<Column>> {
    let mut list = |input: &mut &[u8], len: usize| {
        let pieces = (0..len).step_by(1 << 20).map(|at| nested(input, (len - at).min(1 << 20)));
        Some(pieces.collect::<Option<Vec<_>>>()?.concat())
    };
    let count = varint(input, 4).filter(|count| (1..=4096).contains(count))?;
    let counts = (0..count).map(|_| Some((varint(input, 4)?, varint(input, 4)?)));
    let (tokens, patterns): (Vec<_>, Vec<_>) = counts.collect::<Option<_>>()?;
    require(tokens.iter().sum::<usize>() <= len.min(1 << 19))?;
    require(patterns.iter().sum::<usize>() <= 1 << 16)?;
    require(tokens.iter().zip(&patterns).all(|(tokens, patterns)| patterns <= tokens))?;

    let records = list(input, 10 * patterns.iter().sum::<usize>())?;
    let literal_len = records.chunks(10).map(|record| usize::from(record[7])).sum();
    require(literal_len <= len)?;
    let literals = list(input, literal_len)?;
    let (mut records, mut literals, mut columns) = (records.chunks(10), &literals[..], Vec::new());
    for (at, (tokens, patterns)) in tokens.into_iter().zip(patterns).enumerate() {
        let mut column = Column::default();
        for record in records.by_ref().take(patterns) {
            let byte = |at: usize| usize::from(record[at]);
            let pattern = Pattern {
                kind: record[0],
                flags: record[1],
                blanks: byte(2),
                min_whole: byte(3),
                min_decimals: byte(4),
                scale: byte(5),
                power: (record[6] as i8).into(),
                literal: literals.split_off(..byte(7))?.to_vec(),
                next: (at + byte(8) + 256 * byte(9)) % 65_536,
            };
            require(pattern.kind < 3 && pattern.flags < 32 && pattern.next < count)?;
            require(record[2..6].iter().all(|&it| it <= 32) && record[4] <= record[5])?;
            column.patterns.push(pattern);
        }
        let width = [1, 256].iter().filter(|&&most| patterns > most).count();
        let indices = list(input, tokens * width)?;
        let mut indices = &indices[..];
        for _ in 0..tokens {
            column.indices.push_back(number(&mut indices, width).filter(|&it| it < patterns)?);
        }
        let numbers = column.indices.iter().filter(|&&it| column.patterns[it].kind > 0).count();
        if numbers > 0 {
            column.predictor = varint(input, 4).filter(|&it| it <= count)?.checked_sub(1);
            let zigzag = varint(input, 9)? as i64;
            let offset = if zigzag % 2 == 0 { zigzag / 2 } else { -(zigzag / 2) - 1 };
            let width = number(input, 1).filter(|width| [0, 1, 2, 4, 8].contains(width))?;
            let words = list(input, numbers * width)?;
            let mut words = &words[..];
            for _ in 0..numbers {
                let (word, range) = (number(&mut words, width)? as i128, 1 << (8 * width));
                let signed = if 2 * word >= range { word - range } else { word };
                column.residuals.push_back(offset.wrapping_add(signed as i64));
            }
        }
        columns.push(column);
    }
    Some(columns)
}

fn print(value: i64, pattern: &Pattern) -> Option<String> {
    let has = |flag: u8| pattern.flags & flag > 0;
    let (is_negative, whole, decimals) = if pattern.kind == 1 {
        let digits = format!("{:064}", value.unsigned_abs());
        let (whole, decimals) = digits.split_at(64 - pattern.scale);
        let (whole, decimals) = (whole.trim_start_matches('0'), decimals.trim_end_matches('0'));
        let (min_whole, min_decimals) = (pattern.min_whole, pattern.min_decimals);
        let mut whole = format!("{whole:0>min_whole$}");
        for at in (1..whole.len()).rev().skip(2).step_by(3).filter(|_| has(16)) {
            whole.insert(at, if has(4) { '.' } else { ',' });
        }
        (value < 0, whole, format!("{decimals:0<min_decimals$}"))
    } else {
        let single = f32::from_bits(value as u32);
        let bits = f64::from(single.abs()).to_bits().checked_add_signed(pattern.power)?;
        let double = Some(f64::from_bits(bits)).filter(|it| (1e-5..1e15).contains(it))?;
        let digits = shortest(double);
        let (whole, decimals) = digits.split_once('.').unwrap_or((&digits, "0"));
        (single.is_sign_negative(), whole.to_owned(), decimals.to_owned())
    };
    let sign = if is_negative || has(2) {
        "-"
    } else if has(1) {
        "+"
    } else {
        ""
    };
    let point = if decimals.is_empty() {
        ""
    } else if has(4) {
        ","
    } else {
        "."
    };
    let text = format!("{sign}{whole}{point}{decimals}");
    let blanks = if has(8) { pattern.blanks.saturating_sub(text.len()) } else { pattern.blanks };
    Some(" ".repeat(blanks) + &text)
}

/// The standard library's shortest digits break a tie upwards, and its rounding breaks one to even.
fn shortest(double: f64) -> String {
    let digits = double.to_string();
    let decimals = digits.split_once('.').map_or(0, |parts| parts.1.len());
    let nearest = format!("{double:.decimals$}");
    if nearest.parse() == Ok(double) { nearest } else { digits }
}

fn varint(input: &mut &[u8], most: usize) -> Option<usize> {
    let size = 1 + input.iter().take(most).position(|&byte| byte < 128)?;
    Some(input.split_off(..size)?.iter().rfold(0, |value, &it| 128 * value + usize::from(it % 128)))
}
