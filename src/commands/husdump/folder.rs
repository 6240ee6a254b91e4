//! `--output-dir` without `--machine`: each design replaces the file of its name, and nothing is lost.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result};
use rustix::io::Errno;

use super::conversion::{Conversion, Converted};
use super::fat;
use super::job::name_of;
use super::mode::Mode;
use super::naming::Naming;
use super::output_tree::OutputTree;
use super::part::Part;
use super::recognise::claimed_format;
use crate::cli::{Output, Tool};
use crate::embroidery::Format;
use crate::embroidery::copies::Summary;

pub struct Folder<'a> {
    tree: OutputTree<'a>,
    format: Format,
    naming: Naming,
}

impl<'a> Folder<'a> {
    pub fn new(root: &'a Path, format: Format) -> Self {
        Self { tree: OutputTree::new(root), format, naming: Naming::default() }
    }

    pub fn prepare(
        &mut self,
        tool: &Tool,
        conversion: &Conversion,
        designs: impl Iterator<Item = PathBuf> + Clone,
    ) -> Result<()> {
        self.tree.create_root()?;
        self.naming =
            Naming::of(designs.filter(|design| !self.is_in_place(tool, conversion, design)));
        Ok(())
    }

    /// Writes the next design, unless it is an error already.
    pub fn save(
        &mut self,
        tool: &Tool,
        conversion: &Conversion,
        design: &Path,
        ready: Result<(Part<'_>, Converted)>,
    ) -> Result<()> {
        let suffix = self.format.suffixes()[0];
        let is_in_place = self.is_in_place(tool, conversion, design);
        let mut below = if is_in_place { design.into() } else { self.naming.next(design, suffix) };
        let (part, converted) = ready?;
        part.warn(&converted.warnings);
        let bytes = converted.product.bytes();
        while let Some(old) =
            (conversion.mode != Mode::EachFile).then(|| self.tree.contents(&below)).flatten()
        {
            if old == bytes {
                return Ok(());
            } else if !tool.is_input(&self.tree.root.join(&below)) {
                break;
            }
            below = self.naming.spare(design, suffix);
        }
        let mut saved = self.replace(&part, &below, &converted);
        for clean in [fat::legal, fat::ascii] {
            let base = cleaned(&below.with_extension(""), clean);
            if saved.as_ref().is_err_and(refuses_name) && base != below.with_extension("") {
                let below = self.naming.spare(&base, suffix);
                if self.replace(&part, &below, &converted).is_ok() {
                    let path = name_of(&self.tree.root.join(below));
                    tool.warn(part.name, format_args!("its name is refused, so it becomes {path}"));
                    saved = Ok(());
                }
            }
        }
        saved.map(|()| tool.summarise(part.name, part.len, bytes.len() as u64))
    }

    /// Whether `--best` finds an input, in the wanted format, where the result would go.
    fn is_in_place(&self, tool: &Tool, conversion: &Conversion, design: &Path) -> bool {
        conversion.mode != Mode::EachFile
            && claimed_format(design) == Some(self.format)
            && tool.is_input(&self.tree.root.join(design))
    }

    fn replace(&mut self, part: &Part<'_>, below: &Path, new: &Converted) -> Result<()> {
        let output = self.tree.draft(part, below, new.product.bytes())?;
        let old = self.format.is_readable().then(|| self.tree.contents(below)).flatten();
        if let Some(old) = old.filter(|old| would_be_lost(old, new, part.conversion)) {
            let path = self.tree.root.join(below);
            let backup = name_of(&back_up(&path, &old)?);
            part.tool.warn(&name_of(&path), format_args!("what was there is kept as {backup}"));
        }
        Output::commit([output])
    }
}

/// Whether the file `old` is another design than `new`, or has trims that `new` lacks.
fn would_be_lost(old: &[u8], new: &Converted, conversion: &Conversion) -> bool {
    if old.is_empty() || old == new.product.bytes() {
        return false;
    }
    let measure = |file| conversion.read_output(file).map(|design| Summary::new("", &design));
    let (Some(old), Some(new)) = (measure(old), measure(new.product.bytes())) else { return true };
    !old.is_same_design(&new) || (conversion.edits.trims.is_none() && old.trims > new.trims)
}

/// Copies the file at `path`, which holds `contents`, to a name that holds nothing else.
fn back_up(path: &Path, contents: &[u8]) -> Result<PathBuf> {
    for number in 1.. {
        let mut backup = path.as_os_str().to_owned();
        backup.push(if number == 1 { ".bak".into() } else { format!(".{number}.bak") });
        let backup = PathBuf::from(backup);
        let Ok(found) = fs::symlink_metadata(&backup) else {
            copy(path, &backup, contents).with_context(|| name_of(&backup))?;
            return Ok(backup);
        };
        if found.is_file() && fs::read(&backup).is_ok_and(|held| held == contents) {
            return Ok(backup);
        }
    }
    unreachable!("a folder has fewer files than there are numbers")
}

/// The bytes are copied, since FAT has no links, and a file may have to be overwritten in place.
fn copy(path: &Path, backup: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path)?;
    let mut file =
        fs::File::options().write(true).create_new(true).mode(old.mode()).open(backup)?;
    let written = file.write_all(contents).and_then(|()| file.sync_all());
    // Failing to keep the date is not an error.
    let _ = old.modified().and_then(|date| file.set_modified(date));
    written.inspect_err(|_| drop(fs::remove_file(backup)))
}

/// Whether `error` is one that some file system gives for an invalid name.
fn refuses_name(error: &Error) -> bool {
    matches!(
        error.downcast_ref().and_then(Errno::from_io_error),
        Some(
            Errno::INVAL
                | Errno::ILSEQ
                | Errno::NAMETOOLONG
                | Errno::NOENT
                | Errno::PERM
                | Errno::ACCESS
        )
    )
}

fn cleaned(path: &Path, clean: fn(&str) -> String) -> PathBuf {
    let parts = path.iter().map(|part| clean(&part.to_string_lossy()));
    parts.map(|part| if part.is_empty() { "_".into() } else { part }).collect()
}
