//! Emits the code for a [`Trace`], which is a faster version of its loop.
//!
//! Only running shows whether a loop's scans are short enough to stay on its trace. A trace that
//! takes a side exit several times in a row is bypassed until the next pause.

use std::collections::BTreeMap;
use std::mem::offset_of;

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::emit;
use super::compiler::{Compiler, ExitLabels, PendingTrace};
use super::context::{Context, MISS_COUNTS};
use super::registers::{MAX_PINNED, Registers};
use super::trace_plan::{Target, Trace, TraceOp};
use crate::dpql::ir::{Instruction, Slot};

const MAX_MISSES: i8 = 4;

impl Compiler {
    /// Emits the loop's entry. The generic code of its body must follow, and place the exit labels.
    pub fn begin_trace(&mut self, trace: Trace) -> ExitLabels {
        let [body, start, end] = self.labels();
        // Traces may share a miss counter. That affects only speed.
        let misses = (offset_of!(Context, misses) + self.traces.len() % MISS_COUNTS) as i32;
        self.open.push([body, end]);
        emit!(self.assembler
            ; jz =>end
            ; =>body
            ; cmp BYTE [context + misses], MAX_MISSES
            ; jb =>start
        );
        self.registers = Registers::default();
        let mut exit_labels = ExitLabels::new();
        for target in trace.ops.iter().filter_map(TraceOp::target) {
            if let Target::SideExit { site, .. } = target {
                exit_labels.entry(site.index).or_insert_with(|| self.labels::<1>()[0]);
            }
        }
        self.traces.push(PendingTrace {
            trace,
            exit_labels: exit_labels.clone(),
            start,
            end,
            misses,
        });
        exit_labels
    }

    /// Emits each trace out of line, since the generic code may never jump to it.
    pub fn emit_traces(&mut self) {
        for PendingTrace { trace, exit_labels, start, end, misses } in
            std::mem::take(&mut self.traces)
        {
            let [origin] = self.labels();
            self.registers = Registers::default();
            emit!(self.assembler; =>start);
            for &cell in trace.hot_cells.iter().take(MAX_PINNED) {
                self.registers.pin(&mut self.assembler, Slot::Cell(cell));
            }
            emit!(self.assembler; =>origin);
            let labels = self.ops(&trace, [origin, end], misses);
            self.registers = Registers::default();
            for (target, label) in labels {
                let Target::SideExit { site, test } = target else { continue };
                emit!(self.assembler; =>label; inc BYTE [context + misses]);
                if site.drift != 0 {
                    self.advance(site.drift);
                }
                self.test(test - site.drift);
                emit!(self.assembler; jmp =>exit_labels[&site.index]);
            }
        }
    }

    /// Emits the operations, and returns the label of each target. The caller places those of the
    /// side exits.
    fn ops(
        &mut self,
        trace: &Trace,
        [origin, end]: [DynamicLabel; 2],
        misses: i32,
    ) -> BTreeMap<Target, DynamicLabel> {
        let targets = trace.ops.iter().filter_map(TraceOp::target);
        let labels: BTreeMap<_, _> = targets.map(|to| (to, self.labels::<1>()[0])).collect();
        // The upcoming instructions tell the register allocator which values to keep.
        let upcoming = trace.ops.iter().map(|&op| match op {
            TraceOp::Run(instruction) => instruction,
            TraceOp::Branch { test, .. } => Instruction::Begin { test },
            TraceOp::Label(_) | TraceOp::Jump(_) | TraceOp::LoopBack => Instruction::EndIf,
        });
        let upcoming: Vec<Instruction> = upcoming.collect();
        for (index, &op) in trace.ops.iter().enumerate() {
            match op {
                TraceOp::Label(site) => {
                    if let Some(&label) = labels.get(&Target::Trace(site)) {
                        self.registers.forget();
                        emit!(self.assembler; =>label);
                    }
                }
                TraceOp::Run(Instruction::Do(each)) => self.statement(each, &upcoming[index + 1..]),
                TraceOp::Run(Instruction::Repeat { fuel, .. }) => self.consume_fuel(fuel),
                TraceOp::Run(Instruction::Bailout { test, number, on_interrupt }) => {
                    self.bailout(test, number, on_interrupt);
                }
                TraceOp::Run(_) => {}
                TraceOp::Branch { test, on_zero, to } => {
                    self.test(test);
                    match on_zero {
                        true => emit!(self.assembler; jz =>labels[&to]),
                        false => emit!(self.assembler; jnz =>labels[&to]),
                    }
                }
                TraceOp::Jump(to) => emit!(self.assembler; jmp =>labels[&to]),
                TraceOp::LoopBack => {
                    emit!(self.assembler; mov BYTE [context + misses], 0);
                    self.test(trace.test);
                    emit!(self.assembler; jnz =>origin; jmp =>end);
                }
            }
        }
        labels
    }
}
