//! `husdump`: shows and converts embroidery designs.

use std::process::ExitCode;

use bitmill::cli::husdump::{self, Target};
use bitmill::cli::{self, Common};
use bitmill::hus::{Format, Stream};
use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

const STREAMS: [(&str, Stream); 3] =
    [("attr", Stream::Attribute), ("x", Stream::X), ("y", Stream::Y)];

const EXAMPLES: &str = "\
Examples:
  husdump --to info *.hus          size, counts and threads of each
  husdump rose.vip -o rose.png     a picture
  husdump rose.dst -o rose.hus     convert for an older machine";

/// Show and convert HUS, VIP, DST and CSV embroidery designs
#[derive(Parser)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("encode", |flag| flag.help("Write HUS, unless --to or -o names a format")))]
#[command(mut_arg("decode", |flag| flag.help("Write text, unless --to or -o names a format (the default)")))]
#[command(mut_arg("threads", |flag| flag.hide(true)))]
struct Arguments {
    /// What to write [default: by the suffix of -o, or else text]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = one_of(husdump::FORMATS))]
    to: Option<Format>,

    /// Write one decompressed stream, raw
    #[arg(long, value_name = "NAME", conflicts_with_all = ["to", "size"], value_parser = one_of(STREAMS))]
    stream: Option<Stream>,

    /// The longer side of a PNG, up to 8192 [default: 800]
    #[arg(long, value_name = "PIXELS", value_parser = clap::value_parser!(u32).range(1..=8192))]
    size: Option<u32>,

    #[command(flatten)]
    common: Common,
}

fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(name, _)| name)).map(move |chosen| {
        choices
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&chosen))
            .expect("clap checked it")
            .1
    })
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::main(
        "husdump",
        |arguments: &Arguments| &arguments.common,
        |arguments, tool| {
            let target = match arguments.stream {
                Some(stream) => Target::Stream(stream),
                None => Target::choose(tool, arguments.to, arguments.size)?,
            };
            husdump::run(tool, target)
        },
    )
}
