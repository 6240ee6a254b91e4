//! Finds the files that `-m` and `-r` work on, and names their results.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use walkdir::WalkDir;

use super::input::name_of;
use super::message::describe;
use super::{Tool, is_standard, usage};

/// Which files are taken, and where their results go.
pub(super) struct Search<'a> {
    pub(super) tool: &'a Tool,
    pub(super) encodes: bool,
    pub(super) recursive: bool,
    pub(super) output_dir: Option<&'a Path>,
}

/// A file to read, and the file to make of it.
pub(super) struct Task {
    pub(super) source: PathBuf,
    pub(super) target: PathBuf,
}

/// All tasks in order. They are listed before the first one runs, so no result becomes a source.
#[derive(Default)]
pub(super) struct Found {
    pub(super) tasks: Vec<Task>,
    /// Whether an error was reported on the way.
    pub(super) failed: bool,
}

impl Search<'_> {
    pub(super) fn run(&self) -> Result<Found> {
        let paths = self.tool.input_paths();
        if paths.iter().copied().any(is_standard) {
            return Err(usage("-m, -r and --output-dir need files, not standard input"));
        }
        let mut found = Found::default();
        for path in paths {
            if let Err(error) = self.add(path, &mut found) {
                self.fail(&error.context(name_of(path)), &mut found);
            }
        }
        Ok(found)
    }

    fn add(&self, path: &Path, found: &mut Found) -> Result<()> {
        let kind = fs::metadata(path)?.file_type();
        if kind.is_dir() && self.recursive {
            self.add_folder(path, found);
        } else if kind.is_dir() {
            bail!("this is a folder; use -r to take the files in it");
        } else if !kind.is_file() {
            bail!("not a regular file; use -o for it");
        } else if let Some(task) = self.task(path, Path::new("")) {
            found.tasks.push(task);
        } else {
            let state = if self.encodes { "already ends" } else { "does not end" };
            let suffix = self.tool.name();
            self.tool.warn(&name_of(path), format_args!("skipped, as it {state} in .{suffix}"));
        }
        Ok(())
    }

    fn add_folder(&self, root: &Path, found: &mut Found) {
        for entry in WalkDir::new(root).min_depth(1).sort_by_file_name() {
            let entry = match entry {
                Ok(entry) if entry.file_type().is_dir() => continue,
                Ok(entry) => entry,
                Err(error) => {
                    let name = name_of(error.path().unwrap_or(root));
                    let error = error.into_io_error().map_or(anyhow!("a loop"), Into::into);
                    self.fail(&error.context(name), found);
                    continue;
                }
            };
            let path = entry.path();
            let subfolder = path.strip_prefix(root).ok().and_then(Path::parent);
            let Some(task) = self.task(path, subfolder.expect("it was found there")) else {
                continue;
            };
            if entry.file_type().is_file() {
                found.tasks.push(task);
            } else if entry.file_type().is_symlink() {
                self.tool.warn(&name_of(path), "skipped, as a link is followed only if named");
            } else {
                self.tool.warn(&name_of(path), "skipped, as it is not a regular file");
            }
        }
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
        Some(Task { source: source.to_owned(), target })
    }

    fn fail(&self, error: &anyhow::Error, found: &mut Found) {
        self.tool.say(describe(error));
        found.failed = true;
    }
}
