//! `husdump`: shows and converts embroidery designs, one or a whole collection.
//!
//! The inputs are first listed (`collection`). Each design is then read (`job`), converted on
//! any thread (`recipe`, `workers`) and written in its turn (`destination`).

mod archive;
mod collection;
mod destination;
mod flags;
mod job;
mod listed;
mod naming;
mod part;
mod recipe;
mod workers;

use std::process::ExitCode;

use anyhow::Result;

use crate::cli::{self, Tool};
use crate::embroidery::Format;
use collection::Collection;
use destination::Destination;
use flags::Arguments;
use recipe::{Recipe, Target};

/// Runs the command.
pub fn main() -> ExitCode {
    cli::main("husdump", |arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments, tool: &Tool) -> Result<()> {
    let recipe = Recipe::of(arguments)?;
    let folder = arguments.output_dir.as_deref().filter(|_| !tool.common.test);
    let is_batch = folder.is_some() || recipe.target == Target::Format(Format::Html);
    // Files are listed first, so that no output is one of them. Pipes are read last, so that an
    // output that cannot be made is reported without waiting for them.
    let mut collection = Collection::list(tool, arguments, is_batch);
    let mut destination = Destination::open(tool, &recipe, folder)?;
    collection.read_pipes(tool);
    destination.prepare(&collection)?;

    // Counting the cores takes a twentieth of the time that one design does.
    let threads =
        if collection.len() > 1 { tool.common.threads().min(collection.len()) } else { 1 };
    let delivered = workers::map_in_order(
        collection.jobs(tool),
        threads,
        |files| files.map(|files| recipe.convert(files, folder.is_some())),
        |job, converted| destination.deliver(job, converted),
    );
    destination.finish(delivered)
}
