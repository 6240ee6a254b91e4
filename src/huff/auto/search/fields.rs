//! Splits a record into fields, and chooses the steps for the words of each.
//!
//! Quick tests propose the fields that might gain from a step. The cost of each is estimated on a
//! sample, and a shortest path over the columns selects the best set that does not overlap.

use std::ops::Range;

use super::numbers;
use super::predictors::{self, Choice};
use super::sample::{self, ROWS};
use crate::huff::auto::steps::Step;
use crate::huff::auto::steps::differences::Predictor;
use crate::huff::auto::steps::mask::{self, Mask};
use crate::huff::auto::table::{Pool, Table};
use crate::huff::auto::words;
use crate::huff::entropy::sample::{BIT, Counts};

/// The least that a step must save in each row, to cover its time and the sampling error.
const STEP_PENALTY: u32 = BIT / 16;
/// About how many bits a step's parameters take.
const STEP_BITS: u32 = 160;
const MAX_TOP_COST: u32 = 5 * BIT;
/// A mask is tried for a word that fills at least one row in this many.
const MASKED_SHARE: usize = 24;

pub(super) struct Field {
    pub(super) columns: Range<usize>,
    pub(super) steps: Vec<Step>,
    /// The predictors of its columns, if they are already chosen.
    pub(super) predictors: Option<Vec<Predictor>>,
}

/// The fields that have steps, each with what it saves in a row, and the best predictor for each
/// column if no step is applied.
pub(super) struct Selection {
    pub(super) fields: Vec<(Field, u32)>,
    pub(super) columns: Vec<Choice>,
}

/// Splits all of `table` into fields.
pub(super) fn fields(table: Table<'_>, pool: &mut Pool) -> Vec<Field> {
    let sample = sample::take(table, pool);
    let selection = select(Table::new(&sample, table.width), table.width, table.rows(), pool);
    pool.give(sample);
    let (mut all, mut at) = (Vec::new(), 0);
    let plain = |columns: Range<usize>| {
        // The predictors must be chosen again if one takes a carry from outside the field.
        let predictors = Predictor::parse_all(&Vec::from_iter(
            selection.columns[columns.clone()].iter().map(|it| it.predictor.to_byte()),
        ));
        (!columns.is_empty()).then_some(Field { columns, steps: Vec::new(), predictors })
    };
    for (mut field, _) in selection.fields {
        // A NaN that the sample missed would be an outlier among the integers, so it is masked.
        if let Some(&Step::Decimals(decimals)) = field.steps.last()
            && let Some(nan) =
                numbers::first_nan(table.columns(field.columns.clone()), decimals.big_endian)
            && !field.steps.contains(&Step::Mask(Mask(nan.clone())))
            && field.steps.len() < 3
        {
            field.steps.insert(0, Step::Mask(Mask(nan)));
        }
        all.extend(plain(at..field.columns.start));
        at = field.columns.end;
        all.push(field);
    }
    all.extend(plain(at..table.width));
    all
}

/// Chooses fields from the `sample` of a table with this many `rows`. None is wider than `widest`.
pub(super) fn select(sample: Table<'_>, widest: usize, rows: usize, pool: &mut Pool) -> Selection {
    let columns = predictors::choose(sample, rows);
    let common = Vec::from_iter((0..sample.width).map(|index| Common::of(sample.column(index))));
    // A mask is tried only from its first column, which keeps the time linear.
    let (mut masks, mut at) = (vec![None; sample.width], 0);
    while at < sample.width {
        masks[at] = masked_width(&common[at..sample.width.min(at + widest)], sample.rows());
        at += masks[at].unwrap_or(1);
    }
    // Entry i has the most that can be saved from column i on, and the field that starts there.
    let mut best = Vec::from_iter((0..=sample.width).map(|_| (0, None)));
    for start in (0..sample.width).rev() {
        best[start].0 = best[start + 1].0;
        let end = sample.width.min(start + widest);
        let plain =
            |width: usize| columns[start..start + width].iter().map(|it| it.cost).sum::<u32>();
        for (width, steps) in candidates(
            sample.columns(start..end),
            &common[start..end],
            &columns[start..end],
            masks[start],
        ) {
            let field = Field { columns: start..start + width, steps, predictors: None };
            let cost = price(sample.columns(field.columns.clone()), &field.steps, rows, pool);
            let gain = plain(width).saturating_sub(cost);
            if gain > 0 && gain + best[start + width].0 > best[start].0 {
                best[start] = (gain + best[start + width].0, Some((field, gain)));
            }
        }
    }
    let (mut fields, mut at) = (Vec::new(), 0);
    while at < sample.width {
        let chosen = best[at].1.take();
        at = chosen.as_ref().map_or(at + 1, |(field, _)| field.columns.end);
        fields.extend(chosen);
    }
    Selection { fields, columns }
}

