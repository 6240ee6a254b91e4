//! Chooses a layout for some data, by estimating the size under each on one small sample.
//!
//! Runs of the sample start at multiples of 24 bytes, which every width divides, so a byte's place
//! in a run gives its plane. Planes of a narrow word are sums of those of a wide one, which spares
//! most of the counting.

use super::layout::{Layout, MAX_WIDTH, Transform, WordSize, with_width};
use crate::cpu;
use crate::huff::entropy::sample::{self, BIT, Counts, NOISE};

const UNIT: usize = 24;
const RUN: usize = 48;
const RUNS: usize = 64;

/// A penalty for a plane whose bytes are coded singly, which is slower than in pairs. It also
/// favours the shift for floats, which saves little size but lets exponents be coded in pairs.
const TIME_PENALTY: u32 = BIT / 8;
/// A penalty for each doubling of the planes. It covers their tables, and the chance that their
/// smaller samples look better than they are.
const SPLIT_PENALTY: u32 = BIT / 20;
/// What a layout must gain to replace the present one.
const CHANGE_PENALTY: u32 = BIT / 32;

/// The best layout for a segment's `data`, among those of `word_size` if that is given.
pub(super) fn detect(data: &[u8], word_size: Option<WordSize>, present: Option<Layout>) -> Layout {
    // The margins keep every neighbour inside the data.
    let usable = data.len() - UNIT - 1;
    let starts = sample::runs(usable, RUNS.min(usable / RUN), RUN, UNIT).map(|start| start + UNIT);
    let starts: Vec<usize> = starts.collect();
    let mut best = (u32::MAX, Layout::BYTES);
    cpu::with_best_instructions!({
        let mut planes = [Counts::EMPTY; MAX_WIDTH];
        for (transform, widths) in FAMILIES {
            let allowed = |&width: &usize| word_size.is_none_or(|size| size.get() == width);
            if !widths.iter().any(allowed) {
                continue;
            }
            let mut counted = widths[0];
            count(data, &starts, Layout { width: counted, transform }, &mut planes);
            for &width in widths {
                for plane in width..counted {
                    let (kept, merged) = planes.split_at_mut(plane);
                    kept[plane % width].add(&merged[0]);
                }
                counted = width;
                if allowed(&width) {
                    let layout = Layout { width, transform };
                    let charge = if present == Some(layout) { 0 } else { CHANGE_PENALTY };
                    best = best.min((price(&planes[..width]) + charge, layout));
                }
            }
        }
    });
    best.1
}

/// The layouts that are tried, in groups that share one count: each width divides the one before.
const FAMILIES: [(Transform, &[usize]); 10] = [
    (Transform::None, &[8, 4, 2, 1]),
    (Transform::None, &[6, 3]),
    (Transform::ShiftLittle, &[8, 4, 2]),
    (Transform::ShiftBig, &[8, 4, 2]),
    (Transform::Delta, &[1]),
    (Transform::Delta, &[2]),
    (Transform::Delta, &[3]),
    (Transform::Delta, &[4]),
    (Transform::Delta, &[6]),
    (Transform::Delta, &[8]),
];

#[inline(always)]
fn count(data: &[u8], starts: &[usize], layout: Layout, planes: &mut [Counts; MAX_WIDTH]) {
    let mut transformed = [[0; RUN]; RUNS];
    for (run, &start) in transformed.iter_mut().zip(starts) {
        let run_at = |start: usize| *data[start..].first_chunk::<RUN>().expect("a run fits");
        let (bytes, neighbours) =
            (run_at(start), run_at(start.wrapping_add_signed(layout.neighbour())));
        *run = std::array::from_fn(|at| layout.transform.apply(bytes[at], neighbours[at]));
    }
    let transformed = transformed[..starts.len()].as_flattened();
    let total = (transformed.len() / layout.width) as u32;
    planes[..layout.width].fill(Counts { total, ..Counts::EMPTY });
    with_width!(layout.width, count_words(transformed, planes));
}

fn count_words<const W: usize>(bytes: &[u8], planes: &mut [Counts; MAX_WIDTH]) {
    for word in bytes.as_chunks::<W>().0 {
        for (&byte, counts) in word.iter().zip(&mut *planes) {
            counts.of[usize::from(byte)] += 1;
        }
    }
}

/// The cost of an average byte.
#[inline(always)]
fn price(planes: &[Counts]) -> u32 {
    let mut sum = 0;
    for counts in planes {
        sum += plane_price(counts);
    }
    sum / planes.len() as u32 + SPLIT_PENALTY * (2 * planes.len() as u32 - 1).ilog2()
}

#[inline(always)]
fn plane_price(counts: &Counts) -> u32 {
    let entropy = counts.entropy();
    if entropy > NOISE {
        return 8 * BIT;
    }
    let singly = entropy + counts.waste() + TIME_PENALTY;
    if entropy > 4 * BIT {
        return singly;
    }
    let paired =
        entropy + counts.waste() / 2 + counts.patch_cost(counts.outside(counts.best_base()));
    singly.min(paired).min(counts.patch_cost(counts.total - counts.peak()))
}
