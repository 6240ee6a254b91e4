//! Turns a loop into [`Instruction`]s, exactly and in linear time.
//!
//! Loops are optimised from the inside out, with no recursion. Each gets a body, in which the code
//! between inner loops is executed symbolically ([`block`]) and written out again without dead code
//! ([`schedule`]). Where possible a loop also gets a [`summary`]: its whole effect as straight-line
//! code. The enclosing loop uses the summary in its place, and so may get a summary too.
//!
//! Finished loops are kept, so compiling a loop after those inside it repeats none of that work.

mod block;
mod body;
mod clamping;
mod flatten;
mod graph;
mod iteration;
mod loops;
mod pieces;
mod schedule;
mod summarise;
mod summary;
#[cfg(all(target_arch = "x86_64", unix))]
mod unrolled;
mod variation;
mod wrapping;

use std::collections::HashMap;

pub(super) use self::loops::Id;
use self::loops::Loop;
use self::pieces::{Inner, Source};
use self::summary::Summary;
#[cfg(all(target_arch = "x86_64", unix))]
pub(super) use self::unrolled::later_iteration;
use super::arithmetic::Mode;
use super::ir::Instruction;
use super::outline::{IDIOM_LEN, LoopNumber, Outline};

/// Summaries stop at this depth of nesting, which bounds the work for each command.
const MAX_HEIGHT: u8 = 100;

pub(super) struct Optimiser<'a> {
    loops: Vec<Loop>,
    /// Each loop's id, by loop number. If a loop has one, so has each visible loop inside it,
    /// unless it is an idiom.
    ids: Vec<Option<Id>>,
    idioms: HashMap<&'a [u8], Id>,
    mode: Mode,
    /// Whether the code counts steps.
    metered: bool,
}

impl<'a> Optimiser<'a> {
    pub fn new(outline: &Outline, mode: Mode, metered: bool) -> Self {
        let ids = vec![None; outline.count()];
        Self { loops: Vec::new(), ids, idioms: HashMap::new(), mode, metered }
    }

    #[inline]
    pub fn id(&self, number: LoopNumber) -> Option<Id> {
        self.ids[number as usize]
    }

    /// Invalidates the loop, so that it is optimised again when next needed. Returns the id that it
    /// had.
    pub fn forget(&mut self, number: LoopNumber) -> Option<Id> {
        self.ids[number as usize].take()
    }

    /// Gives an expanded loop the id of an equal idiom, if one has been optimised.
    pub fn recognise(&mut self, outline: &Outline<'a>, number: LoopNumber) {
        if outline.span(number).len() <= IDIOM_LEN {
            self.ids[number as usize] = self.idioms.get(outline.text(number)).copied();
        }
    }

    /// The code of an expanded loop, for any tape. It counts no step for the loop's `p`.
    pub fn compile(&mut self, outline: &Outline<'a>, number: LoopNumber) -> (Id, Vec<Instruction>) {
        let is_new = |inner| self.id(inner).is_none();
        let reached = outline.within(number, |inner| is_new(inner) && !outline.span(inner).is_stub);
        let new: Vec<LoopNumber> = reached.filter(|&inner| is_new(inner)).collect();
        for &inner in new.iter().rev() {
            self.ids[inner as usize] = Some(self.finish(outline, inner));
        }
        let id = self.id(number).expect("it was finished last");
        (id, flatten::flatten(id, &self.loops, self.metered))
    }

    fn finish(&mut self, outline: &Outline<'a>, number: LoopNumber) -> Id {
        let (span, id) = (outline.span(number), self.loops.len());
        if span.is_stub {
            let summaries = [Summary::of_skipping()].into();
            self.loops.push(Loop { body: None, summaries, height: 0, number, is_partial: true });
            return id;
        }
        if span.len() <= IDIOM_LEN {
            let first = *self.idioms.entry(outline.text(number)).or_insert(id);
            if first != id {
                return first;
            }
        }
        let inner = outline.children(number).map(|child| Inner {
            id: self.id(child).expect("inner loops are finished first"),
            len: outline.span(child).len(),
        });
        let inner: Vec<Inner> = inner.collect();
        let Self { ref loops, mode, metered, .. } = *self;
        let source = Source { commands: outline.text(number), inner: &inner, loops, mode, metered };
        self.loops.push(optimise(source, number));
        id
    }
}

fn optimise(source: Source, number: LoopNumber) -> Loop {
    let inner = || source.inner.iter().map(|inner| &source.loops[inner.id]);
    let height = inner().map(|inner| inner.height.saturating_add(1)).max().unwrap_or(0);
    let summaries = if height < MAX_HEIGHT { summarise::of_loop(source) } else { Vec::new() };
    let body = Some(body::of_loop(source, summaries.first()));
    let is_partial = inner().any(|inner| inner.is_partial);
    Loop { body, summaries: summaries.into(), height, number, is_partial }
}
