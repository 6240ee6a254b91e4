//! Finds the files of `--base`, reads them, and notices when one changes.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use crate::cli::{Data, Temporary, Tool, describe};
use crate::huff::ReadAt;

/// The largest files stay open. The others are opened for each read, as descriptors are few.
const KEPT_OPEN: usize = 32;

pub(super) struct BaseFile {
    pub(super) path: PathBuf,
    /// The file's state when it was first opened.
    pub(super) opened: Metadata,
    file: Option<File>,
}

impl BaseFile {
    /// Opens it as an input, so that no output replaces it and `--rm` does not remove it.
    pub(super) fn open(tool: &Tool, path: &Path) -> Result<Self> {
        let input = tool.open_early(path, Data::Plain).context("the base")?;
        let open = || {
            let (file, opened) = (input.file().try_clone()?, input.file().metadata()?);
            let can_seek = opened.is_file() || opened.file_type().is_block_device();
            ensure!(can_seek, "it must be a file that can seek, not a pipe");
            Ok(Self { path: path.into(), opened, file: Some(file) })
        };
        open().with_context(|| format!("the base {}", input.name()))
    }

    /// Opens the files in `folder` that are not `excluded`, through links too.
    pub(super) fn open_all(tool: &Tool, folder: &Path, excluded: &[Metadata]) -> Result<Vec<Self>> {
        let name = || format!("the base {}", folder.display());
        fs::read_dir(folder).with_context(name)?;
        let mut found = Vec::new();
        for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
            let path = match entry {
                Ok(entry) => entry.into_path(),
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    let why =
                        error.into_io_error().map_or("a loop of links".into(), |it| it.to_string());
                    tool.warn(&name(), format_args!("left out: {}: {why}", path.display()));
                    continue;
                }
            };
            match fs::metadata(&path) {
                // An empty file is of no use, and may be the output that the shell has just made.
                Ok(state) if !state.is_file() || state.len() == 0 => {}
                Ok(state) if excluded.iter().any(|other| are_one(&state, other)) => {}
                Ok(_) if Temporary::is_named_like(&path) => {}
                Ok(state) => found.push((state.len(), path)),
                Err(error) => {
                    tool.warn(&name(), format_args!("left out: {}: {error}", path.display()))
                }
            }
        }
        // The order is that of the names, which is usually that of the shards.
        let mut lens = Vec::from_iter(found.iter().enumerate().map(|(at, (len, _))| (*len, at)));
        lens.sort_unstable_by(|a, b| b.cmp(a));
        let files = found.iter().enumerate().filter_map(|(at, (len, path))| {
            let is_kept = lens.get(KEPT_OPEN).is_none_or(|&next| (*len, at) > next);
            let opened = Self::open(tool, path);
            let warn = |error| tool.warn(&name(), format_args!("left out: {}", describe(&error)));
            opened.map_err(warn).ok().map(|it| Self { file: it.file.filter(|_| is_kept), ..it })
        });
        Ok(files.collect())
    }

    /// Fails unless the path still names the bytes that were read.
    pub(super) fn check_unchanged(&self) -> Result<()> {
        let version = |it: &Metadata| {
            (it.dev(), it.ino(), it.len(), it.mtime(), it.mtime_nsec(), it.ctime(), it.ctime_nsec())
        };
        let is_same =
            fs::metadata(&self.path).is_ok_and(|now| version(&now) == version(&self.opened));
        let name = self.path.display();
        ensure!(
            is_same,
            "the base {name} was cut short, changed or replaced while it was being read"
        );
        Ok(())
    }

    fn with_file<T>(&self, action: impl FnOnce(&File) -> io::Result<T>) -> io::Result<T> {
        match &self.file {
            Some(file) => action(file),
            None => action(&File::open(&self.path)?),
        }
    }
}

impl ReadAt for BaseFile {
    fn size(&self) -> io::Result<u64> {
        self.with_file(File::size)
    }

    fn fill_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.with_file(|file| file.fill_at(buffer, offset))
    }
}

/// Whether they are one file, under whatever names.
pub(super) fn are_one(a: &Metadata, b: &Metadata) -> bool {
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}
