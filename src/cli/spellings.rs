//! Detects when two paths name one file on a case-insensitive file system.
//!
//! Inode numbers are not enough, because FUSE drivers give each spelling its own. So if two
//! existing paths differ only in case, their folder is listed, and they are two files only if it
//! has both names. Any other path costs one hash.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::io;
use std::os::fd::RawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

use super::access::PRIVATE;
use super::paths::{Place, folder_of, is_standard, metadata};
use super::system::Identity;
use super::temporary::Temporary;

/// Whether two paths lead to one file or folder, or would make one file.
///
/// Devices such as /dev/null do not count. `standard` is the descriptor that `-` stands for.
pub(crate) fn are_one_file(paths: [&Path; 2], standard: RawFd) -> bool {
    paths.into_iter().all(is_standard)
        || Folders::default().are_one_file(paths.map(|path| (path, standard)))
}

/// A set of files, which are found by any spelling.
pub(super) struct Spellings {
    /// The paths not yet indexed. Most runs replace no file, and never need the index.
    unindexed: FrontCoded,
    /// Each path as it was given, after the [`caseless_hash`] of its location.
    paths: BTreeSet<(u64, Box<Path>)>,
    /// The descriptor that `-` stands for among them.
    standard: RawFd,
    folders: Folders,
}

impl Spellings {
    pub(super) fn new(standard: RawFd) -> Self {
        let (unindexed, paths, folders) = Default::default();
        Self { unindexed, paths, standard, folders }
    }

    /// Adds a file, which need not exist yet.
    pub(super) fn insert(&mut self, path: &Path) {
        self.unindexed.push(path);
    }

    /// The path under which the existing file at `path` was added. `-` is the descriptor `standard`.
    pub(super) fn find(&mut self, path: &Path, standard: RawFd) -> Option<&Path> {
        metadata(path, standard).ok()?;
        // A pipe or a device has no location, and so does not wait for the index.
        let hash = caseless_hash(&self.folders.locate(path, standard)?);
        std::mem::take(&mut self.unindexed).for_each(|known| {
            if let Some(location) = self.folders.locate(known, self.standard) {
                self.paths.insert((caseless_hash(&location), known.into()));
            }
        });
        let from_hash = self.paths.range((hash, Path::new("").into())..);
        let mut suspects = from_hash.take_while(|it| it.0 == hash).map(|it| &*it.1);
        suspects.find(|known| self.folders.are_one_file([(known, self.standard), (path, standard)]))
    }
}

/// Paths, each as the length that it shares with the one before, the rest of it, and a NUL.
#[derive(Default)]
struct FrontCoded {
    bytes: Vec<u8>,
    last: Vec<u8>,
}

impl FrontCoded {
    fn push(&mut self, path: &Path) {
        let path = path.as_os_str().as_bytes();
        let shared = self.last.iter().zip(path).take(255).take_while(|(a, b)| a == b).count();
        self.bytes.extend([shared as u8].iter().chain(&path[shared..]).chain(&[0]));
        path.clone_into(&mut self.last);
    }

    fn for_each(self, mut visit: impl FnMut(&Path)) {
        let (mut bytes, mut path) = (self.bytes.into_iter(), Vec::new());
        while let Some(shared) = bytes.next() {
            path.truncate(shared.into());
            path.extend(bytes.by_ref().take_while(|&byte| byte != 0));
            visit(OsStr::from_bytes(&path).as_ref());
        }
    }
}

/// A cache of facts about folders, so that many files in one do not repeat the work.
#[derive(Default)]
struct Folders {
    /// The last folder that was asked about, and its location.
    last: Option<(PathBuf, PathBuf)>,
    listings: HashMap<PathBuf, Listing>,
}

#[derive(Default)]
struct Listing {
    names: HashSet<OsString>,
    ignores_case: bool,
}

impl Folders {
    /// Each path comes with the descriptor that `-` stands for.
    fn are_one_file(&mut self, paths: [(&Path, RawFd); 2]) -> bool {
        let found = paths.map(|(path, standard)| metadata(path, standard).ok());
        if let [Some(a), Some(b)] = &found
            && Identity::of(a) == Identity::of(b)
        {
            return !a.file_type().is_char_device();
        }
        let [Some(a), Some(b)] = paths.map(|(path, standard)| self.locate(path, standard)) else {
            return false;
        };
        match found {
            [Some(first), Some(second)] if caseless_hash(&a) == caseless_hash(&b) => {
                // If the folder cannot be listed, files with the same metadata are taken to be one.
                self.are_listed_as_one(&a, &b).unwrap_or_else(|_| {
                    first.len() == second.len() && first.modified().ok() == second.modified().ok()
                })
            }
            [None, None] => would_be_one(paths).unwrap_or(a == b),
            _ => false,
        }
    }

