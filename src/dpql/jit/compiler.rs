//! The state of a translation, and the small pieces of code that all its parts need.

use std::collections::BTreeMap;

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::{Assembler, emit};
use super::context::{Context, Pause};
use super::registers::{Registers, offset_of};
use super::trace_plan::Trace;
use crate::dpql::arithmetic::Mode;
use crate::dpql::ir::Slot;
use crate::dpql::outline::LoopNumber;

/// Where side exits join the generic code, keyed by the index in the body of a `Begin` or a `Scan`.
/// The jump arrives with that instruction's cell already tested.
///
/// No such label is inside a loop that pins cells. The pointer does not move there, so both sides
/// of a branch stay on the trace.
pub(super) type ExitLabels = BTreeMap<usize, DynamicLabel>;

/// A trace that is yet to be emitted, and its labels in the generic code of its loop.
pub(super) struct PendingTrace {
    pub trace: Trace,
    pub exit_labels: ExitLabels,
    pub start: DynamicLabel,
    /// The end of the loop.
    pub end: DynamicLabel,
    /// Where in the context its misses are counted.
    pub misses: i32,
}

pub(super) struct Compiler {
    pub assembler: Assembler,
    pub registers: Registers,
    pub mode: Mode,
    /// How many factors the next charge has so far.
    pub factors: usize,
    /// The traces that are yet to be placed.
    pub traces: Vec<PendingTrace>,
    /// The table of `series` for each ratio in use.
    pub series: BTreeMap<u8, DynamicLabel>,
    /// Where each open loop's body starts, and where the loop ends.
    pub open: Vec<[DynamicLabel; 2]>,
    /// Each pause's label and where it resumes. They are placed after all else.
    pub pauses: Vec<(Pause, [DynamicLabel; 2])>,
    /// For each bailout: its label, the offset to move by, and the loop.
    pub leavings: Vec<(DynamicLabel, i16, LoopNumber)>,
}

impl Compiler {
    pub fn new(mode: Mode) -> Self {
        Self {
            assembler: Assembler::new(0),
            registers: Registers::default(),
            mode,
            factors: 0,
            traces: Vec::new(),
            series: BTreeMap::new(),
            open: Vec::new(),
            pauses: Vec::new(),
            leavings: Vec::new(),
        }
    }

    /// Makes a pause, has `jump` emit a conditional jump to it, and resumes after that.
    pub fn pause(&mut self, why: Pause, jump: impl FnOnce(&mut Assembler, DynamicLabel)) {
        let [label, resume] = self.labels();
        jump(&mut self.assembler, label);
        emit!(self.assembler; =>resume);
        self.pauses.push((why, [label, resume]));
    }

    /// Pauses if the subtraction just before it used up the fuel.
    pub fn check_fuel(&mut self) {
        self.pause(Pause::OutOfFuel, |assembler, pause| emit!(assembler; jb =>pause));
    }

    pub fn labels<const N: usize>(&mut self) -> [DynamicLabel; N] {
        std::array::from_fn(|_| self.assembler.new_dynamic_label())
    }

    pub fn consume_fuel(&mut self, amount: u16) {
        if amount != 0 {
            emit!(self.assembler; sub fuel, amount.into());
            self.check_fuel();
        }
    }

    pub fn bailout(&mut self, test: i16, number: LoopNumber, on_interrupt: bool) {
        let [label] = self.labels();
        if on_interrupt {
            // This comes at the start of an iteration, where the cell is never zero.
            emit!(self.assembler; cmp BYTE context => Context.interrupted, 0);
        } else {
            self.test(test);
        }
        emit!(self.assembler; jnz =>label);
        self.leavings.push((label, test, number));
    }

    pub fn test(&mut self, cell: i16) {
        let cell = Slot::Cell(cell);
        match self.registers.find(cell) {
            Some(register) => emit!(self.assembler; test Rd(register), Rd(register)),
            // Zen 5 stalls on a test of memory just after a store to the byte beside it.
            None => {
                emit!(self.assembler; movzx eax, BYTE [pointer + offset_of(cell)]; test eax, eax)
            }
        }
    }
}
