//! The fast path, for runs of symbols that move no node.

use super::gaps::Kernel;
use super::keys::{BOUNDARY, STEPS};
use super::paths::{CODE_BITS, TABLE_BITS};
use super::rules::Rule;
use super::state::State;
use crate::bits::{BitReader, BitWriter, MAX_BITS};
use crate::cpu::cold_path;
use crate::huff::adaptive::shape::{Node, ROOT, Shape};

/// Symbols for each refill or spill of the bit stream.
const GROUP: usize = 4;

// One refill must last for a group and the lookup after it.
const _: () = assert!((GROUP as u32 + 1) * TABLE_BITS <= MAX_BITS);

/// Enough steps for nearly every path that crosses the boundary.
const USUAL_STEPS: usize = 5;

/// Runs a block once for each of a group's items. The compiler will not unroll a loop this large.
macro_rules! each {
    ($item:pat in $group:expr => $body:block) => {
        let [first, second, third, fourth] = $group;
        each!(@ $item, $body, first second third fourth);
    };
    (@ $item:pat, $body:block, $($value:ident)*) => {
        $(let $item = $value; $body)*
    };
}

/// Counts the node at `rank` and all above it, unless that could move one or the path is too
/// long. Returns whether it did. It takes `PADDED` steps even if it needs fewer.
#[inline(always)]
pub(super) fn count<K: Kernel, R: Rule, const PADDED: usize>(
    kernel: K,
    gaps: &mut K::Held,
    state: &mut State,
    rank: usize,
) -> bool {
    let State { keys, paths, .. } = state;
    if PADDED == 0 {
        if rank < BOUNDARY {
            return kernel.add(*gaps, paths.change(rank)).map(|sums| *gaps = sums).is_some();
        }
        cold_path();
    }
    let path = paths.to(rank);
    let Some(sums) = kernel.add(*gaps, paths.change(path.anchor.into())) else { return false };
    let (depth, steps) = (usize::from(path.depth), paths.steps(rank));
    let raised = if PADDED > 0 && depth <= PADDED {
        keys.raise_steps::<PADDED>(steps, R::UNIT)
    } else {
        cold_path();
        if depth <= USUAL_STEPS {
            keys.raise_steps::<USUAL_STEPS>(steps, R::UNIT)
        } else {
            depth <= STEPS && keys.raise_steps::<STEPS>(steps, R::UNIT)
        }
    };
    if raised {
        *gaps = sums;
    }
    raised
}

/// Encodes `data` until a symbol needs the exact update. Returns how many bytes it encoded.
#[inline(always)]
pub(super) fn encode<K: Kernel, R: Rule, const PADDED: usize>(
    kernel: K,
    state: &mut State,
    data: &[u8],
    out: &mut BitWriter,
) -> usize {
    let (mut writer, mut gaps) = (std::mem::take(out), kernel.load(&state.keys.gaps));
    let mut done = 0;
    'run: for group in data.as_chunks::<GROUP>().0 {
        // Loading the ranks ahead of time means that they are ready after a mispredicted branch.
        each!(rank in group.map(|symbol| state.tree.leaf(symbol).unwrap_or(ROOT)) => {
            if !count::<K, R, PADDED>(kernel, &mut gaps, state, rank) {
                cold_path();
                break 'run;
            }
            let path = state.paths.to(rank);
            writer.put(path.code.into(), path.len.into());
            done += 1;
        });
        writer.spill();
    }
    writer.spill();
    (*out, state.keys.gaps) = (writer, kernel.store(gaps));
    done
}

/// Fills `data` until a symbol needs the exact update, and leaves `source` refilled. Returns how
/// many bytes it decoded.
#[inline(always)]
pub(super) fn decode<K: Kernel, R: Rule, const PADDED: usize>(
    kernel: K,
    state: &mut State,
    source: &mut BitReader<'_>,
    data: &mut [u8],
) -> usize {
    let (mut reader, mut gaps) = (*source, kernel.load(&state.keys.gaps));
    let within_input = data.len().min(reader.remaining().max(0) as usize / usize::from(CODE_BITS));
    let mut done = 0;
    reader.refill();
    let mut next = state.paths.look_up(reader.peek(TABLE_BITS));
    'run: for group in data[..within_input].as_chunks_mut::<GROUP>().0 {
        each!(byte in group => {
            // Looking one symbol ahead hides the latency of the refill and of a mispredicted
            // branch.
            let ((mut rank, len), mut ahead) = (next, reader);
            ahead.consume(len);
            let symbol = if let Node::Leaf(symbol) = state.tree.node(rank) { symbol } else {
                cold_path();
                rank = state.tree.descend(rank, &mut ahead);
                ahead.refill();
                let Node::Leaf(symbol) = state.tree.node(rank) else { break 'run };
                symbol
            };
            next = state.paths.look_up(ahead.peek(TABLE_BITS));
            if !count::<K, R, PADDED>(kernel, &mut gaps, state, rank) {
                cold_path();
                break 'run;
            }
            *byte = symbol;
            reader = ahead;
            done += 1;
        });
        reader.refill();
    }
    reader.refill();
    (*source, state.keys.gaps) = (reader, kernel.store(gaps));
    done
}
