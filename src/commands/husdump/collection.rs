//! Every design that the arguments lead to.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Error, Result, anyhow};
use walkdir::{DirEntry, WalkDir};

use super::archive::{Archive, Member, starts_as_zip};
use super::flags::Arguments;
use super::job::{self, Bytes, Files, Job, MAX_FILE_LEN, Opened, SharedInput, name_of};
use super::listed::{Listed, is_archive, is_design, is_other_table, is_shadow};
use crate::cli::{Tool, describe, is_standard};

const PASSED_OVER: &str = "a ZIP file is opened only when it is named as an input";
const OTHER_TABLE: &str = "this table is not a design, so it is passed over";

pub struct Collection<'a> {
    sources: Vec<Source<'a>>,
    /// How many folders and archives could not be listed, which has been reported.
    pub failures: usize,
}

/// What one argument names.
struct Source<'a> {
    path: &'a Path,
    kind: Kind,
    designs: Listed,
}

enum Kind {
    /// A file that is opened in its turn.
    File,
    /// What can be read only once, and then what came of that.
    Pipe(Option<Box<Result<Opened>>>),
    Folder,
    Archive {
        /// That of each design.
        indices: Vec<usize>,
        /// A file is closed until its turn, as there may be more than can be open at once.
        open: Option<Box<(SharedInput, Archive)>>,
    },
}

impl<'a> Collection<'a> {
    /// Finds the designs, but for those in pipes, and keeps outputs from replacing any.
    /// `is_batch` says that the output suits a collection, so that a folder was no slip.
    pub fn list(tool: &'a Tool, arguments: &Arguments, is_batch: bool) -> Self {
        let mut collection = Self { sources: Vec::new(), failures: 0 };
        let paths = tool.input_paths();
        tool.protect(&paths);
        for path in paths {
            let source = match (!is_standard(path)).then(|| fs::metadata(path)) {
                Some(Ok(found)) if found.is_dir() && arguments.recursive => {
                    collection.list_folder(tool, path, arguments.output_dir.as_deref())
                }
                Some(Ok(found)) if found.is_dir() && is_batch => {
                    let error =
                        anyhow!("{}: Is a directory; use -r for its designs", name_of(path));
                    collection.fail(tool, error);
                    continue;
                }
                Some(Ok(found)) if found.is_file() && is_zip(path) => {
                    collection.list_archive(tool, path, None)
                }
                Some(Ok(found)) if !found.is_file() && !found.is_dir() => {
                    Source::single(path, Kind::Pipe(None))
                }
                None => Source::single(path, Kind::Pipe(None)),
                Some(_) => {
                    protect_colours(tool, path);
                    Source::single(path, Kind::File)
                }
            };
            collection.sources.push(source);
        }
        collection
    }

    pub fn read_pipes(&mut self, tool: &Tool) {
        for index in 0..self.sources.len() {
            let Source { path, kind: Kind::Pipe(_), .. } = self.sources[index] else { continue };
            self.sources[index] = match job::read(tool, path, MAX_FILE_LEN) {
                Ok(read) if starts_as_zip(&read.1) => self.list_archive(tool, path, Some(read)),
                read => Source::single(path, Kind::Pipe(Some(Box::new(read)))),
            };
        }
    }

    pub fn len(&self) -> usize {
        self.sources.iter().map(|source| source.designs.len()).sum()
    }

    /// Each design's [relative path](Job::relative).
    pub fn paths(&self) -> impl Iterator<Item = &Path> + Clone {
        self.sources.iter().flat_map(|source| source.designs.iter())
    }

    /// Whether a report has to say which file each of its parts is about.
    pub fn needs_names(&self) -> bool {
        let sources = || self.sources.iter();
        sources().any(|source| matches!(source.kind, Kind::Folder | Kind::Archive { .. }))
            || (sources().len() > 1 && !sources().all(|source| is_standard(source.path)))
    }

    /// Reads each design as it is asked for.
    pub fn jobs(self, tool: &Tool) -> impl Iterator<Item = (Job, Option<Files>)> {
        let alone = self.sources.len() == 1;
        self.sources.into_iter().flat_map(move |mut source| {
            (0..source.designs.len()).map(move |index| source.job(tool, index, alone))
        })
    }

