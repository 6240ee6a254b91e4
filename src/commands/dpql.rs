//! `dpql`: its flags, and the glue to its input and output.

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::{Parser, ValueEnum};

use crate::cli::{self, Common, Data, Input, Tool, progress};
use crate::dpql::{self, Engine, Options, Program};
use crate::dpqlz::envelope::Envelope;
use crate::dpqlz::file::has_signature;
use crate::{dpqlz, text};

/// The longest file that is read. A file of commands alone reaches the limit on commands at this
/// length.
const MAX_FILE_LEN: u64 = u32::MAX as u64;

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
    /// Let cells wrap modulo 256, instead of clamping at 0 and 255
    #[arg(long)]
    wrap: bool,

    /// The execution engine [default: the fastest available]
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
        let engine = match self.engine {
            None => Engine::Auto,
            Some(EngineName::Jit) => Engine::Jit,
            Some(EngineName::Interpreter) => Engine::Interpreter,
            Some(EngineName::Reference) => Engine::Reference,
        };
        Options { wrap: self.wrap, max_steps: self.max_steps, engine }
    }
}

/// Runs the command.
pub fn main() -> ExitCode {
    cli::main(
        "dpql",
        |arguments: &Arguments| &arguments.common,
        |arguments, tool| {
            if !tool.common.encode || tool.common.test {
                return run(tool, &arguments.options(), arguments.trace);
            }
            if arguments.engine.is_some() || arguments.max_steps.is_some() || arguments.trace {
                return Err(cli::usage("--engine, --max-steps and --trace do not apply to -e"));
            }
            encode(tool)
        },
    )
}

/// Runs each input, or under `-t` only parses it.
fn run(tool: &Tool, options: &Options, trace: bool) -> Result<()> {
    tool.filter(Data::Plain, Data::Plain, |input, output| {
        let program = read(input)?;
        if tool.common.test {
            return Ok(());
        }
        if trace {
            // The trace shows the progress itself, and a bar would garble it.
            progress::stop();
            program.trace(output, cli::stderr(), options)?;
        } else {
            program.run(output, options)?;
        }
        Ok(())
    })
}

/// Writes a program that prints each input.
fn encode(tool: &Tool) -> Result<()> {
    tool.filter(Data::Plain, Data::Plain, |input, output| Ok(dpql::generate(input, output)?))
}

fn read(input: &mut Input) -> Result<Program> {
    // Any bytes are a program, so another tool's file would otherwise run as one.
    input.refuse_other_formats()?;
    let saved = input.read_whole(MAX_FILE_LEN)?;
    if !has_signature(&saved) {
        let text = text::decode(&saved);
        match Envelope::find(&text) {
            None => return Ok(Program::parse(&saved)?),
            Some(envelope) if envelope.is_unambiguous() => {}
            Some(envelope) => bail!(
                "line {} has diropqlz text after other text; run it with 'dpqlz -d FILE | dpql', \
                 or remove it to run the rest as a program",
                envelope.line()
            ),
        }
    }
    Ok(Program::parse(&dpqlz::decode(&saved, &dpqlz::Options::default())?)?)
}
