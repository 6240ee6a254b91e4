//! Finds a loop's summaries.
//!
//! One pass through the body is run on symbols, with inner loops replaced by their summaries. If
//! it clears the loop's cell, the summary is that pass under a condition. Otherwise each cell must
//! change in a way that can be repeated any number of times at once.
//!
//! What to assume is found by trial. Assuming a byte makes formulas simpler, which may show that
//! another cell is scratch, or that the pass leaves a different byte. So the pass is run again
//! until it leaves just what it assumed. Then, by induction, what holds before the first pass
//! holds before them all, and one pass can speak for the rest.

use super::graph::ZERO;
use super::iteration::{Assumptions, Iteration};
use super::pieces::Source;
use super::summary::Summary;

/// How many times a pass is run again with more assumptions.
const MAX_ROUNDS: usize = 6;

/// The summaries of a loop. If the first needs a pass before it, a second may include that pass.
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
        // While an inner loop has added assumptions, the pass began without them and is void.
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

/// One pass, and then a summary of the rest that is right only after that pass.
///
/// It serves where a cell is refilled with a value that is steady but unknown, and so cannot be
/// assumed: the first pass reads whatever was there, and only the later ones are alike.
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
