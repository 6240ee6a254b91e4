//! `emod`: its flags, and which mode they ask for.

mod binary;
mod chart;
mod modes;
pub(crate) mod numbers;
mod sheet;
mod source;
#[cfg(test)]
mod tests;
mod tuner;

use std::num::NonZero;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use self::binary::IntType;
use self::numbers::tokens::Separator;
use self::sheet::cell::Decimal;
use self::sheet::selector::Column;
use self::source::NumberFormat;
use crate::cli::{self, Common, Tool, usage};
use crate::emod::{Integer, Schedule};

const EXAMPLES: &str = "\
Examples:
  seq 1000 | emod -m 13 | emod -d -m 13
  emod --delta --signed readings.txt -o readings.emod
  emod -m \"$(emod --tune gaps.txt)\" gaps.txt -o gaps.emod
  emod --column reading meters.csv -o readings.emod
  emod --ints u32le counts.bin -o counts.emod
  emod --chart -m 1 -m 13 -m 128 -o lengths.svg";

/// The flags that apply only when there is input to read.
const ABOUT_INPUT: [&str; 9] =
    ["files", "decode", "test", "tune", "signed", "delta", "ints", "separator", "column"];

/// Encode integers as variable-length bytes with EncodeMod, and decode them
#[derive(Parser)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("threads", |flag| flag.hide(true)))]
#[command(mut_arg("test", |flag| flag.help("Check an encoded stream and write nothing")))]
struct Arguments {
    /// The modulus, or a list such as 192,170,127 with one for each byte; the last repeats [default: 128]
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

    /// An extra separator for text input, such as a comma; with --column, the only delimiter
    #[arg(long, value_name = "CHAR", conflicts_with = "ints", value_parser = separator)]
    separator: Option<Separator>,

    /// Read one column of a CSV or similar file, by its heading or its number from 1
    #[arg(long, value_name = "NAME|N", conflicts_with_all = ["ints", "test"])]
    column: Option<Column>,

    /// The column's decimal mark, . or , so that the other marks thousands [default: detected]
    #[arg(long, value_name = "CHAR", requires = "column", value_parser = decimal_mark)]
    decimal_mark: Option<Decimal>,

    /// Print the values at which the encoded length grows; several -m or -b get a line each
    #[arg(long, conflicts_with_all = ABOUT_INPUT, conflicts_with = "chart")]
    steps: bool,

    /// Print the schedule of up to three entries that codes the input smallest
    #[arg(long, conflicts_with_all = ["decode", "test", "schedules", "bits"])]
    tune: bool,

    /// Draw encoded length against value as SVG, with a line for each -m or -b
    #[arg(long, conflicts_with_all = ABOUT_INPUT)]
    chart: bool,

    /// End the chart at VALUE, on a linear axis; K, M and G are allowed
    #[arg(long, value_name = "VALUE", value_parser = last_value)]
    max: Option<NonZero<u64>>,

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

fn decimal_mark(text: &str) -> Result<Decimal, &'static str> {
    match text {
        "." => Ok(Decimal::Point),
        "," => Ok(Decimal::Comma),
        _ => Err("expected a point or a comma"),
    }
}

fn last_value(text: &str) -> Result<NonZero<u64>, String> {
    NonZero::new(cli::parse_size(text)?).ok_or_else(|| "the axis must end above 0".into())
}

fn run<T: Integer>(arguments: &Arguments, tool: &Tool) -> Result<()> {
    let mut schedules = [&arguments.schedules[..], &arguments.bits].concat();
    if schedules.is_empty() {
        schedules.push(Schedule::default());
    }
    let Arguments { ints, separator, decimal_mark: decimal, delta, .. } = *arguments;
    let format =
        NumberFormat { ints, separator, column: arguments.column.as_ref(), decimal, delta };
    if tool.common.decode && format.column.is_some() {
        return Err(usage("--column chooses numbers to encode, and does not apply to -d"));
    }
    if arguments.max.is_some() && !arguments.chart {
        return Err(usage("--max applies only to --chart"));
    }
    match &schedules[..] {
        all if arguments.chart => modes::chart(tool, all, arguments.max),
        [_] if arguments.tune => modes::tune::<T>(tool, format),
        all if arguments.steps => modes::steps(tool, all),
        [one] if tool.common.decode || tool.common.test => modes::decode::<T>(tool, one, format),
        [one] => modes::encode::<T>(tool, one, format),
        _ => Err(usage(
            "only --steps and --chart take more than one -m or -b; a schedule is -m 192,170,127",
        )),
    }
}

/// Runs the command.
pub fn main() -> ExitCode {
    cli::main(
        "emod",
        |arguments: &Arguments| &arguments.common,
        |arguments, tool| {
            if arguments.signed { run::<i64>(arguments, tool) } else { run::<u64>(arguments, tool) }
        },
    )
}
