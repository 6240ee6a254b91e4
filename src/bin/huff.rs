//! Adaptive Huffman compression.

use std::process::ExitCode;

use bitmill::cli::framed::Framed;
use bitmill::cli::{self, Common};
use bitmill::huff::Algorithm;
use bitmill::huff::bare::Format;
use clap::{Parser, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  echo 'hello world' | huff -e | huff -d
  huff notes.txt -o notes.huff
  huff -l notes.huff
  tar -I huff -cf docs.tar.huff docs
  huff -d --classic old.bin";

/// Compress or decompress with an adaptive Huffman code
#[derive(Parser)]
#[command(after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    common: Common,

    /// How the code follows the data
    #[arg(short, long, value_name = "NAME", default_value = "fgk")]
    algorithm: AlgorithmName,

    /// Write or read the bare bit stream, with no header or checksum
    #[arg(long, conflicts_with = "framed")]
    raw: bool,

    /// Write or read the bare stream of the original huff
    #[arg(long, conflicts_with_all = ["framed", "raw", "algorithm"])]
    classic: bool,

    #[command(flatten)]
    framed: Framed,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlgorithmName {
    Fgk,
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::main(
        "huff",
        |arguments: &Arguments| &arguments.common,
        |arguments, tool| match arguments.algorithm {
            _ if arguments.classic => cli::huff::bare(tool, Format::Classic),
            AlgorithmName::Fgk if arguments.raw => cli::huff::bare(tool, Format::Fgk),
            AlgorithmName::Fgk => cli::huff::framed(tool, &arguments.framed, Algorithm::Fgk),
        },
    )
}
