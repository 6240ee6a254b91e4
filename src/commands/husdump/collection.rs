//! Finds every design that the arguments lead to.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Error, Result, anyhow};
use walkdir::{DirEntry, WalkDir};

use super::archive::{Member, starts_as_zip};
use super::flags::Arguments;
use super::folder_names::without_format_folders;
use super::job::{self, Files, Job, Loaded, MAX_FILE_LEN, name_of};
use super::mode::Mode;
use super::path_list::PathList;
use super::recognise::{
    claimed_format, colours_beside, folded_stem, is_archive, is_colour_file, is_design,
    is_other_archive, is_other_table, is_system_junk, unread_format,
};
use super::source::{ArchivePlace, Kind, Reader, Source};
use super::unread::{self, Unread};
use super::unsupported::OTHER_ARCHIVE;
use crate::cli::inherited::STDOUT;
use crate::cli::{Tool, are_one_file, describe, is_standard};
use crate::embroidery::Format;

const SKIPPED: &str = "a ZIP file is opened only when it is named as an input, or with --best";
const TOO_DEEP: &str = "a ZIP file that lies this deep in others is not opened; unpack them first";
const UNREAD_COPY: &str = "it cannot be read, and is taken for a copy of the design of its name";
const OTHER_TABLE: &str = "this table is not a design, so it is skipped";

/// No real collection nests deeper, and the cost of a path grows with the square of its depth.
const MAX_FOLDERS: usize = 64;

/// A design's source, and its place among the designs there.
pub type Position = (usize, usize);

pub struct Collection<'a> {
    tool: &'a Tool,
    arguments: &'a Arguments,
    mode: Mode,
    reader: Reader<'a>,
    pub sources: Vec<Source>,
    unread: Vec<Unread>,
    /// How many files and folders could not be read, which has been reported.
    pub failures: usize,
    /// How many designs and archives were not read for their format, which has been reported.
    pub unopened: usize,
    /// What was said of both kinds, if a catalogue is to repeat it.
    pub missing: Vec<String>,
}

impl<'a> Collection<'a> {
    /// Finds the designs, except those in pipes, and keeps outputs from replacing any. `is_batch`
    /// says that the output suits a collection, so that a folder argument is not a mistake.
    pub fn list(tool: &'a Tool, arguments: &'a Arguments, mode: Mode, is_batch: bool) -> Self {
        let (reader, sources, unread) = (Reader::new(tool, mode), vec![], vec![]);
        let mut collection = Self {
            tool,
            arguments,
            mode,
            reader,
            sources,
            unread,
            failures: 0,
            unopened: 0,
            missing: vec![],
        };
        let paths = tool.input_paths();
        tool.protect(&paths);
        paths.into_iter().for_each(|path| collection.list_argument(path, is_batch));
        collection
    }

    fn list_argument(&mut self, path: &Path, is_batch: bool) {
        let pipe = || Source::single(path, Kind::Pipe(path.to_owned(), None));
        match (!is_standard(path)).then(|| fs::metadata(path)) {
            Some(Ok(found)) if found.is_dir() && self.arguments.takes_folders() => {
                self.list_folder(path);
            }
            Some(Ok(found)) if found.is_dir() && is_batch => {
                self.fail(anyhow!("{}: Is a directory; use -r for its designs", name_of(path)));
            }
            Some(Ok(found)) if found.is_file() && is_zip(path) => {
                self.list_archive(ArchivePlace::File(path.to_owned()), name_of(path), None);
            }
            Some(Ok(found)) if !found.is_file() && !found.is_dir() => self.sources.push(pipe()),
            None => self.sources.push(pipe()),
            Some(_) => {
                let wants_colours = self.reader.wants_colours(path);
                if let Some(colours) = wants_colours.then(|| colours_beside(path)).flatten() {
                    self.tool.protect(&[&colours]);
                }
                self.sources.push(Source::single(path, Kind::File(path.to_owned())));
            }
        }
    }

