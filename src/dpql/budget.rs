//! How much compiling a run has earned. Whatever is compiled is paid for by work already done.
//!
//! Steps pay for the commands that they went through. Loops that were never entered are paid for
//! in credit, which the rest of the compiling and running earns slowly. They are worth that much,
//! since code has to be compiled again when one is entered, and one may keep a nest from folding.

use super::host::Host;
use super::options::Engine;

/// About a sixteenth of the commands that could be optimised while a ration of fuel burns.
const CREDIT_PER_QUANTUM: u64 = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Thresholds {
    /// The steps that take as long as compiling the least of loops.
    pub min_steps: usize,
    /// The further steps for each command.
    pub steps_per_command: usize,
    /// Credit to start with. If there is any, outermost loops that credit covers are not stepped.
    pub initial_credit: u64,
}

impl Thresholds {
    pub fn of(engine: Engine) -> Self {
        // Whoever names an engine expects it to run, even for a short program.
        let initial_credit = if engine == Engine::Auto { 0 } else { 1 << 13 };
        Self { min_steps: 2048, steps_per_command: 16, initial_credit }
    }
}

pub(super) struct Budget {
    pub thresholds: Thresholds,
    /// The steps taken one at a time since a loop was last compiled.
    pub steps: usize,
    /// At how many to look for a loop to compile.
    review_at: usize,
    /// How many commands have been compiled, each as often as it was.
    pub compiled: u64,
    /// How much credit has gone on loops that had not been entered.
    pub spent: u64,
}

impl Budget {
    pub fn new(thresholds: Thresholds) -> Self {
        Self { thresholds, steps: 0, review_at: thresholds.min_steps, compiled: 0, spent: 0 }
    }

    /// How many commands the steps pay for. It answers each time that they have doubled.
    #[inline]
    pub fn review(&mut self) -> Option<usize> {
        (self.steps >= self.review_at).then(|| {
            self.review_at = self.steps.saturating_mul(2);
            self.steps / self.thresholds.steps_per_command
        })
    }

    /// Spends the steps on so many `commands`.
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

/// How many rations of fuel earn `credit`.
pub(super) fn quanta_for(credit: u64) -> u64 {
    credit.div_ceil(CREDIT_PER_QUANTUM)
}
