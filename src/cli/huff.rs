//! Connects `huff` to its streams.

use std::io::{self, Read, Write};
use std::sync::Arc;

use anyhow::{Result, anyhow};

use super::framed::Framed;
use super::{Data, Tool};
use crate::huff::bare::{self, Format};
use crate::huff::{Algorithm, Algorithms};
use crate::retry::read_some;

/// Encodes, decodes, tests or lists framed streams.
pub fn framed(tool: &Tool, flags: &Framed, algorithm: Algorithm) -> Result<()> {
    if flags.encodes(tool) {
        return flags.encode(tool, &algorithm, algorithm.default_block_size());
    }
    let hint = "for a bare stream add --raw and the -a that wrote it, or --classic if the original huff wrote it";
    flags.decode(tool, Arc::new(Algorithms), hint)
}

/// Encodes, decodes or tests bare streams.
pub fn bare(tool: &Tool, format: Format) -> Result<()> {
    if tool.common.decode || tool.common.test {
        return tool.filter(Data::Binary, Data::Plain, |input, output| {
            pump(bare::Decoder::new(input, format), output).map_err(with_remedy)
        });
    }
    tool.require_one_input("encoding a bare stream")?;
    tool.filter(Data::Plain, Data::Binary, |input, output| {
        let mut encoder = bare::Encoder::new(output, format);
        pump(input, &mut encoder)?;
        encoder.finish()?;
        Ok(())
    })
}

/// Copies, passing each piece on at once so that a live pipe keeps moving.
fn pump(mut input: impl Read, mut output: impl Write) -> io::Result<()> {
    let mut piece = vec![0; 128 << 10];
    while let len @ 1.. = read_some(&mut input, &mut piece)? {
        output.write_all(&piece[..len])?;
        output.flush()?;
    }
    Ok(())
}

fn with_remedy(error: io::Error) -> anyhow::Error {
    match error.downcast::<bare::Error>() {
        Ok(fault) => {
            anyhow!("{fault}; --raw, --raw -a vitter and --classic each read only what they wrote")
        }
        Err(error) => error.into(),
    }
}
