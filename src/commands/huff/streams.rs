//! Runs `huff` on framed and bare streams.

use std::io;

use anyhow::{Result, anyhow};

use super::base::NamedBase;
use super::estimator::Estimator;
use crate::cli::framed::Framed;
use crate::cli::{Data, Input, Output, Tool, pump};
use crate::frame;
use crate::huff::bare::{self, Format};
use crate::huff::{self, Options};

/// Encodes each input as a framed stream. If it `advises`, it says where `-a auto` would do better.
pub(super) fn encode(tool: &Tool, flags: &Framed, options: &Options, advises: bool) -> Result<()> {
    let packer = huff::packer(options);
    flags.for_each(tool, |input, output| {
        advising(tool, advises, input, output, |input, output| {
            flags.encode_one(tool, &packer, input, output)
        })
    })
}

/// Encodes each input as a framed stream that may refer to `named`.
pub(super) fn encode_with_base(
    tool: &Tool,
    flags: &Framed,
    options: &Options,
    named: &NamedBase<'_>,
) -> Result<()> {
    let work = |input: &mut Input, output: &mut Output| {
        let (base, start) = (named.for_input(input)?, output.written());
        let has_base = base.is_some();
        let packer = huff::packer(&Options { base, ..options.clone() });
        flags.encode_one(tool, &packer, &mut *input, output)?;
        if has_base { named.finish_input(input.name(), output.written() - start) } else { Ok(()) }
    };
    let result = flags.for_each_checked(tool, work, || named.check_unchanged());
    named.finish();
    result
}

/// Decodes, tests or lists framed streams.
pub(super) fn decode(tool: &Tool, flags: &Framed, base: Option<&NamedBase<'_>>) -> Result<()> {
    if let Some(named) = base {
        return flags.decode(tool, named.base.unpacker(), |_| None);
    }
    flags.decode(tool, huff::unpacker(), |error| match error {
        frame::Error::NotFramed => Some(
            "for a bare stream add --raw and the -a that wrote it, or --classic if the original \
             huff wrote it",
        ),
        frame::Error::Mismatch { .. } => Some("name that file with --base, or its folder"),
        _ => None,
    })
}

/// Encodes, decodes or tests bare streams.
pub(super) fn bare(tool: &Tool, flags: &Framed, format: Format, advises: bool) -> Result<()> {
    if tool.common.decode || tool.common.test {
        return tool.filter(Data::Binary, Data::Plain, |input, output| {
            pump(bare::Decoder::new(input, format), output).map(drop).map_err(with_remedy)
        });
    }
    tool.require_one_input("encoding a bare stream")?;
    flags.for_each(tool, |input, output| {
        advising(tool, advises, input, output, |input, output| {
            let mut encoder = bare::Encoder::new(output, format);
            pump(input, &mut encoder)?;
            encoder.finish()?;
            Ok(())
        })
    })
}

/// Calls `encode`. If it `advises`, it says where `-a auto` would do much better.
fn advising(
    tool: &Tool,
    advises: bool,
    input: &mut Input,
    output: &mut Output,
    encode: impl FnOnce(&mut Estimator<'_>, &mut Output) -> Result<()>,
) -> Result<()> {
    let (name, start) = (input.name().to_owned(), output.written());
    let mut estimator = Estimator::new(input, advises);
    encode(&mut estimator, output)?;
    if let Some(share) = estimator.auto_percentage(output.written() - start) {
        tool.say(format_args!("{name}: -a auto would shrink this to about {share}%"));
    }
    Ok(())
}

fn with_remedy(error: io::Error) -> anyhow::Error {
    match error.downcast::<bare::Error>() {
        Ok(error) => {
            anyhow!("{error}; --raw, --raw -a vitter and --classic each read only what they wrote")
        }
        Err(error) => error.into(),
    }
}
