//! Finds, before any work, the results that would take the place of an input or of each other.
//!
//! Each name that a task uses is noted as a hash, which is the same for all its spellings. Sorting
//! brings equal hashes together, and only those names are compared. A long list is sorted in
//! several passes, each over a share of the hashes, so that memory stays bounded.

use std::fs;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::Tool;
use super::inherited::{STDIN, STDOUT};
use super::input::name_of;
use super::paths::{self, folder_of};
use super::spellings::{are_one_file, caseless_hash};
use super::system::Identity;
use super::tasks::{SPOOL_NAME, Spool, Task, Tasks};

const NAMES_PER_PASS: u64 = 1 << 19;

// A name plays one of these roles in its task.
const SOURCE: u8 = 0;
/// The file that the target's name leads to now.
const OLD_TARGET: u8 = 1;
const TARGET: u8 = 2;
/// A folder that must be made for the target.
const FOLDER: u8 = 3;

/// A hash, a role and the offset of a task, as bytes that sort in that order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Name([u8; 16]);

impl Name {
    fn new(hash: u64, role: u8, offset: u64) -> Self {
        Self((u128::from(hash) << 64 | u128::from(role) << 56 | u128::from(offset)).to_be_bytes())
    }

    fn hash(self) -> u64 {
        (u128::from_be_bytes(self.0) >> 64) as u64
    }

    fn role(self) -> u8 {
        self.0[8]
    }

    fn offset(self) -> u64 {
        u128::from_be_bytes(self.0) as u64 & u64::MAX >> 8
    }
}

/// The names that the tasks use.
pub(super) struct Names {
    spool: Spool,
    count: u64,
    /// The folders of the last source and the last target, each with its location.
    last_folders: [(PathBuf, PathBuf); 2],
}

impl Names {
    pub(super) fn new() -> Self {
        Self { spool: Spool::new(), count: 0, last_folders: Default::default() }
    }

    /// Notes the names of the task at `offset`.
    pub(super) fn add(&mut self, task: &Task, offset: u64) -> Result<()> {
        let mut hashes = Vec::new();
        let paths = [(&task.source, [SOURCE, SOURCE]), (&task.target, [TARGET, OLD_TARGET])];
        for ((path, roles), (folder, location)) in paths.into_iter().zip(&mut self.last_folders) {
            if folder != folder_of(path) {
                (*folder, *location) = (folder_of(path).into(), paths::resolve(folder_of(path)));
                let missing = location.ancestors().take_while(|it| !it.is_dir());
                hashes.extend(missing.map(|it| (caseless_hash(it), FOLDER)));
            }
            let name = path.file_name().unwrap_or_default();
            hashes.push((caseless_hash(&location.join(name)), roles[0]));
            if let Ok(found) = fs::metadata(path) {
                let hasher = BuildHasherDefault::<DefaultHasher>::new();
                hashes.push((hasher.hash_one(Identity::of(&found)), roles[1]));
            }
        }
        for (hash, role) in hashes {
            self.spool.push(&Name::new(hash, role, offset).0).context(SPOOL_NAME)?;
            self.count += 1;
        }
        Ok(())
    }

    /// Fails if two tasks need one name, and protects each source that a target may lead to.
    pub(super) fn check(mut self, tool: &Tool, tasks: &mut Tasks) -> Result<()> {
        let passes = self.count.div_ceil(NAMES_PER_PASS);
        for pass in 0..passes {
            let names = self.sorted(|hash| hash % passes == pass).context(SPOOL_NAME)?;
            for group in names.chunk_by(|a, b| a.hash() == b.hash()).filter(|it| it.len() > 1) {
                let with_role = |role| group.iter().filter(move |name| name.role() == role);
                if with_role(TARGET).chain(with_role(OLD_TARGET)).next().is_some() {
                    for name in with_role(SOURCE) {
                        tool.protect(&[&tasks.get(name.offset())?.source]);
                    }
                }
                if with_role(TARGET).next().is_some() {
                    refuse_clash(with_role(TARGET).chain(with_role(FOLDER)), tasks)?;
                }
            }
        }
        Ok(())
    }

    fn sorted(&mut self, is_wanted: impl Fn(u64) -> bool) -> io::Result<Vec<Name>> {
        let (mut reader, mut names) = (self.spool.read_from(0)?, Vec::new());
        for _ in 0..self.count {
            let mut name = Name([0; _]);
            reader.read_exact(&mut name.0)?;
            names.extend(is_wanted(name.hash()).then_some(name));
        }
        names.sort_unstable();
        Ok(names)
    }
}

/// Compares targets and new folders that have one hash.
fn refuse_clash<'a>(names: impl Iterator<Item = &'a Name>, tasks: &mut Tasks) -> Result<()> {
    let mut claims = Vec::new();
    for name in names {
        let task = tasks.get(name.offset())?;
        let file_name = task.target.file_name().unwrap_or_default();
        let target = paths::resolve(folder_of(&task.target)).join(file_name);
        let location = target.ancestors().find(|it| caseless_hash(it) == name.hash());
        claims.extend(location.map(|it| (it.to_owned(), name.role(), task)));
    }
    claims.sort_by(|a, b| a.0.cmp(&b.0));
    for ((a, a_role, first), (b, b_role, second)) in claims.iter().zip(claims.iter().skip(1)) {
        if [*a_role, *b_role].contains(&TARGET) && are_one_name(a, b) {
            let name = name_of(if *a_role == TARGET { &first.target } else { &second.target });
            let sources = [first.source.as_path(), &second.source];
            let [first, second] = sources.map(name_of);
            if are_one_file(sources, STDIN) {
                bail!(
                    "{second}: this is the input {first} again, so nothing was done; name it once"
                );
            }
            bail!(
                "{name}: both {first} and {second} need this name, so nothing was done; rename \
                 one, or give each its own --output-dir"
            );
        }
    }
    Ok(())
}

/// Compares two locations that differ at most in case, and whose folders need not exist.
fn are_one_name(a: &Path, b: &Path) -> bool {
    a.ancestors().zip(b.ancestors()).all(|(a, b)| {
        // A new folder treats case as the one that it is made in does.
        let folder = a.ancestors().skip(1).find(|it| it.is_dir()).unwrap_or(a);
        let [a, b] = [a, b].map(|it| folder.join(it.file_name().unwrap_or_default()));
        a == b || are_one_file([&a, &b], STDOUT)
    })
}
