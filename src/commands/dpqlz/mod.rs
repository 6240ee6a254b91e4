//! `dpqlz`: its flags and its modes.

mod checks;
mod explain;
mod stage;
mod stage_flags;

use std::io::Write;
use std::process::ExitCode;

use anyhow::{Result, anyhow, bail};
use clap::{Parser, ValueEnum};

use self::checks::SignatureScanner;
use self::stage::Stage;
use self::stage_flags::StageFlags;
use crate::cli::{self, Common, Data, Input, Listing, Output, Tool, parse_size, printable, usage};
use crate::dpqlz::header::Header;
use crate::dpqlz::program::{self, Comments};
use crate::dpqlz::text_input::Pieces;
use crate::dpqlz::{Error, MAX_SIZE, Options, SuffixSort, codec, file};

const EXAMPLES: &str = "\
Examples:
  dpqlz hello.dpql -o hello.dpqlz     compress a program
  dpqlz -d hello.dpqlz                get its commands back
  echo hi | dpql -e | dpqlz | dpql    write, compress and run one
  echo iiipodq | dpqlz --explain      see each stage
  echo banana | dpqlz --stage bwt --explain
                                      see each step of one stage, on any text";

/// Compress diropql programs to printable diropqlz files, and back
#[derive(Parser)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("test", |flag| flag.help("Check encoded input and write nothing")))]
#[command(mut_arg("threads", |flag| flag.hide(true)))]
#[command(mut_arg("force", |flag| flag.hide(true)))]
struct Arguments {
    #[command(flatten)]
    common: Common,

    /// List the sizes of encoded input
    #[arg(short, long, conflicts_with = "test")]
    list: bool,

    /// Show the result of every stage of encoding or decoding; with --stage, show each step
    #[arg(long, conflicts_with_all = ["list", "test"])]
    explain: bool,

    #[command(flatten)]
    stages: StageFlags,

    /// Refuse to encode a program with comments, which cannot be stored
    #[arg(long)]
    strict: bool,

    /// Accept at most SIZE commands, up to 2G [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = parse_max_size)]
    max_size: Option<u64>,

    /// The suffix sorting algorithm; both write the same file
    #[arg(long, value_name = "NAME", default_value = "sais")]
    suffix_sort: SortName,
}

#[derive(Clone, Copy, ValueEnum)]
enum SortName {
    Sais,
    Dc3,
}

/// Runs the command.
pub fn main() -> ExitCode {
    cli::main("dpqlz", |arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments, tool: &Tool) -> Result<()> {
    let mode = match arguments.stages.stage()? {
        Some(stage) => Mode::Stage(stage),
        None if arguments.list => Mode::List,
        None if tool.common.decode || tool.common.test => Mode::Decode,
        None => Mode::Encode { strict: arguments.strict },
    };
    let mut options = Options::default();
    // A listing builds no program, and users need it to learn what limit a file requires, so it has
    // no default limit.
    let usual_limit = if mode == Mode::List { MAX_SIZE } else { options.max_size };
    options.max_size = arguments.max_size.unwrap_or(usual_limit);
    options.suffix_sort = match arguments.suffix_sort {
        SortName::Sais => SuffixSort::Sais,
        SortName::Dc3 => SuffixSort::Dc3,
    };
    process(tool, mode, arguments, &options)
}

/// What to do with each input.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Write a program's file.
    Encode {
        /// Whether a comment is an error.
        strict: bool,
    },
    /// Write a file's program.
    Decode,
    /// Describe a file.
    List,
    /// Run one stage.
    Stage(Stage),
}

/// Parses `--max-size`. `2G` is two commands over the limit, and stands for it.
fn parse_max_size(text: &str) -> Result<u64, String> {
    let size = Some(parse_size(text)?).filter(|&size| size <= MAX_SIZE.next_power_of_two());
    size.ok_or_else(|| "a 32-bit suffix array holds at most 2G".into())
}

/// Does the work of `mode` on each input.
fn process(tool: &Tool, mode: Mode, arguments: &Arguments, options: &Options) -> Result<()> {
    let (explains, several) = (arguments.explain, tool.common.files.len() > 1);
    if several && !explains && matches!(mode, Mode::Encode { .. }) {
        return Err(usage(
            "a diropqlz file holds one program: encode each alone, or join them with cat",
        ));
    }
    let mut listing = Listing::default();
    tool.filter(Data::Plain, Data::Plain, |input, output| {
        if several && (explains || matches!(mode, Mode::Stage(_))) {
            let gap = if output.written() > 0 { "\n" } else { "" };
            writeln!(output, "{gap}==> {} <==", printable(input.name()))?;
        }
        let result = match mode {
            Mode::Encode { strict } => read_program(tool, input, strict, options)
                .and_then(|commands| encode(commands, explains, options, output)),
            Mode::Decode => decode(input, explains, options, output),
            Mode::List => list(input, &mut listing, options, output),
            Mode::Stage(stage) => {
                arguments.stages.run(stage, tool, (explains, options), input, output)
            }
        };
        result.map_err(with_advice)
    })
}

fn encode(commands: Vec<u8>, explains: bool, options: &Options, output: &mut Output) -> Result<()> {
    if explains {
        return explain::encoding(commands, options, output);
    }
    output.write_all(&codec::compress(commands, options)?)?;
    // Other decoders fail on a newline, so one is written only to a terminal.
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
    Ok(output.write_all(&codec::decompress(packed, options)?)?)
}

fn list(
    input: &mut Input,
    listing: &mut Listing,
    options: &Options,
    output: &mut Output,
) -> Result<()> {
    let packed = read_file(input, options)?;
    let (header, payload) = Header::split(&packed)?;
    let commands = codec::transform_len(&header, payload, options)? - 1;
    let parameters = format!("diropqlz,row={}", header.row);
    Ok(listing.row(output, input.consumed(), commands as u64, &parameters, input.name())?)
}

/// The commands of a program, after any warnings about it.
fn read_program(
    tool: &Tool,
    input: &mut Input,
    strict: bool,
    options: &Options,
) -> Result<Vec<u8>> {
    input.refuse_other_formats()?;
    if file::has_signature(input.peek()?) {
        bail!("this is a diropqlz file already; read it with 'dpqlz -d'");
    }
    let (mut pieces, mut reader) = (Pieces::new(&mut *input), program::Reader::new(options));
    let mut scanner = SignatureScanner::default();
    while let Some(piece) = pieces.next()? {
        if let Some(line) = scanner.push(piece) {
            bail!("line {line} has diropqlz text already; read it with 'dpqlz -d'");
        }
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
    let (opens, closes) = checks::unmatched(&reader.commands);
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

fn with_advice(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref() {
        Some(&Error::TooLarge { limit }) if limit < MAX_SIZE => {
            anyhow!("{error}; --max-size sets it, up to 2G")
        }
        _ => error,
    }
}
