//! The file of `--base`.

use std::fs::{File, Metadata};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::cli::{Data, Tool, is_standard, usage};
use crate::huff::Base;

pub(super) struct BaseFile {
    pub(super) base: Base,
    name: String,
    file: File,
    /// The file's state when it was opened.
    opened: Metadata,
}

impl BaseFile {
    /// Opens it as an input, so that no output replaces it and `--rm` does not remove it.
    pub(super) fn open(tool: &Tool, path: &Path) -> Result<Self> {
        if is_standard(path) {
            return Err(usage("--base needs a file, not standard input"));
        }
        let input = tool.open_early(path, Data::Plain).context("the base")?;
        let name = format!("the base {}", input.name());
        let open = || {
            let (file, opened) = (input.file().try_clone()?, input.file().metadata()?);
            let can_seek = opened.is_file() || opened.file_type().is_block_device();
            ensure!(can_seek, "it must be a file that can seek, not a pipe");
            Ok(Self { base: Base::new(file.try_clone()?)?, name: name.clone(), file, opened })
        };
        open().context(name.clone())
    }

    /// Fails if the file changed while it was in use, since the stream might then not decode with
    /// it.
    pub(super) fn check_unchanged(&self) -> Result<()> {
        let state = |found: &Metadata| (found.len(), found.mtime(), found.mtime_nsec());
        let is_same =
            state(&self.file.metadata().context(self.name.clone())?) == state(&self.opened);
        ensure!(is_same, "{} was cut short or changed while it was being read", self.name);
        self.base.check().with_context(|| format!("{} cannot be read", self.name))
    }
}
