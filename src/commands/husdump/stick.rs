//! `--machine` with `--output-dir`. It writes designs to a USB stick, under names that a machine
//! accepts, and replaces no file.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::conversion::Converted;
use super::fat;
use super::job::name_of;
use super::machine::Machine;
use super::output_tree::OutputTree;
use super::part::Part;
use super::tally::{Outcome, Tally};
use crate::cli::{Output, Tool};
use crate::embroidery::copies::Summary;
use crate::embroidery::{Error, Format};

pub struct Stick<'a> {
    tree: OutputTree<'a>,
    machine: Machine,
    /// The names in each folder that was listed, keyed by their lower case.
    listings: HashMap<PathBuf, HashMap<OsString, OsString>>,
    /// For each name that a design wanted, the files that have that name, with or without a number.
    namesakes: HashMap<PathBuf, Namesakes>,
    tally: Tally,
}

#[derive(Default)]
struct Namesakes {
    files: Vec<Present>,
    /// How many numbers were tried.
    count: u64,
}

/// A design that is on the stick.
struct Present {
    path: PathBuf,
    hash: u64,
    /// Its summary. It is taken when the file is matched with a design, so that it matches only
    /// one.
    summary: Option<Summary>,
}

impl<'a> Stick<'a> {
    pub fn new(root: &'a Path, machine: Machine) -> Self {
        let (listings, namesakes, tally) = Default::default();
        Self { tree: OutputTree::new(root), machine, listings, namesakes, tally }
    }

    pub fn prepare(&self) -> Result<()> {
        self.tree.create_root()
    }

