//! Makes the plan for a table of records.
//!
//! A field gets at most three steps on words, and then differences. Together with two levels of
//! fields and the masks of single columns, that stays within the format's limit on nesting.

use super::fields::{Field, fields};
use super::predictors::predictors;
use crate::huff::auto::plan::Plan;
use crate::huff::auto::steps::Step;
use crate::huff::auto::steps::differences::{Differences, Predictor};
use crate::huff::auto::steps::mask::Mask;
use crate::huff::auto::table::{Pool, Table};

pub(in crate::huff::auto) fn plan_table(table: Table<'_>, pool: &mut Pool) -> Plan {
    let plans = fields(table, pool).into_iter().map(|Field { columns, steps, predictors }| {
        let field = table.columns(columns);
        (field.width, predictors.map_or_else(|| plan_steps(field, &steps, pool), plan_differences))
    });
    let mut plans = Vec::from_iter(plans);
    if plans.len() == 1 { plans.remove(0).1 } else { Plan::Fields(plans) }
}

/// The predictors suit what `steps` leave, so those are applied first.
fn plan_steps(table: Table<'_>, steps: &[Step], pool: &mut Pool) -> Plan {
    if table.bytes.is_empty() {
        return Plan::Columns;
    }
    let Some((step, later)) = steps.split_first() else {
        return plan_differences(predictors(table, pool));
    };
    let outputs = step.apply(table, pool);
    let mut plan = |index: usize, steps: &[Step]| plan_steps(outputs.table(index), steps, pool);
    let plans = match step {
        Step::Mask(_) => vec![Plan::Columns, plan(1, later)],
        Step::Decimals(_) => {
            vec![plan(0, later), plan(1, &[Step::Mask(Mask(vec![0; table.width]))])]
        }
        Step::Divisor(_) | Step::Differences(_) => vec![plan(0, later)],
    };
    outputs.give_back(pool);
    Plan::Step(step.clone(), plans)
}

fn plan_differences(predictors: Vec<Predictor>) -> Plan {
    if predictors.iter().all(|&predictor| predictor == Predictor::default()) {
        return Plan::Columns;
    }
    Plan::Step(Step::Differences(Differences(predictors)), vec![Plan::Columns])
}
