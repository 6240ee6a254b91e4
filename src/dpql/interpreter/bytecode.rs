//! The bytecode: basic blocks of steps, each with one terminator, which is the quickest form to
//! interpret.

use super::step::{Place, Step};
use crate::dpql::ir::{Expression, Instruction, Slot, Statement, is_wanted};
use crate::dpql::outline::LoopNumber;

#[derive(Debug)]
pub(super) struct Block {
    pub steps: Box<[Step]>,
    /// The fuel that is consumed after the steps.
    pub fuel: u64,
    pub ending: Ending,
}

/// The common endings are few, so that they are told apart by tests and not by a jump table.
#[derive(Debug)]
#[repr(u8)]
pub(super) enum Ending {
    /// Moves by `shift`, and goes to block `target` if `test` is zero just when `on_zero` is true.
    Branch {
        shift: i16,
        test: Place,
        on_zero: bool,
        target: usize,
    },
    /// While `test` is not zero, runs `steps`, consumes `fuel` and moves by `shift`.
    Loop {
        test: Place,
        steps: Box<[Step]>,
        fuel: u64,
        shift: i16,
    },
    Other(Action),
}

#[derive(Debug)]
pub(super) enum Action {
    None,
    Move(i16),
    Assign(Place, Expression<Place>),
    Print(Place),
    Charge(u64, Box<[Place]>),
    Bailout { test: i16, number: LoopNumber, on_interrupt: bool },
}

#[derive(Default)]
struct Translator {
    blocks: Vec<Block>,
    /// The steps and the fuel of the next block.
    steps: Vec<Step>,
    fuel: u64,
    /// The factors of the next charge.
    factors: Vec<Place>,
    /// The first block of each open loop's body.
    open: Vec<usize>,
}

pub(super) fn translate(code: &[Instruction]) -> Vec<Block> {
    let mut translator = Translator::default();
    for (index, &instruction) in code.iter().enumerate() {
        translator.instruction(instruction, &code[index + 1..]);
    }
    translator.act(Action::None);
    translator.blocks
}

impl Translator {
    fn instruction(&mut self, instruction: Instruction, following: &[Instruction]) {
        match instruction {
            Instruction::Do(statement) => self.statement(statement, following),
            Instruction::Move(distance) => self.act(Action::Move(distance)),
            Instruction::Scan { test, stride } => {
                let (test, steps) = (Place::at(test), Box::default());
                self.end(Ending::Loop { test, steps, fuel: 0, shift: stride });
            }
            Instruction::Begin { test } => {
                self.end(Ending::Branch {
                    shift: 0,
                    test: Place::at(test),
                    on_zero: true,
                    target: 0,
                });
                self.open.push(self.blocks.len());
            }
            Instruction::Repeat { test, shift, fuel } => {
                let (test, body) = (Place::at(test), self.open.pop().expect("loops are balanced"));
                self.fuel = self.fuel.saturating_add(fuel.into());
                if body == self.blocks.len() {
                    let (steps, fuel) = self.take_steps();
                    return self.blocks[body - 1].ending =
                        Ending::Loop { test, steps, fuel, shift };
                }
                self.end(Ending::Branch { shift, test, on_zero: false, target: body });
                self.skip_to_here(body);
            }
            Instruction::Bailout { test, number, on_interrupt } => {
                self.act(Action::Bailout { test, number, on_interrupt });
            }
            Instruction::EndIf => {
                if !self.steps.is_empty() || self.fuel > 0 {
                    self.act(Action::None);
                }
                let body = self.open.pop().expect("loops are balanced");
                self.skip_to_here(body);
            }
        }
    }

    fn statement(&mut self, statement: Statement, following: &[Instruction]) {
        let action = match statement {
            Statement::Assign(target, value) => {
                let to = Place::of(target).expect("constants are not assigned");
                if let Some(last) = self.steps.last_mut()
                    && let Some(both) = last.then(to, value, |slot| is_wanted(slot, following))
                {
                    return *last = both;
                }
                match Step::assign(to, value) {
                    Some(step) => return self.steps.push(step),
                    None => Action::Assign(to, value.map(self.placer())),
                }
            }
            Statement::Print(slot) => Action::Print(self.placer()(slot)),
            Statement::Factor(slot) => {
                return self.factors.push(Place::of(slot).expect("constants are multiplied in"));
            }
            Statement::Charge(steps) if self.factors.is_empty() => {
                return self.fuel = self.fuel.saturating_add(steps);
            }
            Statement::Charge(steps) => Action::Charge(steps, self.factors.drain(..).collect()),
        };
        self.act(action);
    }

    /// Gives the places of an action's operands, and puts constants in spare ones.
    fn placer(&mut self) -> impl FnMut(Slot) -> Place {
        let mut spares = 0;
        move |slot| {
            Place::of(slot).unwrap_or_else(|byte| {
                spares += 1;
                self.steps.push(Step::copy(Place::spare(spares), Err(byte)));
                Place::spare(spares)
            })
        }
    }

    /// Patches the branch before `body` to jump to the next block.
    fn skip_to_here(&mut self, body: usize) {
        let here = self.blocks.len();
        if let Ending::Branch { target, .. } = &mut self.blocks[body - 1].ending {
            *target = here;
        }
    }

    fn act(&mut self, action: Action) {
        self.end(Ending::Other(action));
    }

    fn end(&mut self, ending: Ending) {
        let (steps, fuel) = self.take_steps();
        self.blocks.push(Block { steps, fuel, ending });
    }

    fn take_steps(&mut self) -> (Box<[Step]>, u64) {
        (self.steps.drain(..).collect(), std::mem::take(&mut self.fuel))
    }
}
