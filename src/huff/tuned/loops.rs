//! The coding loops: runs of symbols that move no node, each followed by one exact step.

use super::keys::{Keys, STEPS};
use super::lanes::Kernel;
use super::routes::{CODE_BITS, Route, Routes, TABLE_BITS};
use super::{Rule, Tuned};
use crate::bits::{BitReader, BitWriter, MAX_BITS};
use crate::huff::shape::{Node, ROOT, Shape};

/// Symbols for each refill or spill of the bit stream.
const GROUP: usize = 4;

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

/// How many steps every symbol takes in a period that runs deep, to save a hard-to-predict branch.
const PADDED_STEPS: usize = 2;

/// Counts the symbol at the end of `route`, unless that could move a node or the route is too
/// long. Returns whether it did.
#[inline(always)]
fn count<K: Kernel, R: Rule, const DEPTH: usize>(
    kernel: K,
    gaps: &mut K::Held,
    keys: &mut Keys,
    routes: &Routes,
    route: &Route,
) -> bool {
    let Some(sums) = kernel.add(*gaps, routes.change(route.anchor.into())) else { return false };
    let raised = match usize::from(route.depth) {
        depth if depth <= DEPTH => keys.raise_steps::<DEPTH>(&route.steps, R::UNIT),
        depth => depth <= STEPS && keys.raise_steps::<STEPS>(&route.steps, R::UNIT),
    };
    if raised {
        *gaps = sums;
    }
    raised
}

#[inline(always)]
pub(super) fn encode<K: Kernel, R: Rule>(
    kernel: K,
    model: &mut Tuned<R>,
    data: &[u8],
    out: &mut BitWriter,
) {
    let mut rest = data;
    while !rest.is_empty() {
        let (piece, later) = rest.split_at(model.allowance().min(rest.len()));
        if model.runs_deep {
            encode_piece::<K, R, PADDED_STEPS>(kernel, model, piece, out);
        } else {
            encode_piece::<K, R, 0>(kernel, model, piece, out);
        }
        model.allowance -= piece.len();
        rest = later;
    }
}

#[inline(always)]
fn encode_piece<K: Kernel, R: Rule, const DEPTH: usize>(
    kernel: K,
    model: &mut Tuned<R>,
    data: &[u8],
    out: &mut BitWriter,
) {
    let mut writer = std::mem::take(out);
    let mut done = 0;
    loop {
        let Tuned { tree, keys, routes, .. } = model;
        let mut gaps = kernel.load(&keys.gaps);
        'run: while let Some(group) = data[done..].first_chunk::<GROUP>() {
            // Looking ahead has the routes at hand after a mispredicted branch.
            let route_at = |at: usize| routes.to(tree.leaf(group[at]).unwrap_or(ROOT));
            each!(route in [route_at(0), route_at(1), route_at(2), route_at(3)] => {
                if !count::<K, R, DEPTH>(kernel, &mut gaps, keys, routes, route) {
                    break 'run;
                }
                writer.put(route.code.into(), route.len.into());
                done += 1;
            });
            writer.spill();
        }
        writer.spill();
        keys.gaps = kernel.store(gaps);

        let Some(&symbol) = data.get(done) else { break };
        match tree.leaf(symbol).map(|rank| routes.to(rank)) {
            Some(route) if route.len <= CODE_BITS => {
                writer.write(route.code.into(), route.len.into());
            }
            _ => {
                // Lending `writer` itself would keep it out of registers.
                *out = writer;
                tree.write_symbol(symbol, out);
                writer = std::mem::take(out);
            }
        }
        model.step(kernel, symbol);
        done += 1;
    }
    *out = writer;
}

#[inline(always)]
pub(super) fn decode<K: Kernel, R: Rule>(
    kernel: K,
    model: &mut Tuned<R>,
    reader: &mut BitReader<'_>,
    data: &mut [u8],
) -> usize {
    model.routes.keep_table(&model.tree);
    let mut done = 0;
    while done < data.len() {
        let len = model.allowance().min(data.len() - done);
        let piece = &mut data[done..done + len];
        let decoded = if model.runs_deep {
            decode_piece::<K, R, PADDED_STEPS>(kernel, model, reader, piece)
        } else {
            decode_piece::<K, R, 0>(kernel, model, reader, piece)
        };
        model.allowance -= decoded;
        done += decoded;
        if decoded < len {
            break;
        }
    }
    done
}

#[inline(always)]
fn decode_piece<K: Kernel, R: Rule, const DEPTH: usize>(
    kernel: K,
    model: &mut Tuned<R>,
    source: &mut BitReader<'_>,
    data: &mut [u8],
) -> usize {
    let mut reader = *source;
    let mut done = 0;
    loop {
        let Tuned { tree, keys, routes, .. } = model;
        let mut gaps = kernel.load(&keys.gaps);
        'run: while let Some(group) = data[done..].first_chunk_mut::<GROUP>()
            && reader.remaining() >= MAX_BITS.into()
        {
            reader.refill();
            each!(byte in group => {
                let (rank, len) = routes.look_up(reader.peek(TABLE_BITS));
                let Node::Leaf(symbol) = tree.node(rank) else { break 'run };
                if !count::<K, R, DEPTH>(kernel, &mut gaps, keys, routes, routes.to(rank)) {
                    break 'run;
                }
                reader.consume(len);
                *byte = symbol;
                done += 1;
            });
        }
        keys.gaps = kernel.store(gaps);

        let Some(byte) = data.get_mut(done) else { break };
        reader.refill();
        let (rank, len) = routes.look_up(reader.peek(TABLE_BITS));
        *byte = match tree.node(rank) {
            Node::Leaf(symbol) if reader.remaining() >= len.into() => {
                reader.consume(len);
                symbol
            }
            _ => {
                // Lending `reader` itself would keep it out of registers.
                *source = reader;
                let Ok(symbol) = tree.read_below(rank, len, source) else { break };
                reader = *source;
                symbol
            }
        };
        model.step(kernel, *byte);
        done += 1;
    }
    *source = reader;
    done
}