    fn list_folder(&mut self, tool: &Tool, root: &'a Path, output: Option<&Path>) -> Source<'a> {
        // What an earlier run wrote is not converted again.
        let identity = |path: &Path| fs::metadata(path).ok().map(|it| (it.dev(), it.ino()));
        let output = output.and_then(identity);
        let is_searched = |entry: &DirEntry| {
            let is_output =
                output.is_some() && entry.file_type().is_dir() && identity(entry.path()) == output;
            !is_output && !is_shadow(entry.file_name().as_ref())
        };
        let mut designs = Listed::default();
        for entry in WalkDir::new(root).min_depth(1).into_iter().filter_entry(is_searched) {
            match entry {
                Ok(entry) if is_design(entry.file_name().as_ref()) && is_file(&entry) => {
                    tool.protect(&[entry.path()]);
                    if is_other_table(entry.path(), |len| head_at(entry.path(), len)) {
                        tool.warn(&name_of(entry.path()), OTHER_TABLE);
                        continue;
                    }
                    protect_colours(tool, entry.path());
                    designs.push(entry.path().strip_prefix(root).expect("it was found there"));
                }
                Ok(entry) if is_archive(entry.file_name().as_ref()) && is_file(&entry) => {
                    tool.warn(&name_of(entry.path()), PASSED_OVER);
                }
                Ok(_) => {}
                Err(error) => {
                    let name = name_of(error.path().unwrap_or(root));
                    let error =
                        error.into_io_error().map_or_else(|| anyhow!("a loop"), Error::from);
                    self.fail(tool, error.context(name));
                }
            }
        }
        designs.sort();
        Source { path: root, kind: Kind::Folder, designs }
    }

    /// Lists the ZIP file that came through a pipe, or else the one at `path`.
    fn list_archive(&mut self, tool: &Tool, path: &'a Path, piped: Option<Opened>) -> Source<'a> {
        let (input, archive) = match piped {
            Some((input, bytes)) => (Some(input), Archive::hold(bytes)),
            None => (None, Archive::open(path)),
        };
        let mut archive =
            archive.map_err(|error| self.fail(tool, error.context(name_of(path)))).ok();
        let found =
            archive.iter_mut().flat_map(|archive| designs_in(tool, &name_of(path), archive));
        let mut designs = Listed::default();
        let indices = found.inspect(|it| designs.push(&it.path)).map(|it| it.index).collect();
        let open = input.zip(archive).map(Box::new);
        Source { path, kind: Kind::Archive { indices, open }, designs }
    }

    fn fail(&mut self, tool: &Tool, error: Error) {
        tool.say(describe(&error));
        self.failures += 1;
    }
}

impl<'a> Source<'a> {
    fn single(path: &'a Path, kind: Kind) -> Self {
        let mut designs = Listed::default();
        let name = path.file_name().filter(|_| !is_standard(path));
        designs.push(name.unwrap_or(OsStr::new("design")).as_ref());
        Self { path, kind, designs }
    }

    /// Reads a design. `alone` says that the collection has no other source.
    fn job(&mut self, tool: &Tool, index: usize, alone: bool) -> (Job, Option<Files>) {
        let relative = self.designs.get(index).to_owned();
        let is_member = matches!(self.kind, Kind::Archive { .. });
        let name = match self.kind {
            Kind::File | Kind::Pipe(_) => name_of(self.path),
            Kind::Folder => name_of(&self.path.join(&relative)),
            Kind::Archive { .. } => format!("{}/{}", name_of(self.path), relative.display()),
        };
        let heading = if alone { name_of(&relative) } else { name.clone() };
        let heading = Some(heading).filter(|_| is_member || !is_standard(self.path));
        let (read, files) = match self.read(tool, index, &name) {
            Ok(((input, design), colours)) => {
                (Ok((input, design.len() as u64)), Some(Files { design, colours, heading }))
            }
            Err(error) => (Err(error), None),
        };
        (Job { name, relative, is_member, read }, files)
    }

    /// A design, and its EDR file if it has one.
    fn read(&mut self, tool: &Tool, index: usize, name: &str) -> Result<(Opened, Option<Bytes>)> {
        let relative = self.designs.get(index);
        let read_file =
            |path| Ok((job::read(tool, path, MAX_FILE_LEN)?, job::read_colours(tool, path)?));
        match &mut self.kind {
            Kind::File => read_file(self.path),
            Kind::Folder => read_file(&self.path.join(relative)),
            Kind::Pipe(read) => Ok(((*read.take().expect("the pipes were read"))?, None)),
            Kind::Archive { indices, open } => {
                let (input, archive) = &mut **match open {
                    Some(open) => open,
                    None => {
                        let input = job::open(tool, self.path)?;
                        let archive = Archive::open(self.path).with_context(|| name.to_owned())?;
                        open.insert(Box::new((input, archive)))
                    }
                };
                let design = job::judge(input, name, archive.read(indices[index]))?;
                let colours = archive.read_colours(relative).with_context(|| name.to_owned())?;
                Ok(((Rc::clone(input), design), colours))
            }
        }
    }
}

/// The members that are designs, in order.
fn designs_in(tool: &Tool, name: &str, archive: &mut Archive) -> Vec<Member> {
    if archive.repeats_names() {
        tool.warn(name, "some members have the same name, and only the last of those is read");
    }
    let mut designs = Vec::new();
    for member in Vec::from_iter(archive.members()) {
        let warn = |text| tool.warn(&format!("{name}/{}", member.path.display()), text);
        if is_archive(&member.path) {
            warn(PASSED_OVER);
        } else if !is_design(&member.path) {
            continue;
        } else if is_other_table(&member.path, |len| archive.head(member.index, len)) {
            warn(OTHER_TABLE);
        } else {
            if member.escapes {
                warn("the part of its name that leads outside the ZIP file is dropped");
            }
            designs.push(member);
        }
    }
    designs.sort_by(|a, b| a.path.cmp(&b.path));
    designs
}

fn is_zip(path: &Path) -> bool {
    head_at(path, 4).is_some_and(|head| starts_as_zip(&head))
}

fn head_at(path: &Path, len: u64) -> Option<Vec<u8>> {
    job::head_of(File::open(path).ok()?, len)
}

/// A FIFO would hang a search. A link that leads nowhere is taken, so that it is reported.
fn is_file(entry: &DirEntry) -> bool {
    entry.file_type().is_file()
        || (entry.path_is_symlink() && fs::metadata(entry.path()).map_or(true, |it| it.is_file()))
}

fn protect_colours(tool: &Tool, design: &Path) {
    if let Some(colours) = job::colours_beside(design) {
        tool.protect(&[&colours]);
    }
}