    /// Reads the pipes, which completes the list, and names the designs that cannot be read.
    pub fn complete(&mut self) {
        for mut source in std::mem::take(&mut self.sources) {
            if let Kind::Pipe(path, contents) = &mut source.kind {
                match job::read(self.tool, path, MAX_FILE_LEN) {
                    Ok(read) if starts_as_zip(&read.1) => {
                        self.list_archive(ArchivePlace::Pipe(read), source.name, None);
                        continue;
                    }
                    read => *contents = Some(read),
                }
            }
            self.sources.push(source);
        }
        let unread = std::mem::take(&mut self.unread);
        let (alone, copies) =
            unread::split_off_copies(unread, self.positions().map(|it| self.relative(it)));
        alone.iter().for_each(|file| self.leave_unopened(&file.name, file.advice));
        for file in copies.iter().filter(|_| self.explains_each_file()) {
            self.tool.say(format_args!("{}: {UNREAD_COPY}", file.name));
        }
    }

    pub fn len(&self) -> usize {
        self.sources.iter().map(|source| source.designs.len()).sum()
    }

    /// Every design, in order.
    pub fn positions(&self) -> impl Iterator<Item = Position> + Clone + use<> {
        let counts = Vec::from_iter(self.sources.iter().map(|source| source.designs.len()));
        let designs = |(source, count)| (0..count).map(move |design| (source, design));
        counts.into_iter().enumerate().flat_map(designs)
    }

    /// A design's [relative path](Job::relative).
    pub fn relative(&self, (source, design): Position) -> PathBuf {
        self.sources[source].prefix.join(self.sources[source].designs.get(design))
    }

    /// Whether the output folder is one of those that were searched.
    pub fn is_in_place(&self) -> bool {
        let output = self.arguments.output_dir.as_deref().filter(|output| output.is_dir());
        self.sources.iter().any(|source| match (&source.kind, output) {
            (Kind::Folder { root, .. }, Some(output)) => are_one_file([root, output], STDOUT),
            _ => false,
        })
    }

    /// Whether a report has to say which file each of its parts is about.
    pub fn needs_names(&self) -> bool {
        let sources = || self.sources.iter();
        sources().any(|source| matches!(source.kind, Kind::Folder { .. } | Kind::Archive { .. }))
            || (sources().len() > 1 && !sources().all(Source::is_standard_input))
    }

    pub fn read(&mut self, (source, design): Position) -> (Job, Loaded<Files>) {
        self.reader.job(&mut self.sources[source], design)
    }

    /// What messages call a design.
    pub fn name(&self, (source, design): Position) -> String {
        self.sources[source].name_of(design)
    }

    /// Where a design lies: its name in messages, without a start that all the designs share.
    pub fn location(&self, position: Position) -> String {
        without_input(self.tool, &self.name(position)).into()
    }

