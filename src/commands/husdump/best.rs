//! `--best`: one result for each design, made from the best of its copies.
//!
//! Every file is read once to be measured, and only the chosen copies are read again.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use unicode_normalization::UnicodeNormalization;

use super::catalogue::{ListedCopy, Listing};
use super::collection::{Collection, Position};
use super::conversion::Conversion;
use super::folder_names::plain_folders;
use super::job::{ChosenCopies, Job, Loaded, explain_error};
use super::recognise::folded_stem;
use super::{repeats, workers};
use crate::cli::progress;
use crate::embroidery::Format;
use crate::embroidery::copies::{self, Summary};

/// The copies that were chosen for one design.
pub struct Choice {
    /// Where the result goes below the output folder.
    folder: Rc<Path>,
    stitches: Position,
    colours: Position,
    /// A copy whose threads have both true colours and names.
    names: Option<Position>,
    /// The copy that is in the wanted format already.
    original: Option<Position>,
    /// The position and the format of every copy.
    copies: Vec<(Position, Option<Format>)>,
}

/// A file that could be read.
struct Measured {
    position: Position,
    is_original: bool,
    format: Option<Format>,
    lends_names: bool,
}

/// Measures every file, and reports those that cannot be read.
pub fn choose(
    collection: &mut Collection<'_>,
    conversion: &Conversion,
    threads: usize,
) -> Result<Vec<Choice>> {
    let (files, mut summaries) = measure(collection, conversion, threads)?;
    let folders = place(collection, &files, &mut summaries);
    let choices = copies::find(&summaries).into_iter().map(|copies| {
        let all = || copies.files.iter().copied();
        let can_pass = |&it: &usize| {
            files[it].is_original && !summaries[it].lacks_a_stop_of(&summaries[copies.stitches])
        };
        let rank = |&it: &usize| Reverse((it == copies.stitches, summaries[it].cut_length));
        let original = all().filter(can_pass).min_by_key(rank);
        let namesake = original.unwrap_or(copies.stitches);
        for other in all().filter(|&it| it != namesake) {
            let doubt = summaries[other].doubt(&summaries[namesake]);
            collection.note_copy(files[other].position, files[namesake].position, doubt);
        }
        Choice {
            folder: Rc::clone(&folders[namesake]),
            stitches: files[copies.stitches].position,
            colours: files[copies.colours].position,
            names: all().find(|&it| files[it].lends_names).map(|it| files[it].position),
            original: original.map(|it| files[it].position),
            copies: all().map(|it| (files[it].position, files[it].format)).collect(),
        }
    });
    Ok(choices.collect())
}

fn measure(
    collection: &mut Collection<'_>,
    conversion: &Conversion,
    threads: usize,
) -> Result<(Vec<Measured>, Vec<Summary>)> {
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
            let has_names = design.threads.iter().any(|thread| !thread.name.is_empty());
            Ok((Summary::new(&name, &design), is_original, design.source, has_names))
        },
        |(position, Job { name, .. }), measured| {
            match measured.and_then(|(origin, it)| explain_error(&origin.input, &name, it)) {
                Ok((summary, is_original, format, has_names)) => {
                    let lends_names = has_names && summary.has_true_colours();
                    summaries.push(summary);
                    files.push(Measured { position, is_original, format, lends_names });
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
    Ok((files, summaries))
}

/// Gives each file the folder that its design belongs to, and tells its summary.
fn place(
    collection: &Collection<'_>,
    files: &[Measured],
    summaries: &mut [Summary],
) -> Vec<Rc<Path>> {
    let relative = |file: &Measured| collection.relative(file.position);
    let (mut found, mut folder_of) = (Vec::new(), Vec::new());
    for mut folder in files.iter().map(relative) {
        folder.pop();
        if found.last() != Some(&folder) {
            found.push(folder);
        }
        folder_of.push(found.len() - 1);
    }
    let plain = plain_folders(&Vec::from_iter(found.iter().map(PathBuf::as_path)));
    let folded = |it: &PathBuf| String::from_iter(it.to_string_lossy().nfkd()).to_lowercase();
    let folded = Vec::from_iter(plain.iter().map(folded));
    // In place, results add names to a folder, and the next run must still find its repeat.
    let compares_names = !collection.is_in_place();
    let originals = repeats::originals(files.iter().enumerate().map(|(index, file)| {
        let name = relative(file)
            .file_name()
            .filter(|_| compares_names)
            .map(|it| folded_stem(it.as_ref()));
        let (folder, identity) = (folded[folder_of[index]].as_ref(), summaries[index].identity());
        repeats::File { folder, name, identity }
    }));
    let plain = Vec::from_iter(plain.into_iter().map(Rc::from));
    let placed = originals.into_iter().zip(files).zip(summaries).map(|((original, file), it)| {
        let home = collection.name(file.position);
        it.place(&folded[folder_of[original]], Path::new(&home).parent());
        Rc::clone(&plain[folder_of[original]])
    });
    placed.collect()
}

impl Choice {
    /// The copy that the result is named after.
    fn namesake(&self) -> Position {
        self.original.unwrap_or(self.stitches)
    }

    /// The design's [relative path](Job::relative).
    pub fn relative(&self, collection: &Collection<'_>) -> PathBuf {
        let path = collection.relative(self.namesake());
        self.folder.join(path.file_name().unwrap_or_default())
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
        let copies = copies.map(|&(at, format)| ListedCopy {
            path: collection.location(at),
            format,
            gives_stitches: at == self.stitches,
            gives_colours: at == self.colours,
        });
        let listing = Listing { relative: job.relative.clone(), copies: copies.collect() };
        let mut read = |position| {
            if position == self.namesake() {
                return Ok(namesake.clone());
            }
            collection.read(position).1.map(|(_, files)| files)
        };
        let chosen = read(self.stitches).and_then(|stitches| {
            let colours =
                (self.colours != self.stitches).then(|| read(self.colours)).transpose()?;
            let names = self.names.filter(|&it| is_listed && it != self.colours);
            let names = names.map(&mut read).transpose()?;
            let original = self.original.map(|_| namesake.clone());
            Ok((origin, ChosenCopies { stitches, colours, names, original, listing }))
        });
        (job, chosen)
    }
}
