//! Decides from a sample whether a dictionary is worth making.

use super::values::{Values, log2};
use crate::huff::auto::dictionary::{Dictionary, rank_width};
use crate::huff::auto::number::{Kind, Number};
use crate::huff::auto::words::unsigned;
use crate::huff::entropy::sample::runs;

/// The dictionary of `words`, if their sorted `sample` has enough repeats for one to fit.
pub(super) fn of_values(words: Values<'_>, sample: &[(u64, u64)]) -> Option<Dictionary> {
    let groups = || sample.chunk_by(|a, b| a == b);
    let (distinct, repeated) = (groups().count(), groups().filter(|group| group.len() > 1).count());
    // 65,536 equally common values would repeat a little more often than this.
    let may_fit = words.number.width > 1 && repeated > distinct * distinct / 160_000;
    // Values with no gaps are ranks already. A sample of them has neighbours that differ by one
    // nearly throughout, or if it is thin, twice as often as it has repeats.
    let keys = Vec::from_iter(groups().map(|group| group[0].0));
    let neighbours = keys.windows(2).filter(|pair| pair[1] - pair[0] == 1).count();
    let is_dense = 8 * neighbours > 5 * distinct.min(2 * repeated);
    (may_fit && !is_dense)
        .then(|| Dictionary::of_values(words.data, words.number, words.hole))
        .flatten()
}

/// The dictionary of the differences of `words`, if those take so few values that a word would cost
/// clearly less than `bits`. That is so where a lossy codec has made the data.
pub(super) fn of_differences(words: Values<'_>, bits: f64) -> Option<Dictionary> {
    const SAMPLE: usize = 1024;
    if words.number.width == 1 || words.len() < 16 * SAMPLE {
        return None;
    }
    let difference =
        |at: usize| unsigned(words.word(at + 1).wrapping_sub(words.word(at)), words.number.width);
    let mut sample = Vec::from_iter(runs(words.len() - 1, SAMPLE, 1, 1).map(difference));
    sample.sort_unstable();
    // A value that was seen once stands for many that were not seen.
    let cost = |count: usize| {
        if count == 1 { 16.0 } else { count as f64 * log2(SAMPLE as f64 / count as f64) }
    };
    let entropy =
        sample.chunk_by(|a, b| a == b).map(|group| cost(group.len())).sum::<f64>() / SAMPLE as f64;
    (entropy + 0.5 < 0.8 * bits)
        .then(|| Dictionary::of_differences(words.data, words.number))
        .flatten()
}

/// The ranks of `words`.
pub(super) fn values<'a>(dictionary: &'a Dictionary, words: Values<'_>) -> Values<'a> {
    let count = dictionary.len();
    let number = Number { width: rank_width(count), big_endian: false, kind: Kind::Unsigned };
    let last = Values { data: &dictionary.values, ..words }.word(count - 1);
    Values {
        data: &dictionary.ranks,
        number,
        hole: (words.hole == Some(last)).then_some(count as u64 - 1),
    }
}

/// The bits that the dictionary adds to each of `words`. A value takes about half of its bytes.
pub(super) fn cost(dictionary: &Dictionary, words: Values<'_>) -> f64 {
    4.0 * dictionary.values.len() as f64 / words.len() as f64
}