    fn list_folder(&mut self, root: &Path) {
        // What an earlier run wrote is not converted again.
        let output = self.arguments.output_dir.as_deref().filter(|output| output.is_dir());
        let is_searched = |entry: &DirEntry| {
            let is_it = |output| are_one_file([entry.path(), output], STDOUT);
            let is_output = entry.file_type().is_dir() && output.is_some_and(is_it);
            !is_output && !is_system_junk(entry.file_name())
        };
        let [mut designs, mut archives, mut unread] = [(); 3].map(|()| PathList::default());
        let mut has_colour_files = false;
        for entry in WalkDir::new(root).min_depth(1).into_iter().filter_entry(is_searched) {
            let entry = match entry {
                Ok(entry) if is_file(&entry) => entry,
                Ok(_) => continue,
                Err(error) => {
                    let name = name_of(error.path().unwrap_or(root));
                    let error = error.into_io_error().map_or(anyhow!("a loop"), Error::from);
                    self.fail(error.context(name));
                    continue;
                }
            };
            let path = entry.path();
            let relative = path.strip_prefix(root).expect("it was found there");
            if self.refuses_depth(&name_of(root), relative) {
                continue;
            }
            if is_design(path) {
                self.tool.protect(&[path]);
                if is_other_table(path, |len| head_at(path, len)) {
                    self.note(&name_of(path), OTHER_TABLE);
                } else {
                    designs.push(relative);
                }
            } else if is_archive(path) || is_other_archive(path) {
                archives.push(relative);
            } else if unread_format(path).is_some() {
                unread.push(relative);
            }
            has_colour_files |= is_colour_file(path);
        }
        [&mut designs, &mut archives, &mut unread].into_iter().for_each(PathList::sort);
        let coloured = designs.iter().filter(|it| self.reader.wants_colours(it));
        for design in coloured.take_while(|_| has_colour_files) {
            colours_beside(&root.join(design)).inspect(|path| self.tool.protect(&[path]));
        }
        unread.iter().for_each(|it| self.add_unread(name_of(&root.join(it)), it.to_owned()));
        let kind = Kind::Folder { root: root.to_owned(), has_colour_files };
        self.sources.push(Source { name: name_of(root), prefix: PathBuf::new(), kind, designs });
        for relative in archives.iter() {
            let path = root.join(relative);
            let name = name_of(&path);
            if is_other_archive(&path) {
                self.leave_unopened(&name, OTHER_ARCHIVE);
            } else if self.mode != Mode::EachFile {
                self.list_archive(ArchivePlace::File(path), name, Some(relative));
            } else {
                self.tool.warn(&name, SKIPPED);
            }
        }
    }

    /// `found_at` is its path within the collection, unless it was named as an input.
    fn list_archive(&mut self, place: ArchivePlace, name: String, found_at: Option<&Path>) {
        let listed: Result<_> =
            place.open(self.tool, &mut self.reader.spool).and_then(|(_, mut archive)| {
                Ok((archive.members(self.arguments.zip_encoding)?, archive))
            });
        let (mut members, mut archive) = match listed {
            Ok(listed) => listed,
            Err(error) if error.to_string() == name => return self.fail(error),
            Err(error) => return self.fail(error.context(name)),
        };
        members.retain(|Member { path, .. }| {
            !path.iter().any(is_system_junk) && !self.refuses_depth(&name, path)
        });
        let prefix = found_at.map_or_else(PathBuf::new, |path| folder_for(path, &members));
        let (mut designs, mut entries) = (PathList::default(), Vec::new());
        let (mut colours, mut archives) = (HashMap::new(), Vec::new());
        for Member { entry, path, escapes } in members {
            let name = format!("{name}/{}", path.display());
            if is_other_table(&path, |len| archive.head(&entry, len)) {
                self.note(&name, OTHER_TABLE);
            } else if is_design(&path) {
                if escapes {
                    self.note(
                        &name,
                        "the part of its name that leads outside the ZIP file is dropped",
                    );
                }
                designs.push(&path);
                entries.push(entry);
            } else if let Some(format) = claimed_format(&path).filter(|_| is_colour_file(&path)) {
                let stem = folded_stem(&path);
                if format == Format::Edr || !colours.contains_key(&stem) {
                    colours.insert(stem, (format, entry));
                }
            } else if is_archive(&path) {
                archives.push((entry, name, prefix.join(path)));
            } else if is_other_archive(&path) {
                self.leave_unopened(&name, OTHER_ARCHIVE);
            } else {
                self.add_unread(name, prefix.join(path));
            }
        }
        drop(archive);
        let place = Rc::new(place);
        let kind = Kind::Archive { place: Rc::clone(&place), entries, colours };
        self.sources.push(Source { name, prefix, kind, designs });
        for (entry, name, relative) in archives {
            match *place {
                _ if self.mode == Mode::EachFile => self.tool.warn(&name, SKIPPED),
                // Nesting is limited, because a ZIP file can be made to contain itself.
                ArchivePlace::Member { .. } => self.leave_unopened(&name, TOO_DEEP),
                _ => {
                    let inner = ArchivePlace::member(&place, entry);
                    self.list_archive(inner, name, Some(&relative));
                }
            }
        }
    }

    fn add_unread(&mut self, name: String, relative: PathBuf) {
        self.unread.extend(unread_format(&relative).map(|advice| Unread {
            name,
            relative,
            advice,
        }));
    }

