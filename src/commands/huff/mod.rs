//! `huff`: its flags, and the stream that they choose.

mod streams;
mod taster;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use crate::cli::framed::Framed;
use crate::cli::{self, Common, Tool};
use crate::huff::bare::Format;
use crate::huff::{Algorithm, Options, WordSize};

const EXAMPLES: &str = "\
Examples:
  echo 'hello world' | huff -e | huff -d
  huff -a planes model.safetensors -o model.huff
  huff -a fast notes.txt -o notes.huff
  huff -l notes.huff
  huff -a vitter --symbol-bits 16 utf16.txt -o utf16.huff
  huff -d --range 200M:2M model.huff -o tensor
  huff -r -a planes --rm checkpoints
  tar --use-compress-program huff -cf docs.tar.huff docs
  huff -d --classic old.bin";

/// Compress or decompress with a Huffman code
#[derive(Parser)]
#[command(after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    common: Common,

    /// The coder; planes is the one for numbers
    #[arg(short, long, value_name = "NAME", default_value = "fgk")]
    algorithm: AlgorithmName,

    /// Code single bytes, or pairs for UTF-16 text and 16-bit samples
    #[arg(long, value_name = "BITS", default_value = "8")]
    symbol_bits: SymbolBits,

    /// With -a planes: take words of N bytes (1, 2, 3, 4 or 8) instead of finding their size
    #[arg(long, value_name = "N", value_parser = parse_word_size, conflicts_with_all = ["raw", "classic"])]
    word_size: Option<WordSize>,

    /// Write or read the bare bit stream, with no header or checksum
    #[arg(long, conflicts_with = "framed")]
    raw: bool,

    /// Write or read the bare stream of the original huff
    #[arg(long, conflicts_with_all = ["framed", "raw", "algorithm"])]
    classic: bool,

    #[command(flatten)]
    framed: Framed,

    /// No effect, nor have -2 to -9: gzip's levels are accepted, and -a chooses the coder
    #[arg(short = '1', short_aliases = ['2', '3', '4', '5', '6', '7', '8', '9'])]
    level: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlgorithmName {
    Fgk,
    Vitter,
    Fast,
    Planes,
}

#[derive(Clone, Copy, ValueEnum)]
enum SymbolBits {
    #[value(name = "8")]
    Eight,
    #[value(name = "16")]
    Sixteen,
}

fn parse_word_size(text: &str) -> Result<WordSize, &'static str> {
    text.parse().ok().and_then(WordSize::new).ok_or("a word has 1, 2, 3, 4 or 8 bytes")
}

/// Runs the command.
pub fn main() -> ExitCode {
    cli::main("huff", |arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments, tool: &Tool) -> Result<()> {
    let algorithm = match (arguments.algorithm, arguments.symbol_bits) {
        (AlgorithmName::Fgk, SymbolBits::Eight) => Algorithm::Fgk,
        (AlgorithmName::Fgk, SymbolBits::Sixteen) => Algorithm::Fgk16,
        (AlgorithmName::Vitter, SymbolBits::Eight) => Algorithm::Vitter,
        (AlgorithmName::Vitter, SymbolBits::Sixteen) => Algorithm::Vitter16,
        (AlgorithmName::Fast, SymbolBits::Eight) => Algorithm::Fast,
        (AlgorithmName::Planes, SymbolBits::Eight) => Algorithm::Planes,
        (AlgorithmName::Fast | AlgorithmName::Planes, SymbolBits::Sixteen) => {
            return Err(cli::usage("--symbol-bits 16 needs -a fgk or -a vitter"));
        }
    };
    if !(arguments.raw || arguments.classic) {
        let (block_size, word_size) = (arguments.framed.block_size, arguments.word_size);
        let options = Options { algorithm, block_size, word_size };
        let is_ignored = options.word_size.is_some() && algorithm != Algorithm::Planes;
        if is_ignored && arguments.framed.encodes(tool) {
            return Err(cli::usage("--word-size needs -a planes"));
        }
        return streams::framed(tool, &arguments.framed, &options);
    }
    let format = match algorithm {
        Algorithm::Fgk if arguments.classic => Format::Classic,
        Algorithm::Fgk => Format::Fgk,
        Algorithm::Vitter => Format::Vitter,
        Algorithm::Fast => return Err(cli::usage("-a fast has no bare stream; drop --raw")),
        Algorithm::Planes => return Err(cli::usage("-a planes has no bare stream; drop --raw")),
        _ => return Err(cli::usage("a bare stream has 8-bit symbols; drop --symbol-bits 16")),
    };
    streams::bare(tool, &arguments.framed, format)
}
