//! The `npf` command.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use bitmill::cli::framed::Framed;
use bitmill::cli::{self, Common, Tool};
use bitmill::npf::{Engine, Options, Width};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, value_parser};

const EXAMPLES: &str = "\
Examples:
  npf photo.jpg -o photo.npf                    Encode to one checksummed stream
  npf -d photo.npf -o photo.jpg                 Decode it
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
        Ok(options.permutation(cli::npf::read_permutation(tool, path, width, &data)?))
    }

    fn run(&self, tool: &Tool) -> Result<()> {
        let options = self.options(tool)?;
        match (&self.pl, &self.di) {
            _ if self.print_permutation => cli::npf::print_permutation(tool, &options),
            (Some(pl), Some(di)) => cli::npf::pair(tool, pl, di, &options),
            _ => cli::npf::framed(tool, &self.framed, &options),
        }
    }
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::main("npf", |arguments: &Arguments| &arguments.common, Arguments::run)
}
