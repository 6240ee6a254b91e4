//! Finds the files that `-m` and `-r` work on, and names their results.

use std::ffi::OsString;
use std::fs::{self, FileType};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};

use super::clashes::Names;
use super::inherited::STDOUT;
use super::input::name_of;
use super::message::describe;
use super::system::Identity;
use super::tasks::{Task, Tasks};
use super::temporary::Temporary;
use super::{Tool, is_standard, paths, usage};

/// A folder with more entries is sorted in batches of this many, so that memory stays bounded.
const BATCH: usize = 1 << 16;

/// Which files are taken, and where their results go.
pub(super) struct Search<'a> {
    pub(super) tool: &'a Tool,
    pub(super) encodes: bool,
    pub(super) recursive: bool,
    pub(super) output_dir: Option<&'a Path>,
    /// Whether there are results at all, as opposed to a test or a listing.
    pub(super) makes_files: bool,
    pub(super) removes: bool,
}

/// All tasks in order. They are listed before the first one runs, so no result becomes a source.
pub(super) struct Found {
    pub(super) tasks: Tasks,
    /// Whether an error was reported on the way.
    pub(super) failed: bool,
}

/// A search under way. Its methods report a bad file and go on, and fail only if the list does.
struct Walk<'a> {
    search: &'a Search<'a>,
    found: Found,
    names: Names,
    /// The file that a listing goes to.
    stdout: Option<Identity>,
}

impl Walk<'_> {
    fn add_argument(&mut self, path: &Path) -> Result<()> {
        let Search { tool, encodes, recursive, .. } = *self.search;
        match fs::metadata(path).map(|found| found.file_type()) {
            Err(error) => self.fail(path, error),
            Ok(kind) if kind.is_dir() && recursive => self.add_folder(path, Path::new(""))?,
            Ok(kind) if kind.is_dir() => {
                self.fail(path, anyhow!("this is a folder; use -r to take the files in it"));
            }
            Ok(kind) if !kind.is_file() => {
                self.fail(path, anyhow!("not a regular file; use -o for it"));
            }
            Ok(kind) => match self.search.task(path, Path::new("")) {
                Some(task) => self.add(&task, kind)?,
                None => {
                    let state = if encodes { "already ends" } else { "does not end" };
                    let why = format_args!("skipped, as it {state} in .{}", tool.name());
                    tool.warn(&name_of(path), why);
                }
            },
        }
        Ok(())
    }

    /// Adds what is in `folder`, which is `subfolder` of an argument.
    fn add_folder(&mut self, folder: &Path, subfolder: &Path) -> Result<()> {
        let mut unread = fs::read_dir(folder).map_err(|error| self.fail(folder, error)).ok();
        while let Some(entries) = &mut unread {
            let read = |entry: io::Result<fs::DirEntry>| {
                entry.and_then(|entry| Ok((entry.file_name(), entry.file_type()?)))
            };
            let entries = entries.map(read).flat_map(|it| it.map_err(|it| self.fail(folder, it)));
            let mut batch = Vec::from_iter(entries.take(BATCH));
            // Close the folder early, so that a deep tree does not use up the descriptors.
            unread.take_if(|_| batch.len() < BATCH);
            batch.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            for (name, kind) in batch {
                let path = folder.join(&name);
                if kind.is_dir() {
                    self.add_folder(&path, &subfolder.join(name))?;
                } else if let Some(task) = self.search.task(&path, subfolder) {
                    self.add(&task, kind)?;
                } else if self.search.encodes && self.search.output_dir.is_some() {
                    // Its owner may take the output folder for a whole backup.
                    let tool = self.search.tool;
                    let why = format!("not copied, as it already ends in .{}", tool.name());
                    tool.warn(&name_of(&path), why);
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, task: &Task, kind: FileType) -> Result<()> {
        let Search { tool, encodes, makes_files, removes, .. } = *self.search;
        let source = task.source.as_path();
        let why = if kind.is_symlink() {
            "a link is followed only if named"
        } else if !kind.is_file() {
            "it is not a regular file"
        } else if encodes && Temporary::is_named_like(source) {
            "it is the temporary file of another run"
        } else if encodes && removes && tool.is_input(source) {
            // Any file opened so far is a key or a base, which the results need.
            "it is needed for decoding"
        } else {
            let offset = self.found.tasks.push(task)?;
            if makes_files {
                self.names.add(task, offset)?;
            } else if fs::metadata(source).is_ok_and(|it| Some(Identity::of(&it)) == self.stdout) {
                tool.protect(&[source]);
            }
            return Ok(());
        };
        tool.warn(&name_of(source), format_args!("skipped, as {why}"));
        Ok(())
    }

    fn fail(&mut self, path: &Path, error: impl Into<anyhow::Error>) {
        self.search.tool.say(describe(&error.into().context(name_of(path))));
        self.found.failed = true;
    }
}

impl Search<'_> {
    /// Lists the tasks, and fails if two of them need one name.
    pub(super) fn run(&self) -> Result<Found> {
        let arguments = self.tool.input_paths();
        if arguments.iter().copied().any(is_standard) {
            return Err(usage("-m, -r and --output-dir need files, not standard input"));
        }
        let stdout = paths::metadata(Path::new("-"), STDOUT).ok().map(|it| Identity::of(&it));
        let found = Found { tasks: Tasks::new(), failed: false };
        let mut walk = Walk { search: self, found, names: Names::new(), stdout };
        arguments.iter().try_for_each(|path| walk.add_argument(path))?;
        let Walk { mut found, names, .. } = walk;
        names.check(self.tool, &mut found.tasks)?;
        if found.tasks.is_empty() && !found.failed {
            // A file that was named has had its own warning.
            for folder in arguments.iter().filter(|path| path.is_dir()) {
                let which = if self.encodes { "without" } else { "with" };
                let suffix = self.tool.name();
                let why = format_args!("no file {which} the suffix .{suffix} was taken");
                self.tool.warn(&name_of(folder), why);
            }
        }
        Ok(found)
    }

    /// The folders whose results would go to `folder`. Some of them may not exist.
    pub(super) fn sources_of(&self, folder: &Path) -> impl Iterator<Item = PathBuf> {
        let subfolder = self.output_dir.and_then(|root| folder.strip_prefix(root).ok());
        let roots = &self.tool.common.files;
        subfolder.into_iter().flat_map(move |below| roots.iter().map(move |root| root.join(below)))
    }

    /// `None` if the suffix shows that there is nothing to do.
    fn task(&self, source: &Path, subfolder: &Path) -> Option<Task> {
        let suffix = self.tool.name();
        let name = match (self.encodes, source.extension().is_some_and(|it| it == suffix)) {
            (true, false) => {
                OsString::from_iter([source.file_name()?, ".".as_ref(), suffix.as_ref()])
            }
            (false, true) => source.file_stem()?.to_owned(),
            _ => return None,
        };
        let target = match self.output_dir {
            Some(folder) => folder.join(subfolder).join(name),
            None => source.with_file_name(name),
        };
        let target = if is_standard(&target) { Path::new(".").join(target) } else { target };
        let target_existed = self.makes_files && target.symlink_metadata().is_ok();
        Some(Task { source: source.to_owned(), target, target_existed })
    }
}
