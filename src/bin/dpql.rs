//! `dpql`: runs diropql programs, and writes them from text.

use std::process::ExitCode;

use bitmill::cli::{self, Common};
use bitmill::dpql::{Engine, Options};
use clap::{Parser, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  dpql hello.dpql                      run a program, plain or diropqlz
  echo hi | dpql -e | dpql             write a program that prints hi, and run it
  tr -cd '<>+.[]-' < a.b | tr '<>+.[]-' lriopqd | dpql --wrap
                                       run Brainfuck that reads no input";

/// Run diropql programs, or write one that prints the input
#[derive(Parser)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("encode", |flag| flag.help("Write a short program that prints the input")))]
#[command(mut_arg("decode", |flag| flag.help("Run the program (the default)")))]
#[command(mut_arg("test", |flag| flag.help("Check the program and do not run it")))]
#[command(mut_arg("threads", |flag| flag.hide(true)))]
#[command(mut_arg("force", |flag| flag.hide(true)))]
struct Arguments {
    /// Let cells wrap modulo 256, and not stop at 0 and 255
    #[arg(long)]
    wrap: bool,

    /// What runs the program [default: the quickest]
    #[arg(long, value_name = "NAME")]
    engine: Option<EngineName>,

    /// Fail rather than execute more than N commands; K, M and G are allowed
    #[arg(long, value_name = "N", value_parser = cli::parse_size)]
    max_steps: Option<u64>,

    /// Show each command, with the pointer and the cell, on standard error
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Jit,
    Interpreter,
    Reference,
}

impl Arguments {
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.wrap = self.wrap;
        options.max_steps = self.max_steps;
        options.engine = match self.engine {
            None => Engine::Auto,
            Some(EngineName::Jit) => Engine::Jit,
            Some(EngineName::Interpreter) => Engine::Interpreter,
            Some(EngineName::Reference) => Engine::Reference,
        };
        options
    }
}

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

fn main() -> ExitCode {
    cli::main(
        "dpql",
        |arguments: &Arguments| &arguments.common,
        |arguments, tool| {
            if !tool.common.encode || tool.common.test {
                return cli::dpql::run(tool, &arguments.options(), arguments.trace);
            }
            if arguments.engine.is_some() || arguments.max_steps.is_some() || arguments.trace {
                return Err(cli::usage("--engine, --max-steps and --trace do not apply to -e"));
            }
            cli::dpql::encode(tool)
        },
    )
}
