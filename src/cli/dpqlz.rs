//! The modes of `dpqlz`.

use std::io::Write;

use anyhow::{Result, anyhow, bail};

use super::{Data, Input, Listing, Output, Tool, parse_size, printable, usage};
use crate::dpqlz::program::{self, Comments};
use crate::dpqlz::saved::Pieces;
use crate::dpqlz::{self, Error, MAX_SIZE, Options, explain, file};

/// What to do with each input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Write a program's file.
    Encode {
        /// Whether a comment is an error.
        strict: bool,
    },
    /// Write a file's program.
    Decode,
    /// Describe a file.
    List,
}

/// Parses `--max-size`. `2G` is two commands over the limit, and stands for it.
pub fn parse_max_size(text: &str) -> Result<u64, String> {
    let size = Some(parse_size(text)?).filter(|&size| size <= MAX_SIZE.next_power_of_two());
    size.ok_or_else(|| "a 32-bit suffix array holds at most 2G".into())
}

/// Does the work of `mode` on each input, or shows its stages if `explains`.
pub fn run(tool: &Tool, mode: Mode, explains: bool, options: &Options) -> Result<()> {
    let several = tool.common.files.len() > 1;
    if several && !explains && matches!(mode, Mode::Encode { .. }) {
        return Err(usage(
            "a diropqlz file holds one program: encode each alone, or join them with cat",
        ));
    }
    let mut listing = Listing::default();
    tool.filter(Data::Plain, Data::Plain, |input, output| {
        if explains && several {
            let gap = if output.written() > 0 { "\n" } else { "" };
            writeln!(output, "{gap}==> {} <==", printable(input.name()))?;
        }
        let result = match mode {
            Mode::Encode { strict } => read_program(tool, input, strict, options)
                .and_then(|commands| encode(commands, explains, options, output)),
            Mode::Decode => decode(input, explains, options, output),
            Mode::List => list(input, &mut listing, options, output),
        };
        result.map_err(with_remedy)
    })
}

fn encode(commands: Vec<u8>, explains: bool, options: &Options, output: &mut Output) -> Result<()> {
    if explains {
        return explain::encoding(commands, options, output);
    }
    output.write_all(&dpqlz::compress(commands, options)?)?;
    // Other decoders fail on a newline, so only a person gets one.
    if output.is_terminal() {
        writeln!(output)?;
    }
    Ok(())
}

fn decode(input: &mut Input, explains: bool, options: &Options, output: &mut Output) -> Result<()> {
    let packed = read_file(input, options)?;
    if explains {
        return explain::decoding(&packed, options, output);
    }
    Ok(output.write_all(&dpqlz::decompress(packed, options)?)?)
}

fn list(
    input: &mut Input,
    listing: &mut Listing,
    options: &Options,
    output: &mut Output,
) -> Result<()> {
    let (commands, row) = dpqlz::summarise(&read_file(input, options)?, options)?;
    let parameters = format!("diropqlz,row={row}");
    Ok(listing.row(output, input.consumed(), commands as u64, &parameters, input.name())?)
}

/// The commands of a program, after any warnings about it.
fn read_program(
    tool: &Tool,
    input: &mut Input,
    strict: bool,
    options: &Options,
) -> Result<Vec<u8>> {
    input.refuse_siblings()?;
    if dpqlz::is_diropqlz(input.peek()?) {
        bail!("this is a diropqlz file already; read it with 'dpqlz -d'");
    }
    let (mut pieces, mut reader) = (Pieces::new(&mut *input), program::Reader::new(options));
    while let Some(piece) = pieces.next()? {
        reader.push(piece)?;
    }
    if let Some(Comments { count, line, column }) = reader.comments {
        let plural = if count == 1 { "" } else { "s" };
        let comments =
            format!("{count} comment character{plural}, from line {line}, column {column}");
        if strict {
            bail!("cannot store {comments}; without --strict, comments are dropped");
        }
        tool.warn(
            input.name(),
            format_args!("dropped {comments}; only the commands diropql are stored"),
        );
    }
    let (opens, closes) = program::unmatched(&reader.commands);
    let unmatched = [(opens, 'p'), (closes, 'q')].into_iter().filter(|&(count, _)| count > 0);
    let unmatched: Vec<_> =
        unmatched.map(|(count, end)| format!("{count} unmatched {end}")).collect();
    if !unmatched.is_empty() {
        let unmatched = unmatched.join(" and ");
        tool.warn(input.name(), format_args!("with {unmatched}, the program will not run"));
    }
    Ok(reader.commands)
}

/// The header and payload of a file.
fn read_file(input: &mut Input, options: &Options) -> Result<Vec<u8>> {
    let (mut pieces, mut reader) = (Pieces::new(input), file::Reader::new(options));
    while let Some(piece) = pieces.next()? {
        reader.push(piece)?;
    }
    Ok(reader.finish()?)
}

fn with_remedy(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref() {
        Some(&Error::TooLarge { limit }) if limit < MAX_SIZE => {
            anyhow!("{error}; --max-size sets it, up to 2G")
        }
        _ => error,
    }
}
