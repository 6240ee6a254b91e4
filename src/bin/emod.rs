//! `emod`: integers to EncodeMod bytes, and back.

use std::process::ExitCode;

use anyhow::Result;
use bitmill::cli::emod::{self, IntType, Plain, Separator};
use bitmill::cli::{self, Common, Tool, usage};
use bitmill::emod::{Integer, Schedule};
use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

const EXAMPLES: &str = "\
Examples:
  seq 1000 | emod -m 13 | emod -d -m 13
  emod --delta --signed readings.txt -o readings.emod
  emod -m \"$(emod --tune gaps.txt)\" gaps.txt -o gaps.emod
  emod --ints u32le counts.bin -o counts.emod
  emod --chart -m 1 -m 13 -m 128 -o lengths.svg";

/// What has no meaning without input.
const ABOUT_INPUT: [&str; 8] =
    ["files", "decode", "test", "tune", "signed", "delta", "ints", "separator"];

/// Code integers in as few bytes as their sizes allow, with EncodeMod
#[derive(Parser)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("threads", |flag| flag.hide(true)))]
#[command(mut_arg("test", |flag| flag.help("Check an encoded stream and write nothing")))]
struct Arguments {
    /// A modulus, or one for each byte with the last repeating, as in 192,170,127 [default: 128]
    #[arg(short = 'm', long = "mod", value_name = "SCHEDULE")]
    schedules: Vec<Schedule>,

    /// The modulus 2^N, for N from 0 to 7
    #[arg(short, long, value_name = "N", value_parser = power_of_two())]
    bits: Vec<Schedule>,

    /// Allow negative numbers, coding 0, -1, 1, ... as 0, 1, 2, ...
    #[arg(long)]
    signed: bool,

    /// Code each number's difference from the one before
    #[arg(long)]
    delta: bool,

    /// Read or write binary integers, not text
    #[arg(long, value_name = "TYPE", ignore_case = true, value_parser = int_type())]
    ints: Option<IntType>,

    /// Also split text input at this character, such as a comma
    #[arg(long, value_name = "CHAR", conflicts_with = "ints", value_parser = separator)]
    separator: Option<Separator>,

    /// Print the values at which the length grows
    #[arg(long, conflicts_with_all = ABOUT_INPUT, conflicts_with = "chart")]
    steps: bool,

    /// Print the schedule of up to three entries that codes the input smallest
    #[arg(long, conflicts_with_all = ["decode", "test", "schedules", "bits"])]
    tune: bool,

    /// Draw bytes against value as SVG, with a line for each -m or -b
    #[arg(long, conflicts_with_all = ABOUT_INPUT)]
    chart: bool,

    #[command(flatten)]
    common: Common,
}

fn power_of_two() -> impl TypedValueParser<Value = Schedule> {
    clap::value_parser!(u32).try_map(Schedule::from_bits)
}

fn int_type() -> impl TypedValueParser<Value = IntType> {
    PossibleValuesParser::new(IntType::NAMES)
        .map(|name| IntType::named(&name).expect("clap checked it"))
}

fn separator(text: &str) -> Result<Separator, &'static str> {
    let separator = text.parse().ok().and_then(Separator::new);
    separator.ok_or("expected one ASCII punctuation mark other than + or -")
}

fn run<T: Integer>(arguments: &Arguments, tool: &Tool) -> Result<()> {
    let mut schedules = [&arguments.schedules[..], &arguments.bits].concat();
    if schedules.is_empty() {
        schedules.push(Schedule::default());
    }
    let separator = arguments.separator.unwrap_or_default();
    let plain = Plain { ints: arguments.ints, separator, delta: arguments.delta };
    match &schedules[..] {
        all if arguments.chart => emod::chart(tool, all),
        [_] if arguments.tune => emod::tune::<T>(tool, plain),
        [one] if arguments.steps => emod::steps(tool, one),
        [one] if tool.common.decode || tool.common.test => emod::decode::<T>(tool, one, plain),
        [one] => emod::encode::<T>(tool, one, plain),
        _ => Err(usage("only --chart takes more than one -m or -b; a schedule is -m 192,170,127")),
    }
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::main(
        "emod",
        |arguments: &Arguments| &arguments.common,
        |arguments, tool| {
            if arguments.signed { run::<i64>(arguments, tool) } else { run::<u64>(arguments, tool) }
        },
    )
}
