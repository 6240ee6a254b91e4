//! The code for a [`Route`], which stands in for a plain copy of its loop.
//!
//! Only running shows whether a loop's trips are short enough for its route. One that misses home
//! several times in a row is passed by until the next pause.

use std::collections::BTreeMap;
use std::mem::offset_of;

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::emit;
use super::compiler::{Circuit, Compiler, Entrances};
use super::context::{Context, MISS_COUNTS};
use super::registers::{MAX_PINNED, Registers};
use super::route::{Leg, Route, Target};
use crate::dpql::ir::{Instruction, Slot};

const MAX_MISSES: i8 = 4;

impl Compiler {
    /// Begins the loop. The plain copy of its body must follow, and place the entrances.
    pub fn begin_circuit(&mut self, route: Route) -> Entrances {
        let [body, start, end] = self.labels();
        // Routes that come to share a count only judge each other.
        let misses = (offset_of!(Context, misses) + self.circuits.len() % MISS_COUNTS) as i32;
        self.open.push([body, end]);
        emit!(self.assembler
            ; jz =>end
            ; =>body
            ; cmp BYTE [context + misses], MAX_MISSES
            ; jb =>start
        );
        self.registers = Registers::default();
        let mut entrances = Entrances::new();
        for target in route.legs.iter().filter_map(Leg::target) {
            if let Target::Plain { stop, .. } = target {
                entrances.entry(stop.index).or_insert_with(|| self.labels::<1>()[0]);
            }
        }
        self.circuits.push(Circuit { route, entrances: entrances.clone(), start, end, misses });
        entrances
    }

    /// Places each route out of the way of the plain code, which may never use it.
    pub fn routes(&mut self) {
        for Circuit { route, entrances, start, end, misses } in std::mem::take(&mut self.circuits) {
            let [home] = self.labels();
            self.registers = Registers::default();
            emit!(self.assembler; =>start);
            for &cell in route.busiest.iter().take(MAX_PINNED) {
                self.registers.pin(&mut self.assembler, Slot::Cell(cell));
            }
            emit!(self.assembler; =>home);
            let labels = self.legs(&route, [home, end], misses);
            self.registers = Registers::default();
            for (target, label) in labels {
                let Target::Plain { stop, test } = target else { continue };
                emit!(self.assembler; =>label; inc BYTE [context + misses]);
                if stop.drift != 0 {
                    self.advance(stop.drift);
                }
                self.test(test - stop.drift);
                emit!(self.assembler; jmp =>entrances[&stop.index]);
            }
        }
    }

    /// Gives the label of each target. Those of the plain copy are yet to be placed.
    fn legs(
        &mut self,
        route: &Route,
        [home, end]: [DynamicLabel; 2],
        misses: i32,
    ) -> BTreeMap<Target, DynamicLabel> {
        let targets = route.legs.iter().filter_map(Leg::target);
        let labels: BTreeMap<_, _> = targets.map(|to| (to, self.labels::<1>()[0])).collect();
        // What the registers should be kept for.
        let outlook = route.legs.iter().map(|&leg| match leg {
            Leg::Run(instruction) => instruction,
            Leg::Branch { test, .. } => Instruction::Begin { test },
            Leg::Label(_) | Leg::Jump(_) | Leg::Home => Instruction::EndIf,
        });
        let outlook: Vec<Instruction> = outlook.collect();
        for (index, &leg) in route.legs.iter().enumerate() {
            match leg {
                Leg::Label(stop) => {
                    if let Some(&label) = labels.get(&Target::Route(stop)) {
                        self.registers.forget();
                        emit!(self.assembler; =>label);
                    }
                }
                Leg::Run(Instruction::Do(each)) => self.statement(each, &outlook[index + 1..]),
                Leg::Run(Instruction::Repeat { fuel, .. }) => self.burn(fuel),
                Leg::Run(Instruction::Leave { test, number, on_recall }) => {
                    self.leave(test, number, on_recall);
                }
                Leg::Run(_) => {}
                Leg::Branch { test, on_zero, to } => {
                    self.test(test);
                    match on_zero {
                        true => emit!(self.assembler; jz =>labels[&to]),
                        false => emit!(self.assembler; jnz =>labels[&to]),
                    }
                }
                Leg::Jump(to) => emit!(self.assembler; jmp =>labels[&to]),
                Leg::Home => {
                    emit!(self.assembler; mov BYTE [context + misses], 0);
                    self.test(route.test);
                    emit!(self.assembler; jnz =>home; jmp =>end);
                }
            }
        }
        labels
    }
}
