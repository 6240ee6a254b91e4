//! Builds the code of a loop's body, carrying what is known from block to block.

use super::block::{Block, MAX_OFFSET};
use super::graph::ZERO;
use super::loops::{Body, Id, Nearby, Part};
use super::pieces::{Piece, Source};
use super::summary::Summary;
use crate::dpql::ir::{Slot, Statement};
use crate::dpql::tape::shortest;

/// A block ends at this size, so that work which is quadratic in it stays small.
const MAX_BLOCK: usize = 256;
/// A longer summary is worth a branch that skips it when the loop would not run.
const MAX_UNGUARDED: usize = 8;

/// With a `summary`, the body skips to the loop's end as soon as the summary applies.
pub(super) fn of_loop(source: Source, summary: Option<&Summary>) -> Body {
    let mut builder = Builder::new(source, Block::inside_loop(source.mode));
    match summary {
        Some(summary) if summary.needs_iteration() => {
            builder.read_source();
            summary.apply_if_it_holds(&mut builder.block);
        }
        Some(summary) if summary.assumed.is_empty() => summary.apply(&mut builder.block),
        _ => builder.read_source(),
    }
    builder.finish()
}

struct Builder<'a> {
    source: Source<'a>,
    block: Block,
    parts: Vec<Part>,
    /// Where the block began, from where the body did. Unknown after a loop that moves the pointer.
    origin: Option<i16>,
    writes: Nearby,
}

impl<'a> Builder<'a> {
    fn new(source: Source<'a>, block: Block) -> Self {
        Self { source, block, parts: Vec::new(), origin: Some(0), writes: Nearby::default() }
    }

    fn read_source(&mut self) {
        for (piece, steps) in self.source.pieces() {
            self.block.count(steps, Vec::new());
            match piece {
                Piece::Adjust(change) => self.block.adjust(change),
                Piece::Move(distance) => self.block.at += distance,
                Piece::Print => {
                    let value = self.block.current();
                    self.block.print(value);
                }
                Piece::Loop(id) => self.add_loop(id),
            }
            if self.block.at.abs() > MAX_OFFSET || self.block.size() > MAX_BLOCK {
                self.end_block(|_, _| true);
            }
        }
    }

    fn add_loop(&mut self, id: Id) {
        let inner = &self.source.loops[id];
        let test = self.block.current();
        let max_len = if self.block.graph.is_nonzero(test) { usize::MAX } else { MAX_UNGUARDED };
        let fits = |summary: &&Summary| summary.len() <= max_len && summary.holds_in(&self.block);
        if let Some(summary) = inner.summaries.iter().find(fits).filter(|_| test != ZERO) {
            summary.apply(&mut self.block);
        }
        let test = self.block.current();
        if test == ZERO {
            return;
        }
        let surely_runs = self.block.graph.is_nonzero(test);
        // Compiled code continues past a stub only if the loop was skipped, which writes nothing.
        let skipped = (Nearby::default(), Some(Nearby::default()));
        let (zeros, writes) = inner.body.as_ref().map_or(skipped, |body| (body.zeros, body.writes));
        self.end_block(|offset, byte| {
            (byte == 0 && zeros.contains(offset))
                || writes.is_some_and(|writes| !writes.contains(offset))
        });
        self.parts.push(Part::Loop(id));
        self.origin = self.origin.filter(|_| writes.is_some());
        if let (Some(origin), Some(writes)) = (self.origin, writes) {
            self.writes.include(writes, origin);
        }
        let cleared = Nearby::OFFSETS.filter(|&offset| surely_runs && zeros.contains(offset));
        let zeros = cleared.chain([0]).map(|offset| (offset, 0));
        self.block = Block::new(self.source.mode, self.block.known().chain(zeros));
    }

    /// Starts a new block at the pointer, remembering the nearby known cells that `lasts` accepts.
    fn end_block(&mut self, lasts: impl Fn(i16, u8) -> bool) {
        for statement in self.block.statements() {
            if let (Statement::Assign(Slot::Cell(offset), _), Some(origin)) =
                (statement, self.origin)
            {
                self.writes.0 |= Nearby::bit(origin + offset);
            }
            self.parts.push(Part::Do(statement));
        }
        let distance = shortest(self.block.at.into());
        if distance != 0 {
            self.parts.push(Part::Move(distance));
        }
        self.origin = self.origin.map(|origin| shortest((origin + distance).into()));
        let known = self.block.known().filter(|(offset, _)| Nearby::OFFSETS.contains(offset));
        let known = known.filter(|&(offset, byte)| lasts(offset, byte));
        self.block = Block::new(self.source.mode, known);
    }

    fn finish(mut self) -> Body {
        self.end_block(|_, byte| byte == 0);
        let zeros = Nearby(self.block.known().map(|(offset, _)| Nearby::bit(offset)).sum());
        let writes = (self.origin == Some(0)).then_some(self.writes);
        Body { parts: self.parts.into(), zeros, writes }
    }
}
