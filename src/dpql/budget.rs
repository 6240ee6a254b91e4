//! The compile budget, which keeps the time spent compiling in proportion to the time spent
//! running.
//!
//! Interpreted steps pay for compiling the commands that they executed. Loops that were never
//! entered are paid for with credit, which accrues slowly from all other compiling and running.
//! They are worth compiling eventually: entering one forces a recompilation, and one left as a stub
//! may keep a nest from folding.

use super::host::Host;
use super::options::Engine;

/// The credit for each quantum of fuel: about a sixteenth of the commands that could be optimised
/// in the time that it lasts.
const CREDIT_PER_QUANTUM: u64 = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Thresholds {
    /// How many interpreted steps take as long as compiling the smallest loop.
    pub min_steps: usize,
    /// How many more steps are required for each command of the loop.
    pub steps_per_command: usize,
    /// If this is not zero, outermost loops that the credit covers are compiled before they first
    /// run.
    pub initial_credit: u64,
}

impl Thresholds {
    pub fn of(engine: Engine) -> Self {
        // A user who names an engine expects it to be used, even for a short program.
        let initial_credit = if engine == Engine::Auto { 0 } else { 1 << 13 };
        Self { min_steps: 2048, steps_per_command: 16, initial_credit }
    }
}

pub(super) struct Budget {
    pub thresholds: Thresholds,
    /// The steps taken one at a time since a loop was last compiled.
    pub steps: usize,
    /// The step count at which to look again for a loop to compile.
    review_at: usize,
    /// How many commands have been compiled, counting each recompilation.
    pub compiled: u64,
    /// How much credit has gone on loops that had not been entered.
    pub spent: u64,
}

impl Budget {
    pub fn new(thresholds: Thresholds) -> Self {
        Self { thresholds, steps: 0, review_at: thresholds.min_steps, compiled: 0, spent: 0 }
    }

    /// Returns how many commands the steps so far pay for, but only each time that the steps have
    /// doubled.
    #[inline]
    pub fn review(&mut self) -> Option<usize> {
        (self.steps >= self.review_at).then(|| {
            self.review_at = self.steps.saturating_mul(2);
            self.steps / self.thresholds.steps_per_command
        })
    }

    /// Spends the accumulated steps on compiling this many `commands`.
    pub fn pay_steps(&mut self, commands: usize) {
        (self.steps, self.review_at) = (0, self.thresholds.min_steps);
        self.compiled += commands as u64;
    }

    /// Spends `compile_cost` in credit, if there is that much.
    pub fn pay_credit(&mut self, compile_cost: u32, host: &Host) -> bool {
        let earned =
            self.thresholds.initial_credit + self.compiled + host.quanta * CREDIT_PER_QUANTUM;
        let covered = self.spent + u64::from(compile_cost) <= earned;
        self.spent += if covered { compile_cost.into() } else { 0 };
        covered
    }
}

/// How many quanta of fuel earn `credit`.
pub(super) fn quanta_for(credit: u64) -> u64 {
    credit.div_ceil(CREDIT_PER_QUANTUM)
}
