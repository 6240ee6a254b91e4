//! Turns commands into [`Instruction`]s, exactly and in linear time.
//!
//! Loops are finished from the inside out, with no recursion. Each gets a body, in which the
//! stretches between inner loops have been run on symbols ([`block`]) and written out again with
//! nothing wasted ([`schedule`]). Where possible it also gets a [`summary`]: its whole effect as
//! straight code, which the loop around it uses in its place, and so may get a summary too.

mod block;
mod body;
mod clamping;
mod flatten;
mod graph;
mod pass;
mod pieces;
mod schedule;
mod summary;
mod variation;
mod wrapping;

use std::collections::HashMap;

use self::block::Block;
use self::body::Body;
use self::pieces::{Inner, Source};
use self::summary::Summary;
use super::arithmetic::Mode;
use super::ir::{Instruction, Statement};

/// Loops up to this long are idioms that recur, and each is optimised only once.
const IDIOM_LEN: usize = 64;
/// Summaries stop at this depth of nesting, which bounds the work for each command.
const MAX_HEIGHT: u8 = 100;

struct Loop {
    body: Body,
    /// The most useful comes first.
    summaries: Box<[Summary]>,
    /// How deep the loops inside it go.
    height: u8,
}

/// Compiles balanced `commands` for any tape. If `metered`, the code counts their steps.
pub(super) fn compile(commands: &[u8], mode: Mode, metered: bool) -> Vec<Instruction> {
    let mut loops: Vec<Loop> = Vec::new();
    let mut idioms = HashMap::new();
    // The finished loops directly inside each open one, end to end.
    let mut inner: Vec<Inner> = Vec::new();
    let mut open = Vec::new();
    for index in memchr::memchr2_iter(b'p', b'q', commands) {
        if commands[index] == b'p' {
            open.push((index + 1, inner.len()));
            continue;
        }
        let (start, first_inner) = open.pop().expect("the parser matched every loop");
        let commands = &commands[start..=index];
        let mut finish = || {
            let inner = &inner[first_inner..];
            loops.push(Loop::new(Source { commands, inner, loops: &loops, mode, metered }));
            loops.len() - 1
        };
        let is_idiom = commands.len() <= IDIOM_LEN;
        let id = if is_idiom { *idioms.entry(commands).or_insert_with(finish) } else { finish() };
        inner.truncate(first_inner);
        inner.push(Inner { id, len: commands.len() + 1 });
    }
    let top = Body::of_program(Source { commands, inner: &inner, loops: &loops, mode, metered });
    flatten::flatten(&top, &loops, metered)
}

/// A loop's `pass`, made simpler by knowing that the same pass came before, and then a `shift`.
pub(super) fn later_pass(pass: &[Statement], shift: i16, mode: Mode) -> Vec<Statement> {
    let mut earlier = Block::new(mode, []);
    earlier.replay(pass);
    earlier.at = shift;
    let mut later = Block::new(mode, earlier.known());
    later.replay(pass);
    later.statements()
}

impl Loop {
    fn new(source: Source) -> Self {
        let heights = source.inner.iter().map(|inner| source.loops[inner.id].height);
        let height = heights.max().map_or(0, |height| height.saturating_add(1));
        let summaries = if height < MAX_HEIGHT { summary::of_loop(source) } else { Vec::new() };
        let body = Body::of_loop(source, summaries.first());
        Self { body, summaries: summaries.into(), height }
    }
}
