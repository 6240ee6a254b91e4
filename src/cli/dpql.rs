//! Connects `dpql` to its input and output.

use std::io;

use anyhow::Result;

use super::{Data, Input, Tool, progress};
use crate::dpql::{self, Options, Program};
use crate::dpqlz;

/// The most commands that a program may have, were it all commands.
const MAX_FILE_LEN: u64 = u32::MAX as u64;

/// Runs each input, or under `-t` only parses it.
pub fn run(tool: &Tool, options: &Options, trace: bool) -> Result<()> {
    tool.filter(Data::Plain, Data::Plain, |input, output| {
        let program = read(input)?;
        if tool.common.test {
            return Ok(());
        }
        if trace {
            // The trace shows the progress itself, and a bar would garble it.
            progress::stop();
            program.trace(output, io::stderr(), options)?;
        } else {
            program.run(output, options)?;
        }
        Ok(())
    })
}

/// Writes a program that prints each input.
pub fn encode(tool: &Tool) -> Result<()> {
    tool.filter(Data::Plain, Data::Plain, |input, output| Ok(dpql::generate(input, output)?))
}

fn read(input: &mut Input) -> Result<Program> {
    // Any bytes are a program, so another tool's file would otherwise run as one.
    input.refuse_siblings()?;
    let contents = input.contents(MAX_FILE_LEN)?;
    if dpqlz::is_diropqlz(&contents) {
        return Ok(Program::parse(&dpqlz::decode(&contents, &dpqlz::Options::default())?)?);
    }
    Ok(Program::parse(&contents)?)
}
