//! Plans a trace for a short loop whose iterations move over the tape, but may end where they
//! began.
//!
//! A counter, for example, carries up its digits and scans back. In the generic code each inner
//! loop moves the pointer, so every address depends on the last, no cell can stay in a register,
//! and one branch has to predict scans of all lengths. In a trace the pointer stays still, and each
//! instruction has one copy for each distance, or drift, that the pointer would have moved. The way
//! back from the third digit is then straight-line code of its own, whose branches always go one
//! way.
//!
//! A copy is made only if the iteration can still return to its origin from there. Every test of
//! the original is still done. One that goes any other way takes a side exit, which moves the
//! pointer and joins the generic code at that same test. Cells are stored as they change, so no
//! other state needs restoring.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::dpql::ir::Instruction::{self, Bailout, Begin, Do, EndIf, Move, Repeat, Scan};
use crate::dpql::ir::{Slot, Statement};
use crate::dpql::memory::REACH;

/// The longest body that is planned.
const MAX_LEN: usize = 64;
/// How many strides the pointer may drift. Fewer are tried if the plan is too large.
const STRIDES: [i16; 3] = [10, 5, 2];
const MAX_DRIFT: i16 = 256;
/// The plan must stay in the processor's cache of decoded instructions.
const MAX_OPS: usize = 400;

/// An instruction of the body, reached with the pointer `drift` cells from where the iteration
/// began.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    pub index: usize,
    pub drift: i16,
}

const START: Site = Site { index: 0, drift: 0 };

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Target {
    Trace(Site),
    /// A side exit to the generic code of a site, and the cell that is tested there.
    SideExit {
        site: Site,
        test: i16,
    },
}

/// One operation of a trace. Its offsets are from where the iteration began.
#[derive(Clone, Copy)]
pub(super) enum TraceOp {
    Label(Site),
    /// The effect of an instruction, without its move or jump.
    Run(Instruction),
    Branch {
        test: i16,
        on_zero: bool,
        to: Target,
    },
    Jump(Target),
    /// The iteration has ended where it began.
    LoopBack,
}

impl TraceOp {
    pub fn target(&self) -> Option<Target> {
        if let Self::Branch { to, .. } | Self::Jump(to) = *self { Some(to) } else { None }
    }
}

pub(super) struct Trace {
    pub ops: Vec<TraceOp>,
    /// The offset of the loop's cell.
    pub test: i16,
    /// The cells that would otherwise be carried from iteration to iteration in memory, the
    /// likeliest first.
    pub hot_cells: Vec<i16>,
    /// How many instructions it stands for, after its `Begin`.
    pub len: usize,
}

impl Trace {
    /// The loop that `code` starts, if it is traceable.
    pub fn find(code: &[Instruction]) -> Option<Self> {
        let body = Body::find(code)?;
        let stride =
            body.code[..body.code.len() - 1].iter().map(|&each| movement(each).abs()).max();
        let stride = stride.filter(|stride| (1..=MAX_DRIFT).contains(stride))?;
        let reach = body.code.iter().flat_map(|&each| cells(each)).map(i16::abs).max()?;
        let limits = STRIDES.into_iter().map(|strides| body.origin.abs() + strides * stride);
        let mut limits = limits.filter(|&limit| limit <= MAX_DRIFT.min(REACH - reach));
        let ops = limits.find_map(|limit| body.lay_out(&body.returning_sites(limit)))?;
        Some(Self { hot_cells: hot_cells(&ops), ops, test: body.test, len: body.code.len() })
    }
}

struct Body<'a> {
    /// Up to and including its `Repeat`.
    code: &'a [Instruction],
    /// For each end of an inner loop, the index of the other.
    partners: [usize; MAX_LEN],
    test: i16,
    /// The drift that the `Repeat` undoes.
    origin: i16,
}

/// What follows a site.
enum Next {
    On(Site),
    Fork { test: i16, zero: Site, other: Site },
    End,
}

impl<'a> Body<'a> {
    /// Returns `None` if an inner loop contains moving loops itself, since that loop makes the
    /// better trace.
    fn find(code: &'a [Instruction]) -> Option<Self> {
        let (mut partners, mut open) = ([0; MAX_LEN], Vec::new());
        let moves_pointer = |&each: &Instruction| !matches!(each, Move(_)) && movement(each) != 0;
        for (index, &instruction) in code.iter().enumerate().take(MAX_LEN) {
            match (instruction, open.last().copied()) {
                (Begin { .. }, _) => open.push(index),
                (Repeat { test, shift, .. }, None) => {
                    return Some(Self { code: &code[..=index], partners, test, origin: -shift });
                }
                (EndIf, None) => break,
                (Repeat { .. }, Some(begin)) if code[begin..index].iter().any(moves_pointer) => {
                    break;
                }
                (Repeat { .. } | EndIf, Some(begin)) => {
                    (partners[begin], partners[index]) = (index, begin);
                    open.pop();
                }
                _ => {}
            }
        }
        None
    }

