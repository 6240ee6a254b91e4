//! The flags and modes of the commands that write framed streams.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow};

use super::message::Reported;
use super::range::Range;
use super::sources::{Found, Search};
use super::{
    Data, Input, Listing, Output, Tool, multiple, other_commands, parse_size, pump, usage,
};
use crate::frame::{self, BlockSize, Loss, Packer, Source, Summary, Unpacker};

/// Returns a command's advice on how to fix an error, if it has any.
pub(crate) type Advise = fn(&frame::Error) -> Option<&'static str>;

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

    /// With -d or -t: only LENGTH bytes of the data from START; either may be left out
    #[arg(long, value_name = "START:LENGTH", value_parser = Range::parse)]
    #[arg(conflicts_with_all = ["list", "recover", "multiple", "recursive", "output_dir"])]
    range: Option<Range>,

    /// Copy input that is already encoded, or with -d input that is not
    #[arg(long, conflicts_with_all = ["list", "test", "recover"])]
    pass_through: bool,

    /// Write a file for each input, with the suffix added or removed; -f replaces old ones
    #[arg(short, long, conflicts_with = "output")]
    multiple: bool,

    /// Take the files in folders too; implies -m
    #[arg(short, long, conflicts_with = "output")]
    recursive: bool,

    /// Write the files in DIR, in the same subfolders; implies -m
    #[arg(long, value_name = "DIR", conflicts_with_all = ["output", "list", "test"])]
    output_dir: Option<PathBuf>,

    /// With -m: remove each input once its result is on the disk
    #[arg(long = "rm", conflicts_with_all = ["list", "test"])]
    remove: bool,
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
    pub(crate) fn encode(&self, tool: &Tool, packer: &Packer) -> Result<()> {
        self.for_each(tool, |input, output| self.encode_one(tool, packer, input, output))
    }

    /// Calls `work` on each input with its output, which is a file of its own under `-m`.
    ///
    /// Open any other file that decoding needs before this, so that `--rm` spares it.
    pub(crate) fn for_each(
        &self,
        tool: &Tool,
        work: impl FnMut(&mut Input, &mut Output) -> Result<()>,
    ) -> Result<()> {
        self.for_each_checked(tool, work, || Ok(()))
    }

    /// As [`for_each`](Self::for_each), but `--rm` keeps a source if `before_removal` fails.
    pub(crate) fn for_each_checked(
        &self,
        tool: &Tool,
        mut work: impl FnMut(&mut Input, &mut Output) -> Result<()>,
        before_removal: impl Fn() -> Result<()>,
    ) -> Result<()> {
        self.check(tool)?;
        let encodes = self.encodes(tool);
        let work = |input: &mut Input, output: &mut Output| {
            if encodes && self.pass_through && input.is_own_stream()? {
                return Ok(pump(input, output).map(drop)?);
            }
            work(input, output)
        };
        let (reads, writes) =
            if encodes { (Data::Plain, Data::Binary) } else { (Data::Binary, Data::Plain) };
        if !self.is_multiple() {
            return tool.filter(reads, writes, work);
        }
        let (recursive, output_dir) = (self.recursive, self.output_dir.as_deref());
        let (makes_files, removes) = (!(self.list || tool.common.test), self.remove);
        let search = Search { tool, encodes, recursive, output_dir, makes_files, removes };
        let Found { mut tasks, failed } = search.run()?;
        if makes_files {
            multiple::run(&search, &mut tasks, work, before_removal)?;
        } else {
            let inputs = tasks.iter()?.map(|task| Ok(tool.open_unprotected(&task?.source)));
            tool.filter_inputs(inputs, writes, work)?;
        }
        if failed { Err(Reported.into()) } else { Ok(()) }
    }

    /// Whether each input is a file with a result of its own.
    pub(crate) fn is_multiple(&self) -> bool {
        self.multiple || self.recursive || self.output_dir.is_some()
    }

    fn check(&self, tool: &Tool) -> Result<()> {
        let (encodes, common) = (self.encodes(tool), &tool.common);
        let conflicts = [
            (encodes && self.recover, "--recover needs -d or -t"),
            (encodes && self.range.is_some(), "--range needs -d or -t"),
            (self.remove && !self.is_multiple(), "--rm needs -m, -r or --output-dir"),
            (self.remove && common.keep, "-k keeps the input and --rm removes it; choose one"),
            (self.is_multiple() && common.stdout, "-m, -r and --output-dir write files; drop -c"),
        ];
        conflicts.iter().find(|(is_made, _)| *is_made).map_or(Ok(()), |(_, why)| Err(usage(why)))
    }

    pub(crate) fn encode_one(
        &self,
        tool: &Tool,
        packer: &Packer,
        input: impl Source,
        output: &mut Output,
    ) -> Result<()> {
        let timeout = self.flush_timeout.map(|millis| Duration::from_millis(millis.into()));
        Ok(packer.clone().threads(tool.common.threads()).encode_live(input, output, timeout)?)
    }

    /// Decodes, tests or lists each input. `advise` gives the remedies that only the command knows.
    pub(crate) fn decode(&self, tool: &Tool, unpacker: Unpacker, advise: Advise) -> Result<()> {
        let unpacker = unpacker.threads(tool.common.threads());
        let mut listing = Listing::default();
        self.for_each(tool, |input, output| {
            let name = input.name().to_owned();
            let result = if self.list && tool.common.verbose {
                list(unpacker.survey(input), &name, &mut listing, output)
            } else if self.list {
                list(unpacker.list(input), &name, &mut listing, output)
            } else if self.recover {
                recover(tool, &unpacker, input, output)
            } else {
                self.decode_one(&unpacker, input, output).map_err(Into::into)
            };
            result.map_err(|error| with_remedy(error, tool, advise))
        })
    }

    fn decode_one(
        &self,
        unpacker: &Unpacker,
        input: &mut Input,
        output: &mut Output,
    ) -> Result<(), frame::Error> {
        let range = self.range.unwrap_or_default();
        if self.pass_through && !input.is_framed()? {
            range.copy(input, output)
        } else if self.range.is_some() && input.can_seek() {
            unpacker.decode_range(input, range, output)
        } else {
            unpacker.decode_range_live(input, range, output)
        }
    }
}