/// Returns the width and the steps of each promising field at the start of `sample`. `masked` is
/// the width of a mask that starts there.
fn candidates(
    sample: Table<'_>,
    common: &[Common],
    columns: &[Choice],
    masked: Option<usize>,
) -> Vec<(usize, Vec<Step>)> {
    let word = |width: usize| Step::Mask(Mask(common[..width].iter().map(|it| it.byte).collect()));
    let mut found = Vec::from_iter(masked.map(|it| (it, vec![word(it)])));
    let widths = words::WIDTHS.into_iter().filter(|&width| width <= sample.width);
    for (width, big_endian) in widths.flat_map(|width| [(width, false), (width, true)]) {
        let (field, cost) = (sample.columns(0..width), |index: usize| columns[index].cost);
        // The top byte of a wide number is predictable, so a noisy one rules the field out. A field
        // that is already cheap has little to gain.
        if (width > 2 && cost(if big_endian { 0 } else { width - 1 }) > MAX_TOP_COST)
            || (0..width).map(cost).sum::<u32>() < BIT
        {
            continue;
        }
        let decimals = if width > 2 { numbers::decimals(field, big_endian) } else { Vec::new() };
        let decimals = decimals.into_iter().map(|step| {
            let nan = numbers::first_nan(field, big_endian).map(|nan| Step::Mask(Mask(nan)));
            Vec::from_iter(nan.into_iter().chain([Step::Decimals(step)]))
        });
        let divisors = numbers::divisor(field, big_endian).into_iter();
        for steps in decimals.chain(divisors.map(|step| vec![Step::Divisor(step)])) {
            let shared = common[..width].iter().fold(Rows::ALL, |rows, it| rows.and(it.rows));
            if 8 * shared.count() > sample.rows() && !steps.contains(&word(width)) {
                found.push((width, [&[word(width)], &steps[..]].concat()));
            }
            found.push((width, steps));
        }
    }
    found
}

/// Estimates the cost of one row of a field after `steps`.
fn price(sample: Table<'_>, steps: &[Step], rows: usize, pool: &mut Pool) -> u32 {
    if sample.bytes.is_empty() {
        return 0;
    }
    let Some((step, later)) = steps.split_first() else {
        return predictors::choose(sample, rows).iter().map(|choice| choice.cost).sum();
    };
    let outputs = step.apply(sample, pool);
    let main = outputs.table(usize::from(matches!(step, Step::Mask(_))));
    let share = |whole: usize| whole * main.rows() / sample.rows();
    let main_cost = share(price(main, later, share(rows), pool) as usize) as u32;
    let side_cost = match step {
        Step::Mask(_) => price_bitmap(main.rows(), sample.rows()),
        Step::Decimals(_) => {
            let zeros = Step::Mask(Mask(vec![0; sample.width]));
            price(outputs.table(1), &[zeros], rows, pool).saturating_sub(STEP_PENALTY)
        }
        Step::Divisor(_) | Step::Differences(_) => 0,
    };
    outputs.give_back(pool);
    main_cost + side_cost + STEP_PENALTY + STEP_BITS * BIT / rows.max(1) as u32
}

fn price_bitmap(kept: usize, rows: usize) -> u32 {
    let mut counts = Counts { total: rows as u32, ..Counts::EMPTY };
    counts.of[..2].copy_from_slice(&[kept as u32, (rows - kept) as u32]);
    counts.entropy()
}

/// A set of the rows of a sample.
#[derive(Clone, Copy)]
struct Rows([u64; ROWS / 64]);

impl Rows {
    const ALL: Self = Self([u64::MAX; _]);

    fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }

    fn count(self) -> usize {
        self.0.iter().map(|bits| bits.count_ones() as usize).sum()
    }
}

/// The commonest byte of a column, and the rows that have it.
struct Common {
    byte: u8,
    rows: Rows,
}

impl Common {
    fn of(column: &[u8]) -> Self {
        let (byte, mut padded, mut bitmap) =
            (sample::commonest(column), [0; ROWS], [[0; 8]; ROWS / 64]);
        padded[..column.len()].copy_from_slice(column);
        padded[column.len()..].fill(!byte);
        mask::mark(Table::new(&padded, 1), &[byte], bitmap.as_flattened_mut());
        Self { byte, rows: Rows(bitmap.map(|bits| !u64::from_le_bytes(bits))) }
    }
}

/// Returns how many of the first columns have their commonest bytes in the same rows, if two or
/// more do.
fn masked_width(common: &[Common], rows: usize) -> Option<usize> {
    let (first, count) = (common[0].rows, common[0].rows.count());
    if count * MASKED_SHARE < rows || (rows - count) * MASKED_SHARE < rows {
        return None;
    }
    let slack = count.min(rows - count) / 4;
    let width = common.iter().take_while(|it| first.and(it.rows).count() + slack >= count).count();
    let last = (1..width).rfind(|&index| common[index].rows.count() <= count + slack)?;
    // The width is rounded up to a whole word, since high bytes are common in other rows too.
    Some(width.min((last + 1).next_power_of_two().min(last + 4)))
}
