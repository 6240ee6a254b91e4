//! Finds a loop's summaries.
//!
//! One iteration of the body is executed symbolically, with inner loops replaced by their
//! summaries. If it clears the loop's cell, the summary is that iteration under a condition.
//! Otherwise each cell must change in a way that can be repeated any number of times at once.
//!
//! The assumptions are found by iterating to a fixed point. Assuming a byte makes formulas simpler,
//! which may show that another cell is scratch, or that the iteration leaves a different byte. So
//! the iteration is executed again until it leaves exactly what it assumed. By induction the
//! assumptions are then loop invariants, and one iteration describes them all.

use super::graph::ZERO;
use super::iteration::{Assumptions, Iteration};
use super::pieces::Source;
use super::summary::Summary;

/// How many times an iteration is run again with more assumptions.
const MAX_ROUNDS: usize = 6;

/// The summaries of a loop. If the first needs an iteration before it, a second may include that
/// iteration.
pub(super) fn of_loop(source: Source) -> Vec<Summary> {
    let Some(first) = summarise(source, None) else { return Vec::new() };
    let peeled = if first.needs_iteration() { summarise(source, Some(&first)) } else { None };
    [first].into_iter().chain(peeled).collect()
}

/// Summarises the loop whose body is `source` and then `rest`.
fn summarise(source: Source, rest: Option<&Summary>) -> Option<Summary> {
    let mut assumed = Assumptions::new();
    for _ in 0..MAX_ROUNDS {
        let mut iteration = Iteration::run(source, rest, &assumed)?;
        // If an inner loop added assumptions, the iteration began without them and must be executed
        // again.
        if iteration.assumed == assumed && iteration.block.current() == ZERO {
            iteration.make_conditional();
            return finish(iteration, false);
        }
        if iteration.assumed == assumed && !iteration.revise_assumptions()? {
            if iteration.repeat().is_some() {
                return finish(iteration, true);
            }
            iteration.assume_scratch_cells();
        }
        if iteration.assumed == assumed {
            return summarise_settling(source, &assumed);
        }
        assumed = iteration.assumed;
    }
    None
}

/// Peels the first iteration, and summarises the rest.
///
/// This is for a cell that is refilled with a loop-invariant but unknown value, which cannot be
/// assumed. The first iteration reads whatever was there, and only the later ones are alike.
fn summarise_settling(source: Source, assumed: &Assumptions) -> Option<Summary> {
    let mut later = Iteration::run_later(source, assumed)?;
    later.repeat()?;
    let mut whole = Iteration::run(source, Some(&finish(later, true)?), assumed)?;
    whole.make_conditional();
    finish(whole, true)
}

fn finish(mut iteration: Iteration, repeats: bool) -> Option<Summary> {
    Summary::new(iteration.block.statements(), iteration.assumed.into_iter().collect(), repeats)
}