    /// The absolute path, free of links, of a file or folder, or of a file that is yet to be made.
    fn locate(&mut self, path: &Path, standard: RawFd) -> Option<PathBuf> {
        let file = match Place::of(path, standard).ok()? {
            Place::File(file, _) | Place::Vacant(file) => file,
            Place::Descriptor(descriptor) => return locate_open(format!("/dev/fd/{descriptor}")),
            Place::Special => return locate_open(path),
        };
        let folder = folder_of(&file);
        if self.last.as_ref().is_none_or(|(last, _)| last != folder) {
            // What lies above the current folder may be unsearchable.
            let location = folder.canonicalize().or_else(|_| std::path::absolute(folder)).ok()?;
            self.last = Some((folder.to_owned(), location));
        }
        Some(self.last.as_ref()?.1.join(file.file_name()?))
    }

    /// Compares two locations that exist and differ only in case.
    fn are_listed_as_one(&mut self, a: &Path, b: &Path) -> io::Result<bool> {
        let mut folder = PathBuf::new();
        for (a, b) in a.iter().zip(b) {
            if a != b && self.lists_both(&folder, [a, b])? {
                return Ok(false);
            }
            folder.push(a);
        }
        Ok(true)
    }

    fn lists_both(&mut self, folder: &Path, names: [&OsStr; 2]) -> io::Result<bool> {
        let has_both = |listing: &Listing| names.iter().all(|&name| listing.names.contains(name));
        let listing = self.listings.entry(folder.to_owned()).or_default();
        // A name may be newer than the listing.
        if !has_both(listing) && !listing.ignores_case {
            let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name()));
            listing.names = entries.collect::<io::Result<_>>()?;
            listing.ignores_case = !has_both(listing);
        }
        Ok(has_both(listing))
    }
}

/// Pipes and devices hold nothing that an output could replace, and so have no location.
fn locate_open(path: impl AsRef<Path>) -> Option<PathBuf> {
    fs::metadata(&path).ok().filter(|found| found.is_file() || found.is_dir())?;
    fs::canonicalize(path).ok()
}

/// Whether two unused paths would name one file. It creates a temporary file with one spelling, and
/// looks it up with the other.
fn would_be_one(paths: [(&Path, RawFd); 2]) -> Option<bool> {
    let [Ok(Place::Vacant(a)), Ok(Place::Vacant(b))] = paths.map(|it| Place::of(it.0, it.1)) else {
        return None;
    };
    let [a_name, b_name] = [a.file_name()?, b.file_name()?];
    if caseless_hash(a_name.as_ref()) != caseless_hash(b_name.as_ref()) {
        return Some(false);
    }
    let mut prefix = Temporary::fresh_name();
    let mut name = prefix.clone();
    name.push(a_name);
    let _probe = Temporary::create_at(&folder_of(&a).join(name), PRIVATE).ok()?;
    prefix.push(b_name);
    Some(folder_of(&b).join(prefix).exists())
}

/// A hash that is the same for paths that differ only in case, in any alphabet.
pub(crate) fn caseless_hash(path: &Path) -> u64 {
    let mut hasher = DefaultHasher::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        // Both conversions are needed. Either alone misses pairs such as σ and ς, or ß and ẞ.
        hasher.write(chunk.valid().to_lowercase().to_uppercase().as_bytes());
        hasher.write(chunk.invalid());
    }
    hasher.finish()
}

#[test]
fn case_is_ignored_in_any_alphabet_and_nothing_else_is() {
    let hash = |name: &str| caseless_hash(name.as_ref());
    for (a, b) in [("c/Été", "C/éTÉ"), ("ΟΔΟΣ", "οδοσ"), ("Maß", "MAẞ"), ("Роза", "рОЗА")]
    {
        assert_eq!(hash(a), hash(b), "{a}");
    }
    assert_ne!(hash("été"), hash("ete"));
}
