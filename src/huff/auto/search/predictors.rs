//! Chooses the order of differences and the carry for each column.

use super::sample::{self, ROWS};
use crate::huff::auto::steps::differences::{Carry, Predictor, subtract};
use crate::huff::auto::table::{Pool, Table};
use crate::huff::entropy::sample::BIT;

/// The least that each order of differences and each carry must save, to cover its time and the
/// sampling error.
const PENALTY: u32 = BIT / 32;
/// A carry changes a byte by one or two, so it helps only a column that costs less than this.
const MAX_BEFORE_CARRY: u32 = 6 * BIT;
/// The most that a carry can save.
const MAX_CARRY_GAIN: u32 = 2 * BIT;

/// A column's predictor, and the cost of a byte with it.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) predictor: Predictor,
    pub(super) cost: u32,
    /// The cost of a byte with no predictor.
    pub(super) raw_cost: u32,
}

pub(super) fn predictors(table: Table<'_>, pool: &mut Pool) -> Vec<Predictor> {
    let sample = sample::take(table, pool);
    let choices = choose(Table::new(&sample, table.width), table.rows());
    pool.give(sample);
    choices.iter().map(|choice| choice.predictor).collect()
}

/// Chooses the predictors from the `sample` of a table with this many `rows`.
pub(super) fn choose(sample: Table<'_>, rows: usize) -> Vec<Choice> {
    let options = Vec::from_iter((0..sample.width).map(|index| options(sample, index, rows)));
    // Two neighbours cannot take carries from each other, so the choice is made by dynamic
    // programming. Entry i has the least cost of the columns from i on: first if column i may take
    // a carry from the one before, and then if it may not.
    let mut suffix_costs = vec![[0; 2]; sample.width + 1];
    let best = |index: usize, is_barred: bool, suffix_costs: &[[u32; 2]]| {
        let allowed = options[index]
            .into_iter()
            .filter(|it| !is_barred || it.predictor.carry != Carry::FromPrevious);
        let totals = allowed.map(|it| {
            (
                it.cost
                    + suffix_costs[index + 1][usize::from(it.predictor.carry == Carry::FromNext)],
                it,
            )
        });
        totals.min_by_key(|&(total, _)| total).expect("a column can do without a carry")
    };
    for index in (0..sample.width).rev() {
        suffix_costs[index] =
            [false, true].map(|is_barred| best(index, is_barred, &suffix_costs).0);
    }
    let chosen = (0..sample.width).scan(false, |is_barred, index| {
        let (_, choice) = best(index, *is_barred, &suffix_costs);
        *is_barred = choice.predictor.carry == Carry::FromNext;
        Some(choice)
    });
    chosen.collect()
}

fn cheaper(one: Choice, other: Choice) -> Choice {
    if other.cost < one.cost { other } else { one }
}

/// The best choice for a column with each kind of [`Carry`].
fn options(sample: Table<'_>, index: usize, rows: usize) -> [Choice; 3] {
    let raw_cost = sample::price(sample.column(index), rows);
    let mut best = [Choice { predictor: Predictor::default(), cost: raw_cost, raw_cost }; 3];
    let mut residuals = [0; ROWS];
    let mut try_out = |order: u8, carry: Carry| {
        let (predictor, residuals) = (Predictor { order, carry }, &mut residuals[..sample.rows()]);
        subtract(sample, index, predictor, residuals);
        let penalties = u32::from(order) + u32::from(carry != Carry::None);
        let cost = sample::price(residuals, rows);
        // The penalty is capped at the cost, so that making a column constant always pays.
        Choice { predictor, cost: cost + penalties * PENALTY.min(cost), raw_cost }
    };
    let varies =
        |source: usize| source < sample.width && !sample::is_constant(sample.column(source));
    let sources = [
        (Carry::FromPrevious, varies(index.wrapping_sub(1))),
        (Carry::FromNext, varies(index + 1)),
    ];
    let mut least = raw_cost;
    for order in 0..=2 {
        if least <= 2 * PENALTY {
            break;
        }
        let alone = if order == 0 { best[0] } else { try_out(order, Carry::None) };
        best[0] = cheaper(best[0], alone);
        let mut cost = alone.cost;
        // Without differences, a carry helps only the high bytes of negative numbers.
        let may_help = order > 0 || sample.column(index).contains(&0xff);
        for &(carry, _) in sources.iter().filter(|&&(_, varies)| varies && may_help) {
            if alone.cost < MAX_BEFORE_CARRY.min(least + MAX_CARRY_GAIN) {
                let choice = try_out(order, carry);
                best[carry as usize] = cheaper(best[carry as usize], choice);
                cost = cost.min(choice.cost);
            }
        }
        // If first differences raise the cost, second differences raise it further.
        if cost > least + 2 * PENALTY && order == 1 && cost < 8 * BIT {
            break;
        }
        least = least.min(cost);
    }
    best
}
