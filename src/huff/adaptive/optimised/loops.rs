//! The coding loops. They alternate between a run on the [`fast_path`] and one exact update.

use super::fast_path;
use super::gaps::Kernel;
use super::keys::BOUNDARY;
use super::paths::{CODE_BITS, TABLE_BITS};
use super::rules::Rule;
use super::state::State;
use crate::bits::{BitReader, BitWriter};
use crate::huff::adaptive::shape::{Node, ROOT, Shape};

/// How many steps every symbol takes in a period with many deep paths. A fixed count avoids a
/// branch that is hard to predict.
const PADDED: usize = 2;

/// The steps that nearly always finish a path once one of its nodes has moved.
const STEPS_AFTER_A_MOVE: usize = 4;

/// The exact update for any symbol. It climbs only until the fast path can do the rest.
#[inline(always)]
pub(super) fn step<K: Kernel, R: Rule>(kernel: K, state: &mut State, symbol: u8) {
    let mut rank = R::start(state, symbol);
    while rank != ROOT {
        let moves = !state.keys.has_room(rank, R::UNIT);
        rank = R::climb(state, rank);
        if moves || rank < BOUNDARY {
            let mut gaps = kernel.load(&state.keys.gaps);
            if fast_path::count::<K, R, STEPS_AFTER_A_MOVE>(kernel, &mut gaps, state, rank) {
                state.keys.gaps = kernel.store(gaps);
                return;
            }
        }
    }
    state.keys.raise(ROOT, R::UNIT);
}

#[inline(always)]
pub(super) fn encode<K: Kernel, R: Rule>(
    kernel: K,
    state: &mut State,
    mut data: &[u8],
    out: &mut BitWriter,
) {
    while let [_, ..] = data {
        let piece = &data[..state.allowance(R::UNIT).min(data.len()) - 1];
        let done = if state.runs_deep {
            fast_path::encode::<K, R, PADDED>(kernel, state, piece, out)
        } else {
            fast_path::encode::<K, R, 0>(kernel, state, piece, out)
        };
        let symbol = data[done];
        match state.tree.leaf(symbol).map(|rank| state.paths.to(rank)) {
            Some(path) if path.len <= CODE_BITS => out.write(path.code.into(), path.len.into()),
            _ => state.tree.write_symbol(symbol, out),
        }
        step::<K, R>(kernel, state, symbol);
        state.allowance -= done + 1;
        data = &data[done + 1..];
    }
}

#[inline(always)]
pub(super) fn decode<K: Kernel, R: Rule>(
    kernel: K,
    state: &mut State,
    reader: &mut BitReader<'_>,
    data: &mut [u8],
) -> usize {
    state.paths.keep_table(&state.tree);
    let mut done = 0;
    while done < data.len() {
        let end = data.len().min(done + state.allowance(R::UNIT)) - 1;
        let piece = &mut data[done..end];
        let run = if state.runs_deep {
            fast_path::decode::<K, R, PADDED>(kernel, state, reader, piece)
        } else {
            fast_path::decode::<K, R, 0>(kernel, state, reader, piece)
        };
        state.allowance -= run;
        done += run;

        let (rank, len) = state.paths.look_up(reader.peek(TABLE_BITS));
        let symbol = match state.tree.node(rank) {
            Node::Leaf(symbol) if reader.remaining() >= len.into() => {
                reader.consume(len);
                symbol
            }
            _ => match state.tree.read_below(rank, len, reader) {
                Ok(symbol) => symbol,
                Err(_) => break,
            },
        };
        step::<K, R>(kernel, state, symbol);
        state.allowance -= 1;
        data[done] = symbol;
        done += 1;
    }
    done
}
