//! `npf`: its flags and its modes.

mod pair;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, value_parser};

use crate::cli::framed::Framed;
use crate::cli::{self, Common, Data, Output, Tool, is_standard, usage};
use crate::frame;
use crate::npf::{self, Engine, Options, Permutation, Width};
use crate::text;

/// Ample for 2^20 rows in UTF-16.
const MAX_PERMUTATION_FILE: u64 = 128 << 20;

const EXAMPLES: &str = "\
Examples:
  npf photo.jpg -o photo.npf                    Encode to one checksummed stream
  npf -d photo.npf -o photo.jpg                 Decode it
  npf -r --output-dir out photos                Encode each file in a folder
  npf -D 12 --seed 7 --pl a.pl --di a.di a.gz   Split into two files
  npf -d --seed 7 --pl a.pl --di a.di -o a.gz   Join them";

/// Split data into non-prefix-free codes (PL) and their lengths (DI)
///
/// This is neither compression nor encryption.
#[derive(Parser)]
#[command(after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    common: Common,

    /// Encode chunks of BITS bits: 4, 8, 12, 16 or 20 [default: 8]
    #[arg(short = 'D', long, value_name = "BITS", value_parser = parse_width)]
    width: Option<Width>,

    /// The payload of a pair, in place of a framed stream
    #[arg(long, value_name = "PATH", requires = "di", conflicts_with = "framed")]
    pl: Option<PathBuf>,

    /// The disambiguation information of a pair
    #[arg(long, value_name = "PATH", requires = "pl", conflicts_with = "framed")]
    di: Option<PathBuf>,

    /// Permute chunks by the seed N, from 0 to 2147483647
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(..=i64::from(i32::MAX)))]
    seed: Option<u32>,

    /// Permute chunks by the index;value lines of FILE
    #[arg(long, value_name = "FILE", conflicts_with = "seed")]
    permutation: Option<PathBuf>,

    /// Print the permutation in force as index;value lines
    #[arg(long, conflicts_with_all = ["files", "test", "pl", "di", "framed"])]
    print_permutation: bool,

    /// The coder: the fastest, or the original's state tables
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = engine_parser())]
    engine: Engine,

    #[command(flatten)]
    framed: Framed,

    /// Ignored, as are -2 to -9, for scripts written for gzip
    #[arg(short = '1', short_aliases = ['2', '3', '4', '5', '6', '7', '8', '9'])]
    level: bool,
}

fn parse_width(text: &str) -> Result<Width, &'static str> {
    text.parse().ok().and_then(Width::from_bits).ok_or("the width is 4, 8, 12, 16 or 20")
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(["auto", "tables"])
        .map(|name| if name == "tables" { Engine::Tables } else { Engine::Auto })
}

impl Arguments {
    fn options(&self, tool: &Tool) -> Result<Options> {
        let options = Options::default().width(self.width.unwrap_or_default()).engine(self.engine);
        if let Some(seed) = self.seed {
            return Ok(options.seed(seed)?);
        }
        let Some(path) = &self.permutation else { return Ok(options) };
        let encodes = self.framed.encodes(tool);
        let data = match (&self.pl, &self.di) {
            _ if self.print_permutation => Vec::new(),
            (Some(pl), Some(di)) if !encodes => vec![pl.as_path(), di.as_path()],
            _ => tool.input_paths(),
        };
        let width = encodes.then(|| self.width.unwrap_or_default());
        Ok(options.permutation(read_permutation(tool, path, width, &data)?))
    }

    fn run(&self, tool: &Tool) -> Result<()> {
        let options = self.options(tool)?;
        match (&self.pl, &self.di) {
            _ if self.print_permutation => print_permutation(tool, &options),
            (Some(pl), Some(di)) => pair(tool, pl, di, &options),
            _ => framed(tool, &self.framed, &options),
        }
    }
}

/// Runs the command.
pub fn main() -> ExitCode {
    cli::main("npf", |arguments: &Arguments| &arguments.common, Arguments::run)
}

/// Encodes, decodes, tests or lists framed streams.
fn framed(tool: &Tool, flags: &Framed, options: &Options) -> Result<()> {
    if flags.encodes(tool) {
        let options = flags.block_size.into_iter().fold(options.clone(), Options::block_size);
        return flags.encode(tool, &npf::packer(&options));
    }
    flags.decode(tool, npf::unpacker(options), |error| match error {
        frame::Error::NotFramed => Some("a PL/DI pair needs --pl and --di"),
        frame::Error::Mismatch { reason, .. } => key_advice(reason),
        _ => None,
    })
}

/// Encodes, decodes or tests a pair.
fn pair(tool: &Tool, pl: &Path, di: &Path, options: &Options) -> Result<()> {
    let run = if tool.common.decode || tool.common.test { pair::decode } else { pair::encode };
    run(tool, pl, di, options).map_err(|error| match key_advice(&error.to_string()) {
        None => error,
        Some(advice) => anyhow!("{error}; {advice}"),
    })
}

/// The flags to change, if `message` says that the permutation is not the one that was used.
fn key_advice(message: &str) -> Option<&'static str> {
    if message.ends_with("made without a permutation") {
        Some("leave out --seed and --permutation")
    } else if message.contains("made with a") && message.contains(" permutation") {
        Some("give its --seed or --permutation")
    } else {
        None
    }
}

/// Writes the permutation that encoding would use.
fn print_permutation(tool: &Tool, options: &Options) -> Result<()> {
    let (width, permutation) = options.for_encoding();
    let mut output = tool.output(Data::Plain)?;
    let written = permutation.unwrap_or_else(|| Permutation::identity(width)).write_to(&mut output);
    written.with_context(|| output.name().to_owned())?;
    Output::commit([output])
}

/// Reads a permutation of `width`, or of the width that its size suggests.
///
/// `data` are the other inputs, which cannot share standard input with it.
fn read_permutation(
    tool: &Tool,
    path: &Path,
    width: Option<Width>,
    data: &[&Path],
) -> Result<Permutation> {
    if is_standard(path) && data.iter().copied().any(is_standard) {
        return Err(usage("the permutation and the data cannot both be standard input"));
    }
    let mut input = tool.open(path, Data::Plain)?;
    let name = input.name().to_owned();
    let saved = input.contents(MAX_PERMUTATION_FILE).with_context(|| name.clone())?;
    let suggested = || {
        let decoded = text::decode(&saved);
        let rows = text::lines(&decoded).filter(|row| row.iter().any(u8::is_ascii_digit)).count();
        let distance = |width: &Width| width.bits().abs_diff(rows.max(1).ilog2());
        Width::ALL.into_iter().min_by_key(distance).expect("there are widths")
    };
    let read = Permutation::read(width.unwrap_or_else(suggested), &saved);
    let (permutation, warning) =
        read.map_err(|error| match Permutation::parse(suggested(), &saved) {
            Ok(other) => anyhow!("{name}: {error}; it fits -D {}", other.width().bits()),
            Err(_) => anyhow!("{name}: {error}"),
        })?;
    if let Some(warning) = warning {
        tool.warn(&name, warning);
    }
    Ok(permutation)
}
