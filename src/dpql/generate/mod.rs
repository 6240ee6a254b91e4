//! Writes a program that prints given bytes.
//!
//! Each block of input gets a program of its own: a loop fills a few cells with likely values,
//! each byte is printed by nudging one of them, and the cells are cleared again.

mod beam_search;
mod seeds;
mod writer;

use std::io::{self, Read, Write};

const BLOCK_LEN: u64 = 1 << 16;
const LINE_LEN: usize = 80;

/// Writes a short program that prints `input`, in bounded memory.
///
/// No cell passes 0 or 255, so the program is right whether cells clamp or wrap. It leaves the
/// tape blank, so such programs can be joined.
pub fn generate(mut input: impl Read, mut output: impl Write) -> io::Result<()> {
    let (mut block, mut text) = (Vec::new(), Vec::new());
    loop {
        block.clear();
        input.by_ref().take(BLOCK_LEN).read_to_end(&mut block)?;
        let programs =
            seeds::candidates(&block).into_iter().map(|seeds| writer::program(&seeds, &block));
        text.clear();
        for line in programs.min_by_key(Vec::len).unwrap_or_default().chunks(LINE_LEN) {
            text.extend_from_slice(line);
            text.push(b'\n');
        }
        output.write_all(&text)?;
        if (block.len() as u64) < BLOCK_LEN {
            return output.flush();
        }
    }
}
