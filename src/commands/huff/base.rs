//! The rules of `--base`, which keep a result from needing a base in vain.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::fs::Metadata;
use std::os::fd::AsFd;
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use anyhow::{Context, Result, bail};

use super::base_files::{BaseFile, are_one};
use crate::cli::{Input, Tool, is_standard, usage};
use crate::frame::codec_id;
use crate::huff::Base;

/// A base that saves less than one byte in this many is not worth keeping.
const MIN_GAIN: u64 = 100;

pub(super) struct NamedBase<'a> {
    tool: &'a Tool,
    pub(super) base: Base,
    name: String,
    files: Vec<Arc<BaseFile>>,
    /// Whether each input has a result of its own.
    is_multiple: bool,
    /// Whether the files that cannot be used were reported.
    is_checked: Cell<bool>,
    /// The files that the latest result needs.
    used: RefCell<BTreeSet<usize>>,
    /// The bytes written for the inputs that were not warned of, and what the base saved on them.
    totals: Cell<Option<(u64, u64)>>,
}

impl<'a> NamedBase<'a> {
    pub(super) fn open(
        tool: &'a Tool,
        path: &Path,
        encodes: bool,
        is_multiple: bool,
    ) -> Result<Self> {
        if is_standard(path) {
            return Err(usage("--base needs a file or a folder, not standard input"));
        }
        let name = format!("the base {}", path.display());
        let files = if path.is_dir() {
            // An input that lies in the folder would be coded as a reference to itself.
            let inputs = tool.input_paths().into_iter().filter(|_| encodes && !is_multiple);
            BaseFile::open_all(tool, path, &Vec::from_iter(inputs.filter_map(metadata)))?
        } else {
            vec![BaseFile::open(tool, path)?]
        };
        let files = Vec::from_iter(files.into_iter().map(Arc::new));
        let base = Base::from_files(files.iter().cloned()).context(name.clone())?;
        for file in base.broken_streams() {
            let name = format!("the base {}", files[file].path.display());
            tool.warn(&name, "it is a cut or damaged stream, so it does not stand for its data");
        }
        if encodes && !is_multiple && tool.input_paths().len() > 1 {
            let advice = "the inputs are joined into one output; for a base of several files, name \
                          their folder, and for a result each, use -m";
            tool.warn(&name, advice);
        }
        let (is_checked, used, totals) = Default::default();
        Ok(Self { tool, base, name, files, is_multiple, is_checked, used, totals })
    }

    /// The base to encode `input` with, if any.
    pub(super) fn for_input(&self, input: &mut Input) -> Result<Option<Base>> {
        self.base.take_usage();
        self.used.take();
        let state = input.file().metadata()?;
        if self.files.iter().any(|file| are_one(&file.opened, &state)) {
            if self.is_multiple {
                self.tool.warn(input.name(), "coded without the base, as it is part of it");
                return Ok(None);
            }
            self.tool.warn(input.name(), "it is its own base, so the result cannot replace it");
        }
        // Peeking could hold up a live pipe, so it is done only where it matters.
        if self.base.has_streams() && codec_id(input.peek()?).is_some() {
            return Ok(Some(self.base.raw()));
        }
        if !self.is_checked.get() {
            self.report_unusable()?;
            self.is_checked.set(true);
        }
        Ok(Some(self.base.clone()))
    }

    /// Files that cannot be used are an error if they are most of the base, and else a warning.
    fn report_unusable(&self) -> Result<()> {
        let unusable = &self.base.index().unreadable;
        let lost: u64 = unusable.iter().map(|it| self.files[it.file].opened.len()).sum();
        let is_fatal = 2 * lost >= self.files.iter().map(|file| file.opened.len()).sum();
        for file in unusable {
            let name = format!("the base {}", self.files[file.file].path.display());
            let why = if file.needs_base {
                "it needs a base of its own; decode it first, or name that base instead".into()
            } else {
                format!("it cannot be read: {}", file.reason)
            };
            if is_fatal {
                bail!("{name}: {why}");
            }
            self.tool.warn(&name, format_args!("left out, as {why}"));
        }
        Ok(())
    }

    /// Checks the result for the input called `name`, which took `written` bytes.
    pub(super) fn finish_input(&self, name: &str, written: u64) -> Result<()> {
        let usage = self.base.take_usage();
        let is_needed = !usage.files.is_empty();
        self.used.replace(usage.files);
        self.check_unchanged()?;
        if let Err(error) = self.base.check_indexed() {
            self.files.iter().try_for_each(|file| file.check_unchanged())?;
            bail!("{} cannot be read: {error}", self.name);
        }
        if is_needed && is_small(usage.saved, written) {
            let advice = "saved under 1%, yet decoding needs it; encode again without --base";
            self.tool.warn(name, format_args!("{} {advice}", self.name));
        } else {
            let (all_written, saved) = self.totals.get().unwrap_or_default();
            self.totals.set(Some((all_written + written, saved + usage.saved)));
        }
        Ok(())
    }

    /// Fails if a file that the latest result needs has changed, since it might not decode.
    pub(super) fn check_unchanged(&self) -> Result<()> {
        self.used.borrow().iter().try_for_each(|&file| self.files[file].check_unchanged())
    }

    /// Warns once if the base was of little use to all inputs together.
    pub(super) fn finish(&self) {
        match self.totals.get() {
            Some((_, 0)) => {
                self.tool.warn(&self.name, "it saved nothing, and decoding does not need it")
            }
            Some((written, saved)) if is_small(saved, written) => {
                self.tool.warn(&self.name, "it saved under 1% in all, yet some results need it");
            }
            _ => {}
        }
    }
}

fn is_small(saved: u64, written: u64) -> bool {
    saved < (saved + written) / MIN_GAIN
}

fn metadata(path: &Path) -> Option<Metadata> {
    if is_standard(path) {
        return fs::File::from(io::stdin().as_fd().try_clone_to_owned().ok()?).metadata().ok();
    }
    fs::metadata(path).ok()
}
