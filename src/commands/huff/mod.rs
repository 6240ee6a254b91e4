//! The `huff` command and its flags.

mod base;
mod base_files;
mod estimator;
mod level;
mod streams;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use self::base::NamedBase;
use self::level::LevelFlag;
use crate::cli::framed::Framed;
use crate::cli::{self, Common, Tool};
use crate::huff::bare::Format;
use crate::huff::{Algorithm, Options, RecordSize, WordSize};

const EXAMPLES: &str = "\
Examples:
  huff -a auto survey.las -o survey.huff
  huff -l -v survey.huff
  huff -r --base Llama-base --output-dir kept Llama-tuned
  echo 'hello world' | huff -e | huff -d
  huff -a vitter --symbol-bits 16 utf16.txt -o utf16.huff
  huff -d --range 200M:2M model.huff -o tensor
  huff -r -a auto --rm checkpoints
  tar --use-compress-program 'huff -a auto' -cf run.tar.huff run
  huff -d --classic old.bin";

/// Compress or decompress with a Huffman code
#[derive(Parser)]
#[command(after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    common: Common,

    /// The coder; auto is the one for numbers [default: fgk]
    #[arg(short, long, value_name = "NAME")]
    algorithm: Option<AlgorithmName>,

    /// Code the differences from a file or a folder, which decoding then needs; implies -a auto
    #[arg(long, value_name = "PATH", conflicts_with_all = ["raw", "classic"])]
    base: Vec<PathBuf>,

    /// With -a auto: take records of N bytes (1 to 1024) instead of finding their size
    #[arg(long, value_name = "N", value_parser = parse_record_size, conflicts_with_all = ["raw", "classic"])]
    record_size: Option<RecordSize>,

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

    #[command(flatten)]
    level: LevelFlag,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlgorithmName {
    Fgk,
    Vitter,
    Fast,
    Planes,
    Auto,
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

fn parse_record_size(text: &str) -> Result<RecordSize, &'static str> {
    let size = cli::parse_size(text).ok().and_then(|size| RecordSize::new(size.try_into().ok()?));
    size.ok_or("a record has from 1 to 1024 bytes")
}

/// Runs the command.
pub fn main() -> ExitCode {
    cli::main("huff", |arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments, tool: &Tool) -> Result<()> {
    let implied = if arguments.base.is_empty() { AlgorithmName::Fgk } else { AlgorithmName::Auto };
    let algorithm = match (arguments.algorithm.unwrap_or(implied), arguments.symbol_bits) {
        (AlgorithmName::Fgk, SymbolBits::Eight) => Algorithm::Fgk,
        (AlgorithmName::Fgk, SymbolBits::Sixteen) => Algorithm::Fgk16,
        (AlgorithmName::Vitter, SymbolBits::Eight) => Algorithm::Vitter,
        (AlgorithmName::Vitter, SymbolBits::Sixteen) => Algorithm::Vitter16,
        (AlgorithmName::Fast, SymbolBits::Eight) => Algorithm::Fast,
        (AlgorithmName::Planes, SymbolBits::Eight) => Algorithm::Planes,
        (AlgorithmName::Auto, SymbolBits::Eight) => Algorithm::Auto,
        (_, SymbolBits::Sixteen) => {
            return Err(cli::usage("--symbol-bits 16 needs -a fgk or -a vitter"));
        }
    };
    if !(arguments.raw || arguments.classic) {
        return run_framed(arguments, tool, algorithm);
    }
    let format = match algorithm {
        Algorithm::Fgk if arguments.classic => Format::Classic,
        Algorithm::Fgk => Format::Fgk,
        Algorithm::Vitter => Format::Vitter,
        Algorithm::Fast => return Err(cli::usage("-a fast has no bare stream; drop --raw")),
        Algorithm::Planes => return Err(cli::usage("-a planes has no bare stream; drop --raw")),
        Algorithm::Auto => return Err(cli::usage("-a auto has no bare stream; drop --raw")),
        _ => return Err(cli::usage("a bare stream has 8-bit symbols; drop --symbol-bits 16")),
    };
    streams::bare(tool, &arguments.framed, format, tool.common.verbose)
}

fn run_framed(arguments: &Arguments, tool: &Tool, algorithm: Algorithm) -> Result<()> {
    let &Arguments { word_size, record_size, ref framed, .. } = arguments;
    let needs = [
        (word_size.is_some(), Algorithm::Planes, "--word-size needs -a planes"),
        (record_size.is_some(), Algorithm::Auto, "--record-size needs -a auto"),
        (!arguments.base.is_empty(), Algorithm::Auto, "--base needs -a auto"),
    ];
    let unmet = needs.iter().find(|&&(is_given, needed, _)| is_given && needed != algorithm);
    if let Some((.., message)) = unmet.filter(|_| framed.encodes(tool)) {
        return Err(cli::usage(message));
    }
    if let [.., replaced, _] = &arguments.base[..] {
        let advice =
            "not used, as a later --base replaces it; for several files, name their folder";
        tool.warn(&format!("the base {}", replaced.display()), advice);
    }
    let open =
        |path: &PathBuf| NamedBase::open(tool, path, framed.encodes(tool), framed.is_multiple());
    let base = arguments.base.last().map(open).transpose()?;
    if !framed.encodes(tool) {
        return streams::decode(tool, framed, base.as_ref());
    }
    let (block_size, level) = (framed.block_size, arguments.level.0);
    let options = Options { algorithm, block_size, word_size, record_size, base: None, level };
    if let Some(base) = &base {
        return streams::encode_with_base(tool, framed, &options, base);
    }
    let is_watched =
        arguments.algorithm.is_none() && !tool.common.quiet && io::stderr().is_terminal();
    let advises = algorithm != Algorithm::Auto && (tool.common.verbose || is_watched);
    streams::encode(tool, framed, &options, advises)
}
