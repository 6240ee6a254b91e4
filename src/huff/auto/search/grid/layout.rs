//! Finds the type of the numbers in some data, where they start, their channels and their hole.

use super::values::Values;
use crate::huff::auto::grid::model::MAX_CHANNELS;
use crate::huff::auto::number::{Kind, Number};
use crate::huff::entropy::sample::runs;

/// A sample has this many stretches of about this many bytes.
const STRETCHES: usize = 16;
const STRETCH: usize = 144;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Layout {
    pub(super) number: Number,
    /// Where words start in the block, modulo their width.
    pub(super) phase: usize,
    pub(super) channels: usize,
}

impl Layout {
    /// The whole words of `block[start..end]`, and where they start.
    pub(super) fn values(self, block: &[u8], start: usize, end: usize) -> (Values<'_>, usize) {
        let width = self.number.width;
        let start = end.min(start + (width + self.phase - start % width) % width);
        let data = &block[start..end - (end - start) % width];
        (Values { data, number: self.number, hole: None }, start)
    }

    /// The bits that a byte of `block[start..end]` takes if each word is predicted by its channel's
    /// last. The range has at least 4 KiB.
    pub(super) fn cost(self, block: &[u8], start: usize, end: usize) -> f64 {
        let (values, width, lag) =
            (self.values(block, start, end).0, self.number.width, self.channels);
        let (count, mut loaded, mut sum) = (STRETCH / width, [0.0; STRETCH + MAX_CHANNELS], 0.0);
        // Every type is tried on the same bytes.
        for at in runs(end - start - 16 - 8 * MAX_CHANNELS, STRETCHES, STRETCH, 1)
            .map(|at| (at + 8 * MAX_CHANNELS) / width)
        {
            values.load(at - lag, 1, &mut loaded[..count + lag]);
            let costs = loaded[lag..count + lag].iter().zip(&loaded).map(|(&value, &last)| {
                let is_same = value.to_bits() == last.to_bits();
                values.cost(value, if is_same { 0.0 } else { value - last })
            });
            // Low bits that are zero in every word cost nothing once the words are ranks.
            let words = (at..at + count)
                .step_by(3)
                .fold(u64::from(width < 4), |all, at| all | values.word(at));
            let idle = f64::from(words.trailing_zeros().min((8 * width as u32).saturating_sub(12)));
            sum += costs.map(|cost| (cost - idle).max(cost.min(2.0))).sum::<f64>();
        }
        sum / (STRETCHES * STRETCH) as f64
    }

    /// The best layout for `block[start..end]`, whose records seem to have `record` bytes, and its
    /// [cost](Self::cost).
    pub(super) fn find(block: &[u8], start: usize, end: usize, record: usize) -> (Self, f64) {
        let cheapest = |options: &mut dyn Iterator<Item = Self>| {
            let priced = options.map(|it| (it, it.cost(block, start, end)));
            // A later option has to be clearly better.
            priced.reduce(|best, next| if next.1 < 0.985 * best.1 { next } else { best })
        };
        let of_width = |width: usize| {
            let channels = Some(record / width)
                .filter(|&it| it <= MAX_CHANNELS && record.is_multiple_of(width));
            let layout = |phase, big_endian, kind, channels| Self {
                number: Number { width, big_endian, kind },
                phase,
                channels,
            };
            // Integers show where words start even if they are floats.
            let places = (0..width)
                .flat_map(|phase| (0..width.min(2)).map(move |order| (phase, order == 1)));
            let options =
                Vec::from_iter(places.map(|(phase, order)| {
                    layout(phase, order, Kind::Signed, channels.unwrap_or(1))
                }));
            let is_float = |it: &Self| width >= 4 && are_floats(it.values(block, start, end).0);
            let floats = Vec::from_iter(options.iter().copied().filter(is_float));
            let has_floats = !floats.is_empty();
            let options = if has_floats { floats } else { options };
            let (Self { number: Number { big_endian, .. }, phase, channels, .. }, _) =
                cheapest(&mut options.into_iter())?;
            let integers =
                layout(phase, big_endian, Kind::Signed, channels).values(block, start, end).0;
            let kind = if has_floats { Kind::Float } else { signedness(integers) };
            let counts = (1..=4).chain((channels > 4).then_some(channels));
            cheapest(&mut counts.map(|channels| layout(phase, big_endian, kind, channels)))
        };
        let widths = [8, 4, 3, 2, 1].into_iter();
        let widths = widths.filter(|&width| {
            width <= 2 || record.is_multiple_of(width) || width == 4 && record < 4
        });
        // The parts of a float can look cheaper apart, until the floats become ranks.
        let found = widths.filter_map(of_width).reduce(|wide, narrow| {
            let [is_float, stays_float] = [wide, narrow].map(|it| it.0.number.kind == Kind::Float);
            let is_likely = is_float && record.is_multiple_of(wide.0.number.width);
            let margin = if !is_likely {
                0.97
            } else if stays_float {
                0.88
            } else {
                0.7
            };
            if narrow.1 < wide.1 * margin { narrow } else { wide }
        });
        found.expect("bytes are always tried")
    }
}

