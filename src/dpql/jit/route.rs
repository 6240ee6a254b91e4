//! Plans a circuit: a short loop whose passes wander over the tape, but may end where they began.
//!
//! A counter runs up its digits and scans back. Compiled plainly, each little loop moves the
//! pointer, so every address waits for the last, no cell can stay in a register, and one branch
//! has to predict trips of all lengths. Here the pointer stays still, and how far it would have
//! drifted is told by the place in the code: an instruction has a copy for each drift. The way
//! back from the third digit is then straight code of its own, whose branches always go one way.
//!
//! Only copies from which the pass can still end at home are made. Every test of the original is
//! still done, and one that goes any other way moves the pointer and joins a plain copy of the
//! loop, at that same test. Cells are stored as they change, so there is nothing else to put right.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::dpql::ir::Instruction::{self, Begin, Do, EndIf, Leave, Move, Repeat, Scan};
use crate::dpql::ir::{Slot, Statement};
use crate::dpql::memory::REACH;

/// The longest body that is planned.
const MAX_LEN: usize = 64;
/// How many strides the pointer may drift. Fewer are tried if the plan is too large.
const STRIDES: [i16; 3] = [10, 5, 2];
const MAX_DRIFT: i16 = 256;
/// The plan must stay in the processor's cache of decoded instructions.
const MAX_LEGS: usize = 400;

/// An instruction of the body, reached with the pointer `drift` cells from where the pass began.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stop {
    pub index: usize,
    pub drift: i16,
}

const START: Stop = Stop { index: 0, drift: 0 };

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    Route(Stop),
    /// The plain copy of a stop, and the cell that is tested there.
    Plain {
        stop: Stop,
        test: i16,
    },
}

/// A piece of a route. Its offsets are from where the pass began.
#[derive(Clone, Copy)]
pub(super) enum Leg {
    Label(Stop),
    /// All that an instruction does but move or jump.
    Run(Instruction),
    Branch {
        test: i16,
        on_zero: bool,
        to: Target,
    },
    Jump(Target),
    /// The pass has ended where it began.
    Home,
}

impl Leg {
    pub fn target(&self) -> Option<Target> {
        if let Self::Branch { to, .. } | Self::Jump(to) = *self { Some(to) } else { None }
    }
}

pub(super) struct Route {
    pub legs: Vec<Leg>,
    /// The offset of the loop's cell.
    pub test: i16,
    /// The cells that would otherwise be carried from pass to pass in memory, the likeliest first.
    pub busiest: Vec<i16>,
    /// How many instructions it stands for, after its `Begin`.
    pub len: usize,
}

impl Route {
    /// The loop that `code` starts, if it is a circuit.
    pub fn find(code: &[Instruction]) -> Option<Self> {
        let body = Body::find(code)?;
        let stride = body.code[..body.code.len() - 1].iter().map(|&each| travel(each).abs()).max();
        let stride = stride.filter(|stride| (1..=MAX_DRIFT).contains(stride))?;
        let reach = body.code.iter().flat_map(|&each| cells(each)).map(i16::abs).max()?;
        let limits = STRIDES.into_iter().map(|strides| body.home.abs() + strides * stride);
        let mut limits = limits.filter(|&limit| limit <= MAX_DRIFT.min(REACH - reach));
        let legs = limits.find_map(|limit| body.lay_out(&body.homeward(limit)))?;
        Some(Self { busiest: busiest(&legs), legs, test: body.test, len: body.code.len() })
    }
}

struct Body<'a> {
    /// Up to and including its `Repeat`.
    code: &'a [Instruction],
    /// For each end of an inner loop, the index of the other.
    partners: [usize; MAX_LEN],
    test: i16,
    /// The drift that the `Repeat` undoes.
    home: i16,
}

/// What follows a stop.
enum Next {
    On(Stop),
    Fork { test: i16, zero: Stop, other: Stop },
    End,
}

impl<'a> Body<'a> {
    /// `None` if an inner loop has travelling loops of its own, and so is the better circuit.
    fn find(code: &'a [Instruction]) -> Option<Self> {
        let (mut partners, mut open) = ([0; MAX_LEN], Vec::new());
        let travels = |&each: &Instruction| !matches!(each, Move(_)) && travel(each) != 0;
        for (index, &instruction) in code.iter().enumerate().take(MAX_LEN) {
            match (instruction, open.last().copied()) {
                (Begin { .. }, _) => open.push(index),
                (Repeat { test, shift, .. }, None) => {
                    return Some(Self { code: &code[..=index], partners, test, home: -shift });
                }
                (EndIf, None) => break,
                (Repeat { .. }, Some(begin)) if code[begin..index].iter().any(travels) => break,
                (Repeat { .. } | EndIf, Some(begin)) => {
                    (partners[begin], partners[index]) = (index, begin);
                    open.pop();
                }
                _ => {}
            }
        }
        None
    }

