//! `husdump`: shows and converts embroidery designs, one or a whole collection.
//!
//! The inputs are first listed (`collection`), and perhaps sorted into designs and their copies
//! (`best`, which takes their folders from `folder_names` and `repeats`). Each design is then read
//! (`source`), converted on any thread (`conversion`, `workers`) and written in its turn
//! (`destination`), as a file or as a card of the `catalogue`.

mod archive;
mod best;
mod catalogue;
mod code_page;
mod collection;
mod conversion;
mod destination;
mod edits;
mod fat;
mod flags;
mod folder;
mod folder_names;
mod job;
mod machine;
mod mode;
mod naming;
mod output_tree;
mod part;
mod path_list;
mod raw;
mod recognise;
mod repeats;
mod source;
mod spool;
mod stick;
mod tally;
mod unread;
mod unsupported;
mod workers;

use std::process::ExitCode;

use anyhow::Result;

use crate::cli::{self, Tool};
use crate::embroidery::Format;
use collection::Collection;
use conversion::{Conversion, Target};
use destination::Destination;
use flags::Arguments;
use job::{ChosenCopies, Job, Loaded};
use mode::Mode;

/// Runs the command.
pub fn main() -> ExitCode {
    cli::main("husdump", |arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments, tool: &Tool) -> Result<()> {
    if arguments.raw {
        return raw::run(tool);
    }
    let conversion = Conversion::of(arguments, tool)?;
    let folder = arguments.output_dir.as_deref().filter(|_| !tool.common.test);
    let is_batch = folder.is_some() || conversion.target == Target::Format(Format::Html);
    // Files are listed first, so that no output is one of them. Pipes are read last, so that an
    // output that cannot be made is reported without waiting for them.
    let mut collection = Collection::list(tool, arguments, conversion.mode, is_batch);
    let mut destination = Destination::open(tool, &conversion, folder)?;
    collection.complete();

    // Counting the cores takes a twentieth of the time that one design does.
    let threads =
        if collection.len() > 1 { tool.common.threads().min(collection.len()) } else { 1 };
    let is_catalogue = conversion.mode == Mode::Page && collection.needs_names();
    let choices;
    let jobs: Box<dyn Iterator<Item = (Job, Loaded<ChosenCopies>)>> =
        if conversion.mode != Mode::EachFile {
            choices = best::choose(&mut collection, &conversion, threads)?;
            destination.prepare(&collection, choices.iter().map(|it| it.relative(&collection)))?;
            Box::new(choices.iter().map(|choice| choice.read(&mut collection, is_catalogue)))
        } else {
            destination
                .prepare(&collection, collection.positions().map(|it| collection.relative(it)))?;
            let read = collection.positions().map(|position| collection.read(position));
            Box::new(
                read.map(|(job, files)| (job, files.map(|(origin, files)| (origin, files.into())))),
            )
        };
    let delivered = workers::map_in_order(
        jobs,
        threads,
        |chosen| match chosen {
            chosen if is_catalogue => conversion.card(chosen),
            chosen => conversion.convert(chosen, folder.is_some()),
        },
        |job, converted| destination.deliver(job, converted),
    );
    destination.finish(delivered)
}