    /// Reports the file at `path` in the input called `name`, if it is wanted but lies too deep.
    fn refuses_depth(&mut self, name: &str, path: &Path) -> bool {
        let is_wanted = || {
            is_design(path)
                || is_archive(path)
                || is_other_archive(path)
                || unread_format(path).is_some()
        };
        let folders = path.iter().count().saturating_sub(1);
        let is_refused = folders > MAX_FOLDERS && is_wanted();
        if is_refused {
            let file = path.file_name().unwrap_or_default().display();
            self.fail(anyhow!(
                "{name}/.../{file}: it lies {folders} folders deep, and the limit is {MAX_FOLDERS}"
            ));
        }
        is_refused
    }

    fn leave_unopened(&mut self, name: &str, advice: &str) {
        self.tool.warn(name, advice);
        self.missing.extend((self.mode == Mode::Page).then(|| format!("{name}: {advice}")));
        self.unopened += 1;
    }

    /// Whether what becomes of each file is to be said.
    fn explains_each_file(&self) -> bool {
        self.tool.common.verbose && self.mode.machine().is_some()
    }

    /// Tells that a file gives no result of its own. If there is `doubt`, that is a warning.
    pub fn note_copy(&self, copy: Position, of: Position, doubt: Option<&str>) {
        if let Some(what) = doubt {
            let warning = format_args!(
                "taken for a copy of {}, though its {what} differ; rename it to keep both",
                self.name(of)
            );
            self.tool.warn(&self.name(copy), warning);
        } else if self.explains_each_file() {
            self.tool.say(format_args!("{}: a copy of {}", self.name(copy), self.name(of)));
        }
    }

    /// Warns of a problem that loses no design. With `--machine` this needs `-v`.
    fn note(&self, name: &str, warning: &str) {
        if self.mode.machine().is_none() || self.tool.common.verbose {
            self.tool.warn(name, warning);
        }
    }

    pub fn fail(&mut self, error: Error) {
        self.tool.say(describe(&error));
        self.missing.extend((self.mode == Mode::Page).then(|| describe(&error)));
        self.failures += 1;
    }
}

/// `text` without the folder or ZIP file that it starts with, if that is the only input.
pub fn without_input<'a>(tool: &Tool, text: &'a str) -> &'a str {
    let [only] = &tool.common.files[..] else { return text };
    let rest = text.strip_prefix(only.to_string_lossy().trim_end_matches('/'));
    rest.filter(|rest| rest.starts_with('/')).map_or(text, |rest| rest.trim_start_matches('/'))
}

/// Where the designs of the ZIP file at `path` go: into a folder of its name, as when it is
/// unpacked, unless they all lie in one folder of their own.
fn folder_for(path: &Path, members: &[Member]) -> PathBuf {
    let mut tops =
        members.iter().filter(|it| is_design(&it.path) || is_archive(&it.path)).map(|it| {
            let folder = without_format_folders(it.path.parent().unwrap_or(Path::new("")));
            folder.iter().next().map(ToOwned::to_owned)
        });
    match tops.next().flatten() {
        Some(first) if tops.all(|top| top.as_ref() == Some(&first)) => path.with_file_name(""),
        // The stem of `...zip` would lead out of the folder.
        _ if path.file_stem().is_some_and(|stem| stem == "..") => path.to_owned(),
        _ => path.with_extension(""),
    }
}

fn is_zip(path: &Path) -> bool {
    head_at(path, 4).is_some_and(|head| starts_as_zip(&head))
}

fn head_at(path: &Path, len: u64) -> Option<Vec<u8>> {
    job::head_of(File::open(path).ok()?, len)
}

/// Whether a search takes `entry`. A FIFO is skipped, since it would block. A broken link is taken,
/// so that it is reported.
fn is_file(entry: &DirEntry) -> bool {
    entry.file_type().is_file()
        || (entry.path_is_symlink() && fs::metadata(entry.path()).map_or(true, |it| it.is_file()))
}