fn list(
    summaries: impl Iterator<Item = Result<Summary, frame::Error>>,
    name: &str,
    listing: &mut Listing,
    output: &mut Output,
) -> Result<()> {
    for summary in summaries {
        let Summary { parameters, encoded, decoded, blocks, largest_block, layouts } = summary?;
        let parameters = format!("{parameters},blocks={blocks}x{largest_block}");
        listing.row(output, encoded, decoded, &parameters, name)?;
        Listing::shares(output, &layouts, decoded)?;
        // Flush now, because the next row may take a long time.
        output.flush()?;
    }
    Ok(())
}

fn recover(tool: &Tool, unpacker: &Unpacker, input: &mut Input, output: &mut Output) -> Result<()> {
    // Recovery would skip all of another command's file as damage, so refuse it instead.
    input.refuse_other_formats()?;
    let name = input.name().to_owned();
    let mut lost = false;
    let result =
        unpacker.recover_live(input, &mut *output, |Loss { encoded, from, len, reason }| {
            let place = match (encoded.end - encoded.start, reason) {
                (0, _) => format!("input is missing at byte {}", encoded.start),
                (_, Some(reason)) => format!("the block at byte {}: {reason}", encoded.start),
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
    if lost || output.written() > 0 {
        output.keep_despite_errors();
    }
    result?;
    if lost { Err(Reported.into()) } else { Ok(()) }
}

fn with_remedy(error: anyhow::Error, tool: &Tool, advise: Advise) -> anyhow::Error {
    use frame::Error::{
        Corrupt, Truncated, UnsupportedBlock, UnsupportedCodec, UnsupportedVersion,
    };
    const UPGRADE: &str = "a newer bitmill may read it";
    let remedy = match error.downcast_ref() {
        Some(Corrupt { .. } | Truncated { .. }) => "-d --recover salvages what it can".to_owned(),
        Some(UnsupportedVersion { .. } | UnsupportedBlock { .. }) => UPGRADE.to_owned(),
        Some(&UnsupportedCodec { codec, .. }) => {
            other_commands::codec_advice(tool.name(), codec).unwrap_or_else(|| UPGRADE.to_owned())
        }
        other => match other.and_then(advise) {
            Some(advice) => advice.to_owned(),
            None => return error,
        },
    };
    anyhow!("{error}; {remedy}")
}
