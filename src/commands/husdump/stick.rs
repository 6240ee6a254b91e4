//! `--machine` with `--output-dir`. It writes designs to a USB stick, under names that a machine
//! accepts, and replaces no file.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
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
use crate::embroidery::{Error, Format};

pub struct Stick<'a> {
    tree: OutputTree<'a>,
    machine: Machine,
    /// The names in each folder that was listed, keyed by their lower case.
    listings: HashMap<PathBuf, HashMap<OsString, OsString>>,
    /// For each name that a design wants, the files that have that name, with or without a number.
    namesakes: HashMap<OsString, Namesakes>,
    tally: Tally,
}

#[derive(Default)]
struct Namesakes {
    /// The files on the stick, by their [`fingerprint`].
    files: HashMap<u64, Vec<PathBuf>>,
    /// How many numbers were tried.
    count: u64,
}

impl<'a> Stick<'a> {
    pub fn new(root: &'a Path, machine: Machine) -> Self {
        let (listings, namesakes, tally) = Default::default();
        Self { tree: OutputTree::new(root), machine, listings, namesakes, tally }
    }

    /// Notes the name that each design wants, so that no other takes it as its number.
    pub fn prepare(
        &mut self,
        designs: impl Iterator<Item = PathBuf>,
        unopened: usize,
    ) -> Result<()> {
        self.tally.unopened = unopened;
        for design in designs {
            let folder = PathBuf::from_iter(design.parent().into_iter().flatten().map(folder_name));
            self.namesakes.insert(key(&folder, &stem_of(&design)), Namesakes::default());
        }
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
        let stem = stem_of(design);
        let wanted = key(&folder, &stem);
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

    pub fn finish(self, tool: &Tool, failures: usize, hint: &str) -> Result<()> {
        let root = name_of(self.tree.root);
        self.tally.report(tool, &root, failures);
        if self.tally.has_only_misfits() {
            bail!("{root}: no design fits the hoop{hint}");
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
        let free = loop {
            let name = numbered(stem, namesakes.count + 1);
            match self.find(folder, &name, format) {
                Ok(path) => {
                    if let Some(old) = self.tree.contents(&path) {
                        namesakes.files.entry(fingerprint(part, &old)).or_default().push(path);
                    }
                }
                Err(_) if self.namesakes.contains_key(&key(folder, &name)) => {}
                Err(path) if self.has_room_for_colours(&path, new) => break path,
                Err(_) => {}
            }
            namesakes.count += 1;
        };
        // Most names are new, and then the result need not be read back.
        let wanted = (!namesakes.files.is_empty()).then(|| fingerprint(part, bytes));
        let mut alike = wanted.and_then(|it| namesakes.files.get(&it)).into_iter().flatten();
        if let Some(path) = alike.find(|path| self.has_room_for_colours(path, new)).cloned() {
            self.draft_colours(part, &path, new)?.map_or(Ok(()), |it| Output::commit([it]))?;
            return Ok((path, Outcome::Present));
        }
        let design = self.tree.draft(part, &free, bytes)?;
        match self.draft_colours(part, &free, new)? {
            Some(colours) => Output::commit([design, colours])?,
            None => Output::commit([design])?,
        }
        self.enter(folder, free.file_name().unwrap_or_default());
        Ok((free, new.outcome))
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
        let enter =
            |folder: PathBuf, name| folder.join(self.enter(&folder, folder_name(name).as_ref()));
        source.iter().fold(PathBuf::new(), enter)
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

fn folder_name(source: &OsStr) -> String {
    let name = fat::ascii(&source.to_string_lossy());
    // The same folder gets the same number in every run.
    let number = || format!("{:04}", crc32fast::hash(source.as_encoded_bytes()) % 10_000);
    if name.is_empty() { number() } else { name }
}

fn stem_of(design: &Path) -> String {
    fat::stem(&design.file_stem().unwrap_or_default().to_string_lossy())
}

/// What all the spellings of a name share.
fn key(folder: &Path, stem: &str) -> OsString {
    folder.join(format!("{stem}.")).as_os_str().to_ascii_lowercase()
}

/// A hash that two files share if a machine does the same with them. Labels and dates do not count.
fn fingerprint(part: &Part<'_>, file: &[u8]) -> u64 {
    let of_bytes = || BuildHasherDefault::<DefaultHasher>::default().hash_one(file);
    part.conversion.read_output(file).map_or_else(of_bytes, |design| design.fingerprint())
}
