//! The flags and modes of the commands that write framed streams.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow};

use super::message::Reported;
use super::{Data, Input, Listing, Output, Tool, parse_size, sibling, usage};
use crate::frame::{self, BlockSize, Codec, Family, Loss, Salvage, Source, Strict};

/// The flags for framed streams. Other modes conflict with the group `"framed"`.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
#[group(id = "framed")]
pub struct Framed {
    /// List sizes and parameters of encoded input
    #[arg(short, long, conflicts_with_all = ["test", "recover"])]
    pub list: bool,

    /// Put SIZE bytes in each block, from 1K to 4M
    #[arg(long, value_name = "SIZE", value_parser = parse_block_size)]
    pub block_size: Option<BlockSize>,

    /// End a block once its oldest byte has waited MS milliseconds
    #[arg(long, value_name = "MS")]
    flush_timeout: Option<u32>,

    /// With -d or -t: skip damage, and report what is lost
    #[arg(long)]
    recover: bool,
}

fn parse_block_size(text: &str) -> Result<BlockSize, String> {
    let size = usize::try_from(parse_size(text)?).ok().and_then(BlockSize::new);
    size.ok_or_else(|| "a block holds from 1K to 4M".into())
}

impl Framed {
    /// Whether the flags ask for encoding, as opposed to `-d`, `-t` or `-l`.
    pub fn encodes(&self, tool: &Tool) -> bool {
        !(tool.common.decode || tool.common.test || self.list)
    }

    /// Encodes each input as a stream.
    pub(crate) fn encode(&self, tool: &Tool, codec: &dyn Codec, default: BlockSize) -> Result<()> {
        self.check_encoding()?;
        tool.filter(Data::Plain, Data::Binary, |input, output| {
            self.encode_one(tool, codec, default, input, output)
        })
    }

    pub(crate) fn check_encoding(&self) -> Result<()> {
        if self.recover { Err(usage("--recover needs -d or -t")) } else { Ok(()) }
    }

    pub(crate) fn encode_one(
        &self,
        tool: &Tool,
        codec: &dyn Codec,
        default: BlockSize,
        input: &mut impl Source,
        output: &mut Output,
    ) -> Result<()> {
        let block_size = self.block_size.unwrap_or(default);
        let timeout = self.flush_timeout.map(|millis| Duration::from_millis(millis.into()));
        Ok(frame::encode(input, output, codec, block_size, timeout, tool.common.threads())?)
    }

    /// Decodes, tests or lists each input. `unframed_hint` says what else such input could be.
    pub(crate) fn decode(
        &self,
        tool: &Tool,
        family: Arc<dyn Family>,
        unframed_hint: &str,
    ) -> Result<()> {
        let threads = tool.common.threads();
        let mut listing = Listing::default();
        tool.filter(Data::Binary, Data::Plain, |input, output| {
            let name = input.name().to_owned();
            let result = if self.list {
                frame::summarise(input, family.as_ref(), tool.common.verbose, |found| {
                    let (codec, blocks) = (&found.parameters, found.blocks);
                    let parameters = format!("{codec},blocks={blocks}x{}", found.largest_block);
                    listing.row(output, found.encoded, found.decoded, &parameters, &name)?;
                    Listing::shares(output, &found.tally, found.decoded)
                })
                .map_err(Into::into)
            } else if self.recover {
                recover(tool, input, output, family.clone())
            } else {
                frame::decode(Strict::new(input), output, family.clone(), threads)
                    .map_err(Into::into)
            };
            result.map_err(|error| with_remedy(error, tool, unframed_hint))
        })
    }
}

fn recover(
    tool: &Tool,
    input: &mut Input,
    output: &mut Output,
    family: Arc<dyn Family>,
) -> Result<()> {
    // Skipping a sibling's whole file as damage would help nobody.
    input.refuse_siblings()?;
    let name = input.name().to_owned();
    let mut lost = false;
    let scanner = Salvage::new(input, |Loss { encoded, from, len }| {
        let place = match encoded.end - encoded.start {
            0 => format!("input is missing at byte {}", encoded.start),
            _ => format!("damage in input bytes {}-{}", encoded.start, encoded.end - 1),
        };
        let range = match len {
            Some(0) => return tool.warn(&name, format_args!("{place}; no data is lost")),
            Some(len) => format!("bytes {from}-{} ({len} bytes)", from.saturating_add(len - 1)),
            None => format!("an unknown amount from byte {from}"),
        };
        tool.say(format_args!("{name}: lost {range} of the decoded data: {place}"));
        lost = true;
    });
    let result = frame::decode(scanner, &mut *output, family, tool.common.threads());
    if lost || output.written() > 0 {
        output.keep_despite_errors();
    }
    result?;
    if lost { Err(Reported.into()) } else { Ok(()) }
}

fn with_remedy(error: anyhow::Error, tool: &Tool, unframed_hint: &str) -> anyhow::Error {
    use frame::Error::{Corrupt, NotFramed, Truncated, UnsupportedCodec, UnsupportedVersion};
    const UPGRADE: &str = "a newer bitmill may read it";
    let remedy = match error.downcast_ref() {
        Some(NotFramed) => unframed_hint.to_owned(),
        Some(Corrupt { .. } | Truncated { .. }) => "-d --recover salvages what it can".to_owned(),
        Some(UnsupportedVersion { .. }) => UPGRADE.to_owned(),
        Some(&UnsupportedCodec { codec, .. }) => {
            sibling::codec_advice(tool.name(), codec).unwrap_or_else(|| UPGRADE.to_owned())
        }
        _ => return error,
    };
    anyhow!("{error}; {remedy}")
}
