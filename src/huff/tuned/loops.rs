//! The coding loops: [`quick`] runs, each followed by one exact step.

use super::lanes::Kernel;
use super::routes::{CODE_BITS, TABLE_BITS};
use super::{Rule, Tuned, quick};
use crate::bits::{BitReader, BitWriter};
use crate::huff::shape::{Node, Shape};

/// How many steps every symbol takes in a period that runs deep, to save a hard-to-predict branch.
const PADDED: usize = 2;

#[inline(always)]
pub(super) fn encode<K: Kernel, R: Rule>(
    kernel: K,
    model: &mut Tuned<R>,
    mut data: &[u8],
    out: &mut BitWriter,
) {
    while let [_, ..] = data {
        let piece = &data[..model.allowance().min(data.len()) - 1];
        let done = if model.runs_deep {
            quick::encode::<K, R, PADDED>(kernel, model, piece, out)
        } else {
            quick::encode::<K, R, 0>(kernel, model, piece, out)
        };
        let symbol = data[done];
        match model.tree.leaf(symbol).map(|rank| model.routes.to(rank)) {
            Some(route) if route.len <= CODE_BITS => out.write(route.code.into(), route.len.into()),
            _ => model.tree.write_symbol(symbol, out),
        }
        model.step(kernel, symbol);
        model.allowance -= done + 1;
        data = &data[done + 1..];
    }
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
        let end = data.len().min(done + model.allowance()) - 1;
        let piece = &mut data[done..end];
        let run = if model.runs_deep {
            quick::decode::<K, R, PADDED>(kernel, model, reader, piece)
        } else {
            quick::decode::<K, R, 0>(kernel, model, reader, piece)
        };
        model.allowance -= run;
        done += run;

        let (rank, len) = model.routes.look_up(reader.peek(TABLE_BITS));
        let symbol = match model.tree.node(rank) {
            Node::Leaf(symbol) if reader.remaining() >= len.into() => {
                reader.consume(len);
                symbol
            }
            _ => match model.tree.read_below(rank, len, reader) {
                Ok(symbol) => symbol,
                Err(_) => break,
            },
        };
        model.step(kernel, symbol);
        model.allowance -= 1;
        data[done] = symbol;
        done += 1;
    }
    done
}
