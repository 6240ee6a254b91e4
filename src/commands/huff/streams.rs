//! Connects `huff` to its streams.

use std::io;

use anyhow::{Result, anyhow};

use super::taster::Taster;
use crate::cli::framed::Framed;
use crate::cli::{Data, Output, Tool, pump};
use crate::frame;
use crate::huff::bare::{self, Format};
use crate::huff::{self, Algorithm, Options};

/// Encodes, decodes, tests or lists framed streams.
pub(super) fn framed(tool: &Tool, flags: &Framed, options: &Options) -> Result<()> {
    if flags.encodes(tool) {
        let packer = huff::packer(options);
        return encode_each(tool, flags, options.algorithm, |input, output| {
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
pub(super) fn bare(tool: &Tool, flags: &Framed, format: Format) -> Result<()> {
    if tool.common.decode || tool.common.test {
        return tool.filter(Data::Binary, Data::Plain, |input, output| {
            pump(bare::Decoder::new(input, format), output).map(drop).map_err(with_remedy)
        });
    }
    tool.require_one_input("encoding a bare stream")?;
    encode_each(tool, flags, Algorithm::Fgk, |input, output| {
        let mut encoder = bare::Encoder::new(output, format);
        pump(input, &mut encoder)?;
        encoder.finish()?;
        Ok(())
    })
}

/// Calls `encode` on each input. With `-v`, says where planes would have done much better.
fn encode_each(
    tool: &Tool,
    flags: &Framed,
    algorithm: Algorithm,
    mut encode: impl FnMut(&mut Taster<'_>, &mut Output) -> Result<()>,
) -> Result<()> {
    let advises = tool.common.verbose && algorithm != Algorithm::Planes;
    flags.for_each(tool, |input, output| {
        let (name, start) = (input.name().to_owned(), output.written());
        let mut taster = Taster::new(input, advises);
        encode(&mut taster, output)?;
        if let Some(share) = taster.much_better_share(output.written() - start) {
            tool.say(format_args!("{name}: -a planes would shrink this to about {share}%"));
        }
        Ok(())
    })
}

fn with_remedy(error: io::Error) -> anyhow::Error {
    match error.downcast::<bare::Error>() {
        Ok(fault) => {
            anyhow!("{fault}; --raw, --raw -a vitter and --classic each read only what they wrote")
        }
        Err(error) => error.into(),
    }
}
