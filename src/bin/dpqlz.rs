//! `dpqlz`: compresses diropql programs.

use std::process::ExitCode;

use bitmill::cli::dpqlz::{Mode, parse_max_size};
use bitmill::cli::{self, Common, Tool};
use bitmill::dpqlz::{MAX_SIZE, Options, SuffixSort};
use clap::{Parser, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  dpqlz hello.dpql -o hello.dpqlz     compress a program
  dpqlz -d hello.dpqlz                get its commands back
  echo hi | dpql -e | dpqlz | dpql    write, compress and run one
  echo iiipodq | dpqlz --explain      see each stage";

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

    /// Show the result of every stage of encoding, or with -d of decoding
    #[arg(long, conflicts_with_all = ["list", "test"])]
    explain: bool,

    /// Refuse to encode a program with comments, which cannot be stored
    #[arg(long)]
    strict: bool,

    /// Accept at most SIZE commands, up to 2G [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = parse_max_size)]
    max_size: Option<u64>,

    /// How to sort suffixes; the file is the same
    #[arg(long, value_name = "NAME", default_value = "sais")]
    suffix_sort: SortName,
}

#[derive(Clone, Copy, ValueEnum)]
enum SortName {
    Sais,
    Dc3,
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::main("dpqlz", |arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments, tool: &Tool) -> anyhow::Result<()> {
    let mode = match tool.common.decode || tool.common.test {
        _ if arguments.list => Mode::List,
        true => Mode::Decode,
        false => Mode::Encode { strict: arguments.strict },
    };
    let mut options = Options::default();
    // A listing builds no program, and is how to learn what limit a file needs.
    let usual_limit = if mode == Mode::List { MAX_SIZE } else { options.max_size };
    options.max_size = arguments.max_size.unwrap_or(usual_limit);
    options.suffix_sort = match arguments.suffix_sort {
        SortName::Sais => SuffixSort::Sais,
        SortName::Dc3 => SuffixSort::Dc3,
    };
    cli::dpqlz::run(tool, mode, arguments.explain, &options)
}
