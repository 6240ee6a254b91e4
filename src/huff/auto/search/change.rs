//! Change-point detection, which finds where data stops resembling its start.
//!
//! Each chunk gives a small histogram in two halves. One counts the bytes, and the other counts how
//! much the most regular bytes change from one record to the next. The second half detects records
//! that are no longer aligned.

use super::record::RecordEstimate;

pub(super) const CHUNK: usize = 16 << 10;
/// How many bytes of a chunk each half of the histogram counts.
const SAMPLES: usize = 256;
/// The stride is a prime, so that the sampled bytes come from every offset in a record.
const STRIDE: usize = 61;
const MIN_ROWS: usize = 32;
/// The squared Hellinger distance, in counts, that signals a change. Sampling noise gives about 12,
/// and the maximum is four times [`SAMPLES`].
pub(super) const THRESHOLD: f32 = 48.0;

/// Sixteen bins for a byte's top four bits, and then four for the differences in each of up to
/// eight columns.
type Histogram = [u32; 48];

/// Returns the length of `data` up to its first change, which is two chunks in a row whose distance
/// is over `threshold`. While there is none, it skips more and more chunks, up to `max_skip`.
pub(super) fn steady_len(
    data: &[u8],
    records: Option<&RecordEstimate>,
    threshold: f32,
    max_skip: usize,
) -> usize {
    let width = records.map_or(1, |found| found.shape.width);
    let len = CHUNK.max(MIN_ROWS * width).next_multiple_of(width);
    let (mut sum, mut count, mut changed_since) = ([0; _], 0, None);
    // No chunk is skipped up to `suspect`.
    let (mut index, mut steady, mut suspect) = (1, 0, 0);
    while let Some(chunk) = data.get(index * len..(index + 1) * len) {
        let histogram = histogram(chunk, records);
        if count == 0 || distance(&histogram, &sum, count) <= threshold {
            sum.iter_mut().zip(histogram).for_each(|(sum, more)| *sum += more);
            (count, changed_since, steady) = (count + 1, None, index);
            index += 1 + if index < suspect { 0 } else { max_skip.min(count as usize / 4) };
        } else if let Some(first) = changed_since {
            return first * len;
        } else if index > steady + 1 {
            (suspect, index) = (index, steady + 1);
        } else {
            (changed_since, index) = (Some(index), index + 1);
        }
    }
    data.len()
}

fn histogram(chunk: &[u8], records: Option<&RecordEstimate>) -> Histogram {
    let mut counts: Histogram = [0; _];
    for byte in chunk.iter().step_by(STRIDE).take(SAMPLES) {
        counts[usize::from(byte >> 4)] += 1;
    }
    let Some(RecordEstimate { shape, regular, .. }) = records else { return counts };
    let rows = chunk.len() / shape.width - 2;
    let wanted = rows.min(SAMPLES / regular.len().max(1));
    for (sizes, offset) in counts[16..].as_chunks_mut::<4>().0.iter_mut().zip(regular) {
        for at in (shape.phase + offset..).step_by(rows / wanted * shape.width).take(wanted) {
            let size = (chunk[at + shape.width].wrapping_sub(chunk[at]) as i8).unsigned_abs();
            sizes[usize::from(size > 0) + usize::from(size > 3) + usize::from(size > 24)] += 1;
        }
    }
    counts
}

fn distance(histogram: &Histogram, sum: &Histogram, count: u32) -> f32 {
    let gaps = histogram
        .iter()
        .zip(sum)
        .map(|(&one, &sum)| (one as f32).sqrt() - (sum as f32 / count as f32).sqrt());
    gaps.map(|gap| gap * gap).sum()
}