    /// Puts the design called `name` on the stick, or lists it if it misses the hoop.
    pub fn save(
        &mut self,
        tool: &Tool,
        name: &str,
        design: &Path,
        ready: Result<(Part<'_>, Converted)>,
    ) -> Result<()> {
        let (part, converted) = match ready {
            Err(error) => match error.downcast_ref() {
                Some(Error::Hoop(misfit)) => {
                    self.tally.leave_out(name, *misfit);
                    return Ok(());
                }
                _ => return Err(error),
            },
            Ok(ready) => ready,
        };
        let folder = self.folder_for(design.parent().unwrap_or(Path::new("")));
        let stem = fat::ascii(&design.file_stem().unwrap_or_default().to_string_lossy());
        let wanted = folder.join(format!("{}.", stem.to_lowercase()));
        let mut namesakes = self.namesakes.remove(&wanted).unwrap_or_default();
        let placed = self.place(&part, &converted, &folder, &stem, &mut namesakes);
        self.namesakes.insert(wanted, namesakes);
        let (path, outcome) = placed?;
        if tool.common.verbose {
            part.warn(&converted.warnings);
            tool.say(format_args!("{name}: {outcome} as {}", name_of(&self.tree.root.join(&path))));
        }
        self.tally.count(name, outcome, converted.warnings);
        Ok(())
    }

    pub fn finish(self, tool: &Tool, failures: usize) -> Result<()> {
        let root = name_of(self.tree.root);
        self.tally.report(tool, &root, failures);
        if self.tally.is_empty() && failures == 0 {
            bail!("{root}: no design fits the hoop");
        }
        Ok(())
    }

    /// Finds the design among its `namesakes`, or else writes it under the first name that is free.
    fn place(
        &mut self,
        part: &Part<'_>,
        new: &Converted,
        folder: &Path,
        stem: &str,
        namesakes: &mut Namesakes,
    ) -> Result<(PathBuf, Outcome)> {
        let (bytes, format) = (new.product.bytes(), self.machine.format);
        let free =
            loop {
                let name = numbered(stem, namesakes.count + 1);
                match self.find(folder, &name, format) {
                    Ok(path) => namesakes.files.extend(self.tree.contents(&path).map(|old| {
                        Present { path, hash: hash(&old), summary: part.conversion.measure(&old) }
                    })),
                    Err(path) if self.has_room_for_colours(&path, new) => break path,
                    Err(_) => {}
                }
                namesakes.count += 1;
            };
        if let Some(index) = self.copy_among(&namesakes.files, part, new) {
            namesakes.files[index].summary = None;
            let path = namesakes.files[index].path.clone();
            self.draft_colours(part, &path, new)?.map_or(Ok(()), |it| Output::commit([it]))?;
            return Ok((path, Outcome::Present));
        }
        let design = self.tree.draft(part, &free, bytes)?;
        match self.draft_colours(part, &free, new)? {
            Some(colours) => Output::commit([design, colours])?,
            None => Output::commit([design])?,
        }
        self.enter(folder, free.file_name().unwrap_or_default());
        namesakes.count += 1;
        namesakes.files.push(Present { path: free.clone(), hash: hash(bytes), summary: None });
        Ok((free, new.outcome))
    }

    /// The file that is this design already: one with its bytes, or else one with its stitches.
    fn copy_among(&mut self, files: &[Present], part: &Part<'_>, new: &Converted) -> Option<usize> {
        let (bytes, hash) = (new.product.bytes(), hash(new.product.bytes()));
        let is_equal = |it: &Present| it.hash == hash && self.has_room_for_colours(&it.path, new);
        files.iter().position(is_equal).or_else(|| {
            if part.conversion.edits.makes_a_variant() {
                return None;
            }
            let summary = LazyCell::new(|| part.conversion.measure(bytes));
            let is_copy =
                |old: &Summary| summary.as_ref().is_some_and(|it| it.has_stitches_of(old));
            files.iter().position(|file| file.summary.as_ref().is_some_and(is_copy))
        })
    }

    /// Where the colours of `design` are, or else where they would go, if the machine has such files.
    fn find_colours(&mut self, design: &Path) -> Option<Result<PathBuf, PathBuf>> {
        let stem = design.file_stem()?.to_string_lossy();
        Some(self.find(design.parent()?, &stem, self.machine.colours?))
    }

    /// Whether no other design's colours lie beside `design`.
    fn has_room_for_colours(&mut self, design: &Path, new: &Converted) -> bool {
        let there = self.find_colours(design).and_then(Result::ok);
        there.is_none_or(|path| self.tree.contents(&path) == new.colour_file)
    }

    fn draft_colours(
        &mut self,
        part: &Part<'_>,
        design: &Path,
        new: &Converted,
    ) -> Result<Option<Output>> {
        let (Some(Err(path)), Some(bytes)) = (self.find_colours(design), &new.colour_file) else {
            return Ok(None);
        };
        let output = self.tree.draft(part, &path, bytes)?;
        self.enter(path.parent().unwrap_or(&path), path.file_name().unwrap_or_default());
        Ok(Some(output))
    }

    /// The folder on the stick for `source`, spelled as any that is there already.
    fn folder_for(&mut self, source: &Path) -> PathBuf {
        source.iter().fold(PathBuf::new(), |folder, part| {
            let mut name = fat::ascii(&part.to_string_lossy());
            if name.is_empty() {
                // The same folder gets the same number in every run.
                name = format!("{:04}", crc32fast::hash(part.as_encoded_bytes()) % 10_000);
            }
            folder.join(self.enter(&folder, name.as_ref()))
        })
    }

    /// The file that has this name in any case, or else the path that a new one would have.
    fn find(&mut self, folder: &Path, stem: &str, format: Format) -> Result<PathBuf, PathBuf> {
        let name = OsString::from(format!("{stem}.{}", format.suffixes()[0]));
        let found = self.listing(folder).get(&name.to_ascii_lowercase());
        found.map(|name| folder.join(name)).ok_or_else(|| folder.join(name))
    }

    /// Notes that `folder` has `name`, and gives the spelling that came first.
    fn enter(&mut self, folder: &Path, name: &OsStr) -> OsString {
        self.listing(folder).entry(name.to_ascii_lowercase()).or_insert(name.into()).clone()
    }

    fn listing(&mut self, folder: &Path) -> &mut HashMap<OsString, OsString> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let entries = fs::read_dir(self.tree.root.join(folder)).into_iter().flatten().flatten();
            entries.map(|it| (it.file_name().to_ascii_lowercase(), it.file_name())).collect()
        })
    }
}

fn numbered(stem: &str, number: u64) -> String {
    match (stem, number) {
        ("", _) => number.to_string(),
        (_, 1) => stem.into(),
        _ => format!("{stem}-{number}"),
    }
}

fn hash(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}
