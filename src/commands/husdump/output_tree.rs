//! Reads and writes the files below the output folder.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::job::{MAX_FILE_LEN, name_of};
use super::part::Part;
use crate::cli::{Data, Output};

pub struct OutputTree<'a> {
    pub root: &'a Path,
    /// The last subfolder that was made, which is most often the next design's too.
    made: PathBuf,
}

impl<'a> OutputTree<'a> {
    pub fn new(root: &'a Path) -> Self {
        Self { root, made: PathBuf::new() }
    }

    pub fn create_root(&self) -> Result<()> {
        fs::create_dir_all(self.root).with_context(|| name_of(self.root))
    }

    /// Writes a temporary file for `part`, which replaces its target when the output is committed.
    pub fn draft(&mut self, part: &Part<'_>, below: &Path, bytes: &[u8]) -> Result<Output> {
        if part.is_member {
            self.refuse_links(below).with_context(|| part.name.to_owned())?;
        }
        let path = self.root.join(below);
        let parent = path.parent().expect("it is below the root");
        if parent != self.made {
            fs::create_dir_all(parent).with_context(|| name_of(parent))?;
            self.made = parent.to_owned();
        }
        let mut output = part.tool.create_from(&path, Data::Binary, &part.input.borrow())?;
        output.write_all(bytes).and_then(|()| output.flush()).with_context(|| name_of(&path))?;
        Ok(output)
    }

    /// Returns the contents of a regular file, if it can be read and is small enough to be a
    /// design.
    pub fn contents(&self, below: &Path) -> Option<Vec<u8>> {
        let path = self.root.join(below);
        let found = fs::metadata(&path).ok()?;
        (found.is_file() && found.len() <= MAX_FILE_LEN).then(|| fs::read(path).ok())?
    }

    /// Refuses a path that goes through a symbolic link, which would let an archive write outside
    /// the output folder.
    fn refuse_links(&self, below: &Path) -> Result<()> {
        for part in below.ancestors().filter(|part| !part.as_os_str().is_empty()) {
            let path = self.root.join(part);
            ensure!(!path.is_symlink(), "will not write through the link {}", path.display());
        }
        Ok(())
    }
}