    fn next(&self, Stop { index, drift }: Stop) -> Next {
        let instruction = self.code[index];
        let stay = |index| Stop { index, drift };
        let go = |index| Stop { index, drift: drift + travel(instruction) };
        match instruction {
            _ if index + 1 == self.code.len() => Next::End,
            Scan { test, .. } => {
                Next::Fork { test: test + drift, zero: stay(index + 1), other: go(index) }
            }
            Begin { test } => {
                let zero = stay(self.partners[index] + 1);
                Next::Fork { test: test + drift, zero, other: stay(index + 1) }
            }
            Repeat { .. } => Next::On(go(self.partners[index])),
            Do(_) | Move(_) | EndIf | Leave { .. } => Next::On(go(index + 1)),
        }
    }

    /// The stops on the ways from the start to home that never drift past `limit`.
    fn homeward(&self, limit: i16) -> BTreeSet<Stop> {
        let mut sources = BTreeMap::from([(START, Vec::new())]);
        let mut pending = vec![START];
        while let Some(stop) = pending.pop() {
            let followers = match self.next(stop) {
                Next::On(next) => [Some(next), None],
                Next::Fork { zero, other, .. } => [Some(zero), Some(other)],
                Next::End => continue,
            };
            for next in followers.into_iter().flatten().filter(|next| next.drift.abs() <= limit) {
                let known = sources.entry(next).or_insert_with(|| {
                    pending.push(next);
                    Vec::new()
                });
                known.push(stop);
            }
            if sources.len() > 4 * MAX_LEGS {
                return BTreeSet::new();
            }
        }
        let mut homeward = BTreeSet::new();
        pending.push(Stop { index: self.code.len() - 1, drift: self.home });
        while let Some(stop) = pending.pop() {
            if let Some(earlier) = sources.remove(&stop) {
                homeward.insert(stop);
                pending.extend(earlier);
            }
        }
        homeward
    }

    /// Ways are shared only after a real choice, so the rest of each is straight and its own.
    fn lay_out(&self, homeward: &BTreeSet<Stop>) -> Option<Vec<Leg>> {
        let (mut legs, mut placed) = (Vec::new(), BTreeSet::new());
        let mut pending = VecDeque::from([*homeward.get(&START)?]);
        while let Some(mut stop) = pending.pop_front() {
            if !placed.insert(stop) {
                continue;
            }
            legs.push(Leg::Label(stop));
            while legs.len() <= MAX_LEGS {
                stop = match self.next(stop) {
                    Next::On(next) => {
                        legs.push(self.run(stop));
                        next
                    }
                    Next::End => {
                        legs.extend([self.run(stop), Leg::Home]);
                        break;
                    }
                    Next::Fork { test, zero, other } => {
                        let is_choice = homeward.contains(&zero) && homeward.contains(&other);
                        let on_zero =
                            homeward.contains(&other) && !(is_choice && placed.contains(&other));
                        let (taken, next) = if on_zero { (zero, other) } else { (other, zero) };
                        let plain = Target::Plain { stop, test };
                        let to = if is_choice { Target::Route(taken) } else { plain };
                        legs.push(Leg::Branch { test, on_zero, to });
                        if is_choice {
                            pending.push_back(taken);
                            if !placed.insert(next) {
                                legs.push(Leg::Jump(Target::Route(next)));
                                break;
                            }
                            legs.push(Leg::Label(next));
                        }
                        next
                    }
                };
            }
        }
        (legs.len() <= MAX_LEGS).then_some(legs)
    }

    fn run(&self, Stop { index, drift }: Stop) -> Leg {
        Leg::Run(match self.code[index] {
            Do(statement) => Do(statement.shifted(drift)),
            Leave { test, number, on_recall } => Leave { test: test + drift, number, on_recall },
            other => other,
        })
    }
}

/// How far it moves the pointer, each time that it does.
fn travel(instruction: Instruction) -> i16 {
    match instruction {
        Move(distance) | Scan { stride: distance, .. } | Repeat { shift: distance, .. } => distance,
        Do(_) | Begin { .. } | EndIf | Leave { .. } => 0,
    }
}

fn cells(instruction: Instruction) -> Vec<i16> {
    match instruction {
        Do(statement) => statement.cells().collect(),
        Scan { test, .. } | Begin { test } | Repeat { test, .. } | Leave { test, .. } => vec![test],
        Move(_) | EndIf => Vec::new(),
    }
}

/// The cells that are both read and written. Each choice on the way halves a write's weight.
fn busiest(legs: &[Leg]) -> Vec<i16> {
    let (mut weights, mut read) = (BTreeMap::<i16, u32>::new(), BTreeSet::new());
    let (mut chance, mut chances) = (1 << 16, BTreeMap::new());
    for &leg in legs {
        match leg {
            Leg::Label(stop) => chance = chances.remove(&stop).unwrap_or(chance),
            Leg::Branch { test, to, .. } => {
                read.insert(test);
                if let Target::Route(stop) = to {
                    chance /= 2;
                    *chances.entry(stop).or_default() += chance;
                }
            }
            Leg::Run(Do(statement)) => {
                read.extend(statement.reads().filter_map(Slot::cell));
                if let Statement::Assign(Slot::Cell(cell), _) = statement {
                    *weights.entry(cell).or_default() += chance;
                }
            }
            _ => {}
        }
    }
    let mut cells: Vec<i16> = weights.keys().copied().filter(|cell| read.contains(cell)).collect();
    cells.sort_by_key(|cell| Reverse(weights[cell]));
    cells
}
