//! Tiered execution: loops are interpreted until they are hot, and then run as compiled code.
//!
//! A loop that has not been entered is a stub. The optimiser does not read it, and the compiled
//! code bails out to the stepper if it gets there. Expanding a stub invalidates the code of the
//! loops around it, which must become hot again. So the cost of compiling stays in proportion to
//! what runs.

use std::collections::BTreeMap;

use super::arithmetic::Mode;
use super::budget::{Budget, quanta_for};
use super::compiled::Compiled;
use super::error::Error;
use super::host::Host;
use super::memory::Memory;
use super::optimise::{Id, Optimiser};
use super::options::{Engine, Options};
use super::outline::{LoopNumber, Outline};
use super::stepper::{IterationStart, Stepper};

struct Unit {
    code: Compiled,
    /// The value of `Host::quanta` at which the credit will cover expanding one of its stubs.
    interrupt_at: u64,
}

pub(super) struct Segment<'a> {
    outline: Outline<'a>,
    optimiser: Optimiser<'a>,
    units: BTreeMap<Id, Unit>,
    /// The outermost running loop that has repeated since one was last compiled.
    hottest: Option<LoopNumber>,
    budget: &'a mut Budget,
    mode: Mode,
    engine: Engine,
}

impl<'a> Segment<'a> {
    pub fn new(commands: &'a [u8], options: &Options, budget: &'a mut Budget) -> Self {
        let (outline, mode, engine) = (Outline::new(commands), options.mode(), options.engine);
        let optimiser = Optimiser::new(&outline, mode, options.max_steps.is_some());
        Self { outline, optimiser, units: BTreeMap::new(), hottest: None, budget, mode, engine }
    }

    pub fn run(mut self, memory: &mut Memory, host: &mut Host) -> Result<(), Error> {
        let mut stepper = Stepper::default();
        while let Some(IterationStart { number, again }) =
            stepper.run(&self.outline, self.mode, memory, host, &mut self.budget.steps)?
        {
            if self.outline.span(number).is_stub {
                self.enter(number, host)?;
            } else if again && self.unit(number).is_none() {
                self.repeat(number, host)?;
            }
            let Some((id, unit)) = self.unit(number) else { continue };
            host.interrupt_at = unit.interrupt_at;
            stepper = match unit.code.run(memory, host)? {
                None => Stepper::after(&self.outline, number),
                Some(inner) => {
                    // The code reached a stub or was interrupted to expand one, so it is now out of
                    // date.
                    self.units.remove(&id);
                    self.expand(inner);
                    Stepper::inside(&self.outline, inner)
                }
            };
        }
        Ok(())
    }

    #[inline]
    fn unit(&self, number: LoopNumber) -> Option<(Id, &Unit)> {
        let id = self.optimiser.id(number)?;
        Some((id, self.units.get(&id)?))
    }

    /// Notes a loop's first iteration.
    fn enter(&mut self, number: LoopNumber, host: &mut Host) -> Result<(), Error> {
        self.expand(number);
        self.optimiser.recognise(&self.outline, number);
        let is_eager =
            self.budget.thresholds.initial_credit > 0 && self.outline.parent(number).is_none();
        if is_eager && self.budget.pay_credit(self.outline.span(number).compile_cost, host) {
            self.expand_whole(number);
            self.compile(number, host)?;
        }
        Ok(())
    }

    /// Notes a later iteration of a loop that has no code.
    #[inline]
    fn repeat(&mut self, number: LoopNumber, host: &mut Host) -> Result<(), Error> {
        let encloses =
            |&outer: &LoopNumber| (outer..self.outline.span(outer).after).contains(&number);
        let hottest = self.hottest.filter(encloses).unwrap_or(number);
        self.hottest = Some(hottest);
        let limit = self.budget.review();
        if let Some(len) = limit.and_then(|limit| self.outline.visible_len(hottest, limit)) {
            self.budget.pay_steps(len);
            self.hottest = None;
            self.compile(hottest, host)?;
        }
        Ok(())
    }

    #[cold]
    fn compile(&mut self, number: LoopNumber, host: &mut Host) -> Result<(), Error> {
        // Output should not wait for the compiler.
        host.flush()?;
        let cheapest = self.expand_what_credit_covers(number, host);
        let (id, code) = self.optimiser.compile(&self.outline, number);
        // The wait also covers compiling this much again.
        let wait =
            cheapest.map(|compile_cost| quanta_for(u64::from(compile_cost) + code.len() as u64));
        let interrupt_at = wait.map_or(u64::MAX, |wait| host.quanta + wait);
        self.units
            .insert(id, Unit { code: Compiled::new(&code, self.mode, self.engine), interrupt_at });
        Ok(())
    }

    /// Expands the stubs in loop `number` that the credit covers. Returns the lowest cost among the
    /// rest.
    fn expand_what_credit_covers(&mut self, number: LoopNumber, host: &Host) -> Option<u32> {
        let stubs = self.outline.visible(number).filter(|&inner| self.outline.span(inner).is_stub);
        let (covered, left): (Vec<_>, Vec<_>) = stubs.partition(|&inner| {
            self.budget.pay_credit(self.outline.span(inner).compile_cost, host)
        });
        covered.into_iter().for_each(|inner| self.expand_whole(inner));
        left.into_iter().map(|inner| self.outline.span(inner).compile_cost).min()
    }

    fn expand_whole(&mut self, number: LoopNumber) {
        (number..self.outline.span(number).after).for_each(|inner| self.expand(inner));
    }

    fn expand(&mut self, number: LoopNumber) {
        if self.outline.span(number).is_stub {
            self.outline.expand(number);
            // A loop is optimised only after its inner loops, so the search stops at the first loop
            // that is not optimised.
            let outwards = std::iter::successors(Some(number), |&inner| self.outline.parent(inner));
            for id in outwards.map_while(|outer| self.optimiser.forget(outer)) {
                self.units.remove(&id);
            }
        }
    }
}