/// The words at about 128 places.
fn few_words(values: Values<'_>) -> impl Iterator<Item = u64> {
    runs(values.len(), 128, 1, 1).map(move |at| values.word(at))
}

/// Whether nearly all distinct words would be floats of a usual size. Holes count as one word.
fn are_floats(values: Values<'_>) -> bool {
    let (shift, usual) = if values.number.width == 4 { (23, 67..=187) } else { (52, 723..=1323) };
    let mut words = Vec::from_iter(few_words(values));
    words.sort_unstable();
    words.dedup();
    let is_odd =
        |&&word: &&u64| !usual.contains(&((word % (1 << (8 * values.number.width - 1))) >> shift));
    words.iter().filter(is_odd).count() <= (words.len() / 8).max(2).min(words.len() / 2)
}

/// Integers are signed if more lie near the wrap of unsigned ones than near their own.
fn signedness(values: Values<'_>) -> Kind {
    let top_bits = few_words(values).map(|word| word >> (8 * values.number.width - 3));
    let counts = top_bits.fold([0; 8], |mut counts, top| {
        counts[top as usize] += 1;
        counts
    });
    let (around_zero, around_middle) = (counts[0].min(counts[7]), counts[3].min(counts[4]));
    // Wide words that stay small may have negative ones that the sample missed.
    let is_small = values.number.width > 1 && counts[2..6] == [0; 4];
    if around_zero > around_middle || is_small { Kind::Signed } else { Kind::Unsigned }
}

/// Samples words from all over, and sorts them by their keys.
pub(super) fn sorted_sample(values: Values<'_>) -> Vec<(u64, u64)> {
    let places = runs(values.len(), (values.len() / 64).clamp(64, 2048), 1, 1);
    let mut sample = Vec::from_iter(
        places.map(|at| values.word(at)).map(|word| (values.number.key(word), word)),
    );
    sample.sort_unstable();
    sample
}

/// The word at one end of the sorted `sample`, if it is common and lies far from the rest, or is no
/// number at all.
pub(super) fn find_hole(number: Number, sample: &[(u64, u64)]) -> Option<u64> {
    let groups = Vec::from_iter(sample.chunk_by(|a, b| a == b));
    let (at, group) = groups.iter().enumerate().max_by_key(|(_, group)| group.len())?;
    let value = |group: &[(u64, u64)]| match (number.kind, number.width) {
        (Kind::Float, 4) => f32::from_bits(group[0].1 as u32).into(),
        (Kind::Float, _) => f64::from_bits(group[0].1),
        _ => group[0].0 as f64,
    };
    // A few words of a header may lie beyond it.
    let (margin, last) = (groups.len() / 64, groups.len() - 1);
    let inner = if at <= margin {
        at + margin + 1
    } else if at >= last - margin {
        at - margin - 1
    } else {
        return None;
    };
    let spread = value(groups[last - last / 4]) - value(groups[last / 4]);
    let is_near = (value(group) - value(groups.get(inner)?)).abs() <= spread;
    (group.len() > sample.len() / 256 + 1 && !is_near).then_some(group[0].1)
}
