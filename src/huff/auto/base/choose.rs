//! Chooses the word format and the contexts for a part that is similar to the base.

use super::classes::WordFormat;
use crate::cpu;
use crate::huff::auto::contexts::CONTEXTS;
use crate::huff::auto::residuals::{classify, zigzag};
use crate::huff::auto::words::{self, get, with_word};
use crate::huff::entropy::sample::{self, BIT};

/// The sample has this many stretches of this many bytes. Each has a spare word, so that it can be
/// read at any phase.
const STRETCHES: usize = 12;
const STRETCH: usize = 96;
const SPARE: usize = 8;
/// With fewer words than this, a code for each context costs more than it saves.
const MIN_WORDS_FOR_CONTEXTS: usize = 4096;

/// Stretches of the data, each with the same stretch of the base.
type Sample<'a> = [[&'a [u8]; 2]; STRETCHES];

/// Returns the best word format for `data`, and the offset of the first word. Returns `None` if the
/// data is too short, or if so few bytes differ that subtracting bytes does better.
pub(super) fn choose(data: &[u8], base: &[u8]) -> Option<(WordFormat, usize)> {
    let usable = data.len().checked_sub(SPARE).filter(|&len| len >= 2 * STRETCHES * STRETCH)?;
    let mut starts = sample::runs(usable, STRETCHES, STRETCH, SPARE);
    let sample: Sample<'_> = std::array::from_fn(|_| {
        let start = starts.next().unwrap_or(0);
        [data, base].map(|bytes| &bytes[start..start + STRETCH + SPARE])
    });
    let changed =
        sample.iter().map(|[data, base]| data.iter().zip(*base).filter(|(a, b)| a != b).count());
    if changed.sum::<usize>() < STRETCHES * STRETCH / 16 {
        return None;
    }
    let options = words::WIDTHS
        .into_iter()
        .flat_map(|width| (0..2 * width).map(move |it| (width, it >= width, it % width)));
    let (width, big_endian, phase) = options.min_by_key(|&(width, big_endian, phase)| {
        let cost =
            cpu::with_best_instructions!(with_word!(width, big_endian, price(&sample, phase)));
        // A wider word has fewer samples, so its estimate is more optimistic and gets a penalty.
        cost + cost * width as u32 / 256
    })?;
    let sizes: &[usize] = match width {
        _ if data.len() / width < MIN_WORDS_FOR_CONTEXTS => &[0],
        2 => &[0, 8, 5],
        4 => &[0, 8],
        _ => &[0, 11],
    };
    let mut lengths = Vec::with_capacity(STRETCHES * STRETCH / width);
    let mut note =
        |zigzag: u64, base: u64| lengths.push((u64::from(64 - zigzag.leading_zeros()), base));
    with_word!(width, big_endian, for_each_difference(&sample, phase, &mut note));
    let options = sizes.iter().map(|&exponent_bits| {
        fit(WordFormat { width, big_endian, exponent_bits, lowest: 0 }, &lengths)
    });
    options.min_by_key(|&words| spread(words, &lengths)).map(|words| (words, phase))
}

/// Calls `visit` with each zigzagged difference and the base's word.
#[inline(always)]
fn for_each_difference<const W: usize, const BIG_ENDIAN: bool>(
    sample: &Sample<'_>,
    phase: usize,
    visit: &mut impl FnMut(u64, u64),
) {
    for stretch in sample {
        let [data, base] = stretch.map(|bytes| bytes[phase..phase + STRETCH].as_chunks().0);
        for (&word, &base) in data.iter().zip(base) {
            let base = get::<W, BIG_ENDIAN>(base);
            visit(zigzag(get::<W, BIG_ENDIAN>(word), base, W), base);
        }
    }
}

/// Estimates the cost of a byte, without contexts.
#[inline(always)]
fn price<const W: usize, const BIG_ENDIAN: bool>(sample: &Sample<'_>, phase: usize) -> u32 {
    let (mut counts, mut raw, total) = ([0; 256], 0, (STRETCHES * STRETCH / W) as u32);
    for_each_difference::<W, BIG_ENDIAN>(sample, phase, &mut |zigzag, _| {
        let (class, bits) = classify(zigzag);
        counts[usize::from(class)] += 1;
        raw += bits;
    });
    (sample::small_entropy(&counts, total) + raw * BIT / total) / W as u32
}

/// Chooses the lowest context so that the contexts cover the sample's top exponents, leaving out
/// the largest sixteenth.
fn fit(words: WordFormat, lengths: &[(u64, u64)]) -> WordFormat {
    let mut exponents =
        Vec::from_iter(lengths.iter().map(|&(_, base)| words.exponent(base, words.width)));
    let high = *exponents.select_nth_unstable(lengths.len() - 1 - lengths.len() / 16).1;
    WordFormat { lowest: (high + 1).saturating_sub(CONTEXTS), ..words }
}

/// Returns the summed squared deviation of the differences' bit lengths within their contexts.
fn spread(words: WordFormat, lengths: &[(u64, u64)]) -> u64 {
    let mut sums = [[0u64; 3]; CONTEXTS];
    for &(len, base) in lengths {
        let [count, sum, squares] = &mut sums[usize::from(words.context(base, words.width))];
        (*count, *sum, *squares) = (*count + 1, *sum + len, *squares + len * len);
    }
    let spread: u64 =
        sums.iter().map(|[count, sum, squares]| squares - sum * sum / count.max(&1)).sum();
    // Contexts must gain enough to pay for their codes.
    if words.exponent_bits > 0 { spread + spread / 16 } else { spread }
}
