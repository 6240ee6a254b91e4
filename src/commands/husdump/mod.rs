//! `husdump`: shows and converts embroidery designs, one or a whole collection.
//!
//! The inputs are first listed (`collection`), and perhaps sorted into designs and their copies
//! (`best`). Each design is then read (`source`), converted on any thread (`recipe`, `workers`) and
//! written in its turn (`destination`), as a file or as a card of the `catalogue`.

mod archive;
mod best;
mod catalogue;
mod code_page;
mod collection;
mod destination;
mod edits;
mod fat;
mod flags;
mod folder;
mod job;
mod listed;
mod machine;
mod naming;
mod part;
mod raw;
mod recipe;
mod recognise;
mod source;
mod stick;
mod tally;
mod tree;
mod unread;
mod unsupported;
mod workers;

use std::process::ExitCode;

use anyhow::Result;

use crate::cli::{self, Tool};
use crate::embroidery::Format;
use collection::Collection;
use destination::Destination;
use flags::Arguments;
use job::{Job, Materials};
use recipe::{Recipe, Target};

/// Runs the command.
pub fn main() -> ExitCode {
    cli::main("husdump", |arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments, tool: &Tool) -> Result<()> {
    if arguments.raw {
        return raw::run(tool);
    }
    let recipe = Recipe::of(arguments, tool)?;
    let folder = arguments.output_dir.as_deref().filter(|_| !tool.common.test);
    let is_batch = folder.is_some() || recipe.target == Target::Format(Format::Html);
    // Files are listed first, so that no output is one of them. Pipes are read last, so that an
    // output that cannot be made is reported without waiting for them.
    let mut collection = Collection::list(tool, arguments, recipe.compares_copies, is_batch);
    let mut destination = Destination::open(tool, &recipe, folder)?;
    collection.complete();

    // Counting the cores takes a twentieth of the time that one design does.
    let threads =
        if collection.len() > 1 { tool.common.threads().min(collection.len()) } else { 1 };
    let is_catalogue = recipe.writes_one_page && collection.needs_names();
    let choices;
    let jobs: Box<dyn Iterator<Item = (Job, Option<Materials>)>> = if recipe.compares_copies {
        choices = best::choose(&mut collection, &recipe, threads)?;
        destination.prepare(&collection, choices.iter().map(|it| it.relative(&collection)))?;
        Box::new(choices.iter().map(|choice| choice.read(&mut collection, is_catalogue)))
    } else {
        destination
            .prepare(&collection, collection.positions().map(|it| collection.relative(it)))?;
        let read = collection.positions().map(|position| collection.read(position));
        Box::new(read.map(|(job, files)| (job, files.map(Materials::from))))
    };
    let delivered = workers::map_in_order(
        jobs,
        threads,
        |materials| match materials? {
            materials if is_catalogue => Some(recipe.card(materials)),
            materials => Some(recipe.convert(materials, folder.is_some())),
        },
        |job, converted| destination.deliver(job, converted),
    );
    destination.finish(delivered)
}
