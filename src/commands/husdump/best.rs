//! `--best`: one result for each design, made from the best of its copies.
//!
//! Every file is read once to be measured, and only the chosen copies are read again.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::catalogue::Listing;
use super::collection::{Collection, Position};
use super::conversion::Conversion;
use super::job::{ChosenCopies, Job, Loaded, explain_error};
use super::recognise::without_format_folders;
use super::workers;
use crate::cli::progress;
use crate::embroidery::Format;
use crate::embroidery::copies::{self, Summary};

/// The copies that were chosen for one design.
pub struct Choice {
    stitches: Position,
    colours: Position,
    /// The copy that is in the wanted format already.
    original: Option<Position>,
    /// The position and the format of every copy.
    copies: Vec<(Position, Option<Format>)>,
}

/// Measures every file, and reports those that cannot be read.
pub fn choose(
    collection: &mut Collection<'_>,
    conversion: &Conversion,
    threads: usize,
) -> Result<Vec<Choice>> {
    let (mut summaries, mut files, mut errors) = (Vec::new(), Vec::new(), Vec::new());
    progress::start_items("files", Some(collection.len() as u64));
    let jobs = collection.positions().map(|position| {
        let (job, files) = collection.read(position);
        ((position, job), files)
    });
    let measured = workers::map_in_order(
        jobs,
        threads,
        |files| {
            let (design, _) = conversion.read(&files)?;
            let name = files.file_name.file_stem().unwrap_or_default().to_string_lossy();
            let is_original = conversion.is_original(&files, &design);
            Ok((Summary::new(&name, &design), is_original, design.source))
        },
        |(position, Job { name, .. }), measured| {
            match measured.and_then(|(origin, it)| explain_error(&origin.input, &name, it)) {
                Ok((summary, is_original, format)) => {
                    summaries.push(summary);
                    files.push((position, is_original, format));
                }
                Err(error) => errors.push(error),
            }
            progress::advance_items(1);
            Ok(())
        },
    );
    progress::stop();
    measured?;
    errors.into_iter().for_each(|error| collection.fail(error));
    let choices = copies::find(&summaries).into_iter().map(|copies| {
        let all = || copies.files.iter().map(|&it| files[it]);
        let mut ranked = [files[copies.stitches]].into_iter().chain(all());
        Choice {
            stitches: files[copies.stitches].0,
            colours: files[copies.colours].0,
            original: ranked
                .find(|&(_, is_original, _)| is_original)
                .map(|(position, ..)| position),
            copies: all().map(|(position, _, format)| (position, format)).collect(),
        }
    });
    Ok(choices.collect())
}

impl Choice {
    /// The copy that the result is named after.
    fn namesake(&self) -> Position {
        self.original.unwrap_or(self.stitches)
    }

    /// The design's [relative path](Job::relative).
    pub fn relative(&self, collection: &Collection<'_>) -> PathBuf {
        let path = collection.relative(self.namesake());
        let folder = without_format_folders(path.parent().unwrap_or(Path::new("")));
        folder.join(path.file_name().unwrap_or_default())
    }

    /// Reads each of the chosen copies once. If `is_listed` in a catalogue, the names of the other
    /// copies are collected too.
    pub fn read(
        &self,
        collection: &mut Collection<'_>,
        is_listed: bool,
    ) -> (Job, Loaded<ChosenCopies>) {
        let (mut job, namesake) = collection.read(self.namesake());
        job.relative = self.relative(collection);
        let (origin, namesake) = match namesake {
            Ok(loaded) => loaded,
            Err(error) => return (job, Err(error)),
        };
        let copies = self.copies.iter().filter(|_| is_listed);
        let copies = copies.map(|&(at, format)| (collection.location(at), format)).collect();
        let listing = Listing { relative: job.relative.clone(), copies };
        let mut read = |position| {
            if position == self.namesake() {
                return Ok(namesake.clone());
            }
            collection.read(position).1.map(|(_, files)| files)
        };
        let chosen = read(self.stitches).and_then(|stitches| {
            let colours =
                (self.colours != self.stitches).then(|| read(self.colours)).transpose()?;
            let original = self.original.map(|_| namesake.clone());
            Ok((origin, ChosenCopies { stitches, colours, original, listing }))
        });
        (job, chosen)
    }
}