    fn next(&self, Site { index, drift }: Site) -> Next {
        let instruction = self.code[index];
        let stay = |index| Site { index, drift };
        let go = |index| Site { index, drift: drift + movement(instruction) };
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
            Do(_) | Move(_) | EndIf | Bailout { .. } => Next::On(go(index + 1)),
        }
    }

    /// Returns the sites on paths that return to the origin and never drift past `limit`.
    fn returning_sites(&self, limit: i16) -> BTreeSet<Site> {
        let mut sources = BTreeMap::from([(START, Vec::new())]);
        let mut pending = vec![START];
        while let Some(site) = pending.pop() {
            let followers = match self.next(site) {
                Next::On(next) => [Some(next), None],
                Next::Fork { zero, other, .. } => [Some(zero), Some(other)],
                Next::End => continue,
            };
            for next in followers.into_iter().flatten().filter(|next| next.drift.abs() <= limit) {
                let known = sources.entry(next).or_insert_with(|| {
                    pending.push(next);
                    Vec::new()
                });
                known.push(site);
            }
            if sources.len() > 4 * MAX_OPS {
                return BTreeSet::new();
            }
        }
        let mut returning_sites = BTreeSet::new();
        pending.push(Site { index: self.code.len() - 1, drift: self.origin });
        while let Some(site) = pending.pop() {
            if let Some(earlier) = sources.remove(&site) {
                returning_sites.insert(site);
                pending.extend(earlier);
            }
        }
        returning_sites
    }

    /// Lays out the trace. Paths merge only after a branch whose sides both stay on the trace, so
    /// the rest of each is its own straight-line code.
    fn lay_out(&self, returning_sites: &BTreeSet<Site>) -> Option<Vec<TraceOp>> {
        let (mut ops, mut placed) = (Vec::new(), BTreeSet::new());
        let mut pending = VecDeque::from([*returning_sites.get(&START)?]);
        while let Some(mut site) = pending.pop_front() {
            if !placed.insert(site) {
                continue;
            }
            ops.push(TraceOp::Label(site));
            while ops.len() <= MAX_OPS {
                site = match self.next(site) {
                    Next::On(next) => {
                        ops.push(self.run(site));
                        next
                    }
                    Next::End => {
                        ops.extend([self.run(site), TraceOp::LoopBack]);
                        break;
                    }
                    Next::Fork { test, zero, other } => {
                        let is_choice =
                            returning_sites.contains(&zero) && returning_sites.contains(&other);
                        let on_zero = returning_sites.contains(&other)
                            && !(is_choice && placed.contains(&other));
                        let (taken, next) = if on_zero { (zero, other) } else { (other, zero) };
                        let side_exit = Target::SideExit { site, test };
                        let to = if is_choice { Target::Trace(taken) } else { side_exit };
                        ops.push(TraceOp::Branch { test, on_zero, to });
                        if is_choice {
                            pending.push_back(taken);
                            if !placed.insert(next) {
                                ops.push(TraceOp::Jump(Target::Trace(next)));
                                break;
                            }
                            ops.push(TraceOp::Label(next));
                        }
                        next
                    }
                };
            }
        }
        (ops.len() <= MAX_OPS).then_some(ops)
    }

    fn run(&self, Site { index, drift }: Site) -> TraceOp {
        TraceOp::Run(match self.code[index] {
            Do(statement) => Do(statement.shifted(drift)),
            Bailout { test, number, on_interrupt } => {
                Bailout { test: test + drift, number, on_interrupt }
            }
            other => other,
        })
    }
}

/// How far the instruction moves the pointer each time it runs.
fn movement(instruction: Instruction) -> i16 {
    match instruction {
        Move(distance) | Scan { stride: distance, .. } | Repeat { shift: distance, .. } => distance,
        Do(_) | Begin { .. } | EndIf | Bailout { .. } => 0,
    }
}

fn cells(instruction: Instruction) -> Vec<i16> {
    match instruction {
        Do(statement) => statement.cells().collect(),
        Scan { test, .. } | Begin { test } | Repeat { test, .. } | Bailout { test, .. } => {
            vec![test]
        }
        Move(_) | EndIf => Vec::new(),
    }
}

/// Returns the cells that are both read and written, the most often written first. Each branch on
/// the way halves a write's weight.
fn hot_cells(ops: &[TraceOp]) -> Vec<i16> {
    let (mut weights, mut read) = (BTreeMap::<i16, u32>::new(), BTreeSet::new());
    let (mut chance, mut chances) = (1 << 16, BTreeMap::new());
    for &op in ops {
        match op {
            TraceOp::Label(site) => chance = chances.remove(&site).unwrap_or(chance),
            TraceOp::Branch { test, to, .. } => {
                read.insert(test);
                if let Target::Trace(site) = to {
                    chance /= 2;
                    *chances.entry(site).or_default() += chance;
                }
            }
            TraceOp::Run(Do(statement)) => {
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
