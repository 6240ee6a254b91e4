//! Connects `huff` to its streams.

use std::io::{self, Read, Write};

use anyhow::{Result, anyhow};

use super::taster::Taster;
use crate::buffer::Buffer;
use crate::cli::framed::Framed;
use crate::cli::{Data, Output, Tool};
use crate::frame;
use crate::huff::bare::{self, Format};
use crate::huff::{self, Algorithm, Options};
use crate::retry::read_some;

/// Encodes, decodes, tests or lists framed streams.
pub(super) fn framed(tool: &Tool, flags: &Framed, options: &Options) -> Result<()> {
    if flags.encodes(tool) {
        flags.check_encoding()?;
        let packer = huff::packer(options);
        return encode_each(tool, options.algorithm, |input, output| {
            flags.encode_one(tool, &packer, input, output)
        });
    }
    flags.decode(tool, huff::unpacker(), |error| {
        matches!(error, frame::Error::NotFramed).then_some(
            "for a bare stream add --raw and the -a that wrote it, or --classic if the original \
             huff wrote it",
        )
    })
}

/// Encodes, decodes or tests bare streams.
pub(super) fn bare(tool: &Tool, format: Format) -> Result<()> {
    if tool.common.decode || tool.common.test {
        return tool.filter(Data::Binary, Data::Plain, |input, output| {
            pump(bare::Decoder::new(input, format), output).map_err(with_remedy)
        });
    }
    tool.require_one_input("encoding a bare stream")?;
    encode_each(tool, Algorithm::Fgk, |input, output| {
        let mut encoder = bare::Encoder::new(output, format);
        pump(input, &mut encoder)?;
        encoder.finish()?;
        Ok(())
    })
}

/// Calls `encode` on each input. With `-v`, says where planes would have done much better.
fn encode_each(
    tool: &Tool,
    algorithm: Algorithm,
    mut encode: impl FnMut(&mut Taster<'_>, &mut Output) -> Result<()>,
) -> Result<()> {
    let advises = tool.common.verbose && algorithm != Algorithm::Planes;
    tool.filter(Data::Plain, Data::Binary, |input, output| {
        let (name, start) = (input.name().to_owned(), output.written());
        let mut taster = Taster::new(input, advises);
        encode(&mut taster, output)?;
        if let Some(share) = taster.much_better_share(output.written() - start) {
            tool.say(format_args!("{name}: -a planes would shrink this to about {share}%"));
        }
        Ok(())
    })
}

/// Copies, passing each piece on at once so that a live pipe keeps moving.
fn pump(mut input: impl Read, mut output: impl Write) -> io::Result<()> {
    let mut piece = Buffer::zeroed(128 << 10);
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
