//! Samples a few words of a field, to find a decimal scale or a common divisor.

use crate::huff::auto::steps::decimals::{self, Decimals};
use crate::huff::auto::steps::divisor::Divisor;
use crate::huff::auto::table::Table;
use crate::huff::auto::words::{signed, unsigned};

/// The powers of ten, and the scales by which bytes and 16-bit audio are converted to floats.
#[rustfmt::skip]
const SCALES: [f64; 18] = [
    1.0, 1e1, 1e2, 255.0, 1e3, 1e4, 32768.0, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
];
const OTHER_SCALES: [f64; 2] = [255.0, 32768.0];
/// How many words are sampled, and how many of them form a group in the search for a divisor.
const WORDS: usize = 48;
const GROUP: usize = 8;
/// A field with fewer distinct words than this is already cheap.
const MIN_DISTINCT: usize = 4;

/// Samples words from all over `field`, and skips any that equals the one before.
fn words(field: Table<'_>, big_endian: bool) -> impl Iterator<Item = u64> {
    let (rows, mut last) = (field.rows(), None);
    // A stride near the golden ratio spreads even the first few over the whole sample.
    let places = (0..WORDS.min(rows)).map(move |index| (index * 317 + 37) % rows);
    places
        .map(move |row| field.word(row, big_endian))
        .filter(move |&word| last.replace(word) != Some(word))
}

/// Returns the scale that fits the most floats in a field of 4 or 8 bytes, and any smaller scale
/// that fits nearly as many.
pub(super) fn decimals(field: Table<'_>, big_endian: bool) -> Vec<Decimals> {
    let width = field.width;
    // Any float fits a large enough scale, so the integers must stay well within its precision.
    let limit = if width == 4 { 1u64 << 21 } else { 1 << 46 } as f64;
    let step = |index: usize| {
        let (scale, multiplies) = (SCALES[index / 2], index % 2 == 1);
        let inverse = if width == 4 { f64::from((1.0 / scale) as f32) } else { 1.0 / scale };
        Decimals { big_endian, multiplies, scale: if multiplies { inverse } else { scale } }
    };
    let sizes = || {
        let sizes = words(field, big_endian).map(|word| (word, decimals::value(word, width).abs()));
        sizes.filter(|&(_, size)| size > 0.0)
    };
    if !most_pass(sizes().take(WORDS / 4).map(|(_, size)| might_be_decimal(size, width, limit))) {
        return Vec::new();
    }
    let (steps, mut fitting, mut seen) =
        (Vec::from_iter((0..2 * SCALES.len()).map(step)), [0; 2 * SCALES.len()], 0);
    for (word, size) in sizes() {
        for (index, count) in fitting.iter_mut().enumerate() {
            if (0.5..limit).contains(&(size * SCALES[index / 2])) {
                let integer = steps[index].integer(word, width);
                *count += usize::from(steps[index].float(integer, width) == word);
            }
        }
        seen += 1;
    }
    let most = fitting.into_iter().max().unwrap_or(0);
    if most < MIN_DISTINCT.max(seen / 2) {
        return Vec::new();
    }
    let first = |least: usize| fitting.iter().position(|&count| count >= least).map(step);
    let mut found = Vec::from_iter([most, most - most / 8].into_iter().filter_map(first));
    found.dedup();
    found
}

/// Returns whether more of the tests pass than fail. It gives up once the failures lead by two.
fn most_pass(mut tests: impl Iterator<Item = bool>) -> bool {
    let lead = tests
        .try_fold(0, |lead, passes| Some(lead + if passes { 1 } else { -1 }).filter(|&it| it > -2));
    lead.is_some_and(|lead| lead > 0)
}

/// Whether `size` is near an integer when scaled by the largest usable power of ten, or by one of
/// the other scales.
fn might_be_decimal(size: f64, width: usize, limit: f64) -> bool {
    let precision = if width == 4 { f32::EPSILON.into() } else { f64::EPSILON };
    let largest =
        SCALES.iter().rfind(|&&scale| size * scale < limit && !OTHER_SCALES.contains(&scale));
    largest.into_iter().chain(&OTHER_SCALES).map(|scale| size * scale).any(|scaled| {
        (0.5..limit).contains(&scaled)
            && (scaled - (scaled + 0.5) as i64 as f64).abs() <= scaled * precision
    })
}

/// Finds the common divisor of a field's words. A 16-bit word is tried as unsigned too.
pub(super) fn divisor(field: Table<'_>, big_endian: bool) -> Option<Divisor> {
    let (width, words) = (field.width, || words(field, big_endian));
    let as_unsigned = || divisor_of(words().map(|word| word as i64), width, big_endian);
    divisor_of(words().map(|word| signed(word, width)), width, big_endian)
        .or_else(|| (width == 2).then(as_unsigned)?)
}

/// Finds the divisor that the differences have in common in most groups of words. An outlier spoils
/// only its own group.
fn divisor_of(
    mut words: impl Iterator<Item = i64>,
    width: usize,
    big_endian: bool,
) -> Option<Divisor> {
    let mut groups = Vec::new();
    let tests = std::iter::from_fn(|| {
        let first = words.next()?;
        let (mut divisor, mut low, mut high) = (0, first, first);
        for word in words.by_ref().take(GROUP - 1) {
            (divisor, low, high) =
                (gcd(word.abs_diff(first), divisor), low.min(word), high.max(word));
            if is_trivial(divisor) {
                return Some(false);
            }
        }
        // A group with only two values is no evidence, since their difference always divides.
        let is_evidence = divisor > 0 && high.abs_diff(low) > divisor;
        groups.extend(is_evidence.then_some((divisor, low, high)));
        Some(is_evidence)
    });
    if !most_pass(tests) {
        return None;
    }
    groups.sort_unstable();
    let middle = groups[groups.len() / 2].0;
    let agreeing = groups.into_iter().filter(|group| gcd(group.0, middle) >= middle / 64);
    let (divisor, low, high) =
        agreeing.reduce(|a, b| (gcd(a.0, b.0), a.1.min(b.1), a.2.max(b.2)))?;
    // The margin keeps the quotients positive for words below the sampled range.
    let margin = (high.abs_diff(low) / divisor).saturating_mul(4).saturating_add(128);
    let offset = unsigned((low as u64).wrapping_sub(margin.wrapping_mul(divisor)), width);
    (!is_trivial(divisor)).then_some(Divisor { big_endian, divisor, offset })
}

/// Whether the divisor is a power of 256. That only means constant low bytes, which already cost
/// nothing.
fn is_trivial(divisor: u64) -> bool {
    divisor.is_power_of_two() && divisor.trailing_zeros().is_multiple_of(8)
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The first row of a field of floats that is a NaN or an infinity.
pub(super) fn first_nan(field: Table<'_>, big_endian: bool) -> Option<Vec<u8>> {
    let top = field.column(if big_endian { 0 } else { field.width - 1 });
    let mut suspects = memchr::memchr2_iter(0x7f, 0xff, top);
    let row = suspects
        .find(|&row| !decimals::value(field.word(row, big_endian), field.width).is_finite())?;
    Some(field.row(row).collect())
}
